package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestManualNamesOnlyWhatExists checks its links, and the tests and source files that it cites.
func TestManualNamesOnlyWhatExists(t *testing.T) {
	read := func(name string) string {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	var tests strings.Builder
	if err := filepath.WalkDir(".", func(name string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(name, "_test.go") {
			tests.WriteString(read(name))
		}
		return err
	}); err != nil {
		t.Fatal(err)
	}
	pages, _ := filepath.Glob("docs/*.md")
	index := read("docs/README.md")
	for _, page := range append(pages, "README.md") {
		each := func(pattern string, exists func(string) bool) {
			for _, m := range regexp.MustCompile(pattern).FindAllStringSubmatch(read(page), -1) {
				if !exists(m[1]) {
					t.Errorf("%s names %s, which does not exist", page, m[1])
				}
			}
		}
		isFile := func(name string) bool { _, err := os.Stat(name); return err == nil }
		each(`\]\(([^):#]+)[^):]*\)`, func(link string) bool { return isFile(filepath.Join(filepath.Dir(page), link)) })
		each("`(\\w+/[\\w/]+\\.go)`", isFile)
		each("`(Test\\w+)`", func(name string) bool { return strings.Contains(tests.String(), "func "+name+"(") })
		if name := filepath.Base(page); name != "README.md" && !strings.Contains(index, "("+name+")") {
			t.Errorf("the index lacks %s", name)
		}
	}
}
