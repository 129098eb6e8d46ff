package cli_test

import (
	"os"
	"strings"
	"testing"

	"ariesdb/scripts"
)

func TestLessonCommand(t *testing.T) {
	list := "\n" + mustRun(t, "lesson")
	for _, l := range scripts.Lessons() {
		if !strings.Contains(list, "\n"+l.Name+" ") || l.Title == "" || len(l.Title) > 55 {
			t.Errorf("%s is not listed with a title that fits:\n%s", l.Name, list)
		}
	}
	// One has errors that are its point, and the other needs partitions.
	for _, name := range []string{"deadlock", "crash-after-decision"} {
		transcript, err := os.ReadFile("../../scripts/" + name + ".out")
		if got := mustRun(t, "lesson", name); err != nil || got != string(transcript) {
			t.Errorf("%s printed:\n%s%v", name, got, err)
		}
	}
	dir := t.TempDir()
	mustRun(t, "lesson", "2", dir)
	if rows := mustRun(t, dir, "-c", "select from bank"); rows != "1|70\n2|130\n" {
		t.Errorf("the lesson's database holds %q", rows)
	}
	if script := mustRun(t, "lesson", "--script", "scripts/Torn_Log.sql"); !strings.Contains(script, "\ncrash torn\n") {
		t.Errorf("got:\n%s", script)
	}
	for want, args := range map[string][]string{
		`did you mean "deadlock"`: {"lesson", "dedlock"},
		`did you mean "torn-log"`: {"lesson", "torn"},
		"lists them":              {"lesson", "99"},
		"not empty":               {"lesson", "redo", dir},
	} {
		if status, out := runWith("", args...); status != 2 || !strings.Contains(out, want) {
			t.Errorf("%q gave status %d: %s", args, status, out)
		}
	}
}
