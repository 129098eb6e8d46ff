package repl

import (
	"strings"
	"testing"
)

func TestPagerWaitsAfterAScreenful(t *testing.T) {
	var screen strings.Builder
	audience := strings.NewReader("\n\n\nleft over")
	s := openShell(t, Options{Stdout: &screen, Stderr: &screen, Lesson: true, Audience: audience})
	s.stdout.dest = &pager{shell: s, dest: &screen, size: func() (int, int, error) { return 20, 8, nil }}
	lines := func(n int) string { return strings.Repeat(".print x\n", n) }
	wide := strings.Repeat("w", 45) // three rows
	s.Run("lesson", strings.NewReader(lines(9)+".predict Why?\n"+lines(5)+".print "+wide))
	if err := s.Close(); err != nil {
		t.Fatal(err)
	}
	want := strings.Repeat("x\n", 7) + "Press Enter for more. x\nx\nPredict: Why?\nPress Enter to find out. " +
		strings.Repeat("x\n", 5) + "Press Enter for more. " + wide + "\n"
	if screen.String() != want || audience.Len() != len("left over") {
		t.Errorf("with %d bytes of input left, got:\n%s", audience.Len(), &screen)
	}
}
