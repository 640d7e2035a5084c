package exclude

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestCover(t *testing.T) {
	dir := t.TempDir()
	for _, test := range []struct{ patterns, covered, spared string }{
		{"old.bib", "old.bib a/old.bib", "bold.bib ../old.bib"},
		{"/old.bib", "old.bib", "a/old.bib"},
		{"./old", "old/a.bib", "a/old/a.bib"},
		{"build/", "build/a.bib a/build/b/c.bib", "build"},
		{"a/*.bib", "a/b.bib", "a/b/c.bib b/a/c.bib"},
		{"a/**/c.bib", "a/c.bib a/b/b/c.bib", "c.bib"},
		{"*.bib !refs.bib", "a.bib", "refs.bib a.tex"},
		{"a !a/refs.bib", "a/refs.bib", "refs.bib"},
		{"a/** !a/refs.bib", "a/b.bib", "a/refs.bib"},
		{`#a \#b [!x].bib`, "#b y.bib", "#a x.bib"},
		{"{a,b}.bib [", "{a,b}.bib", "a.bib"},
	} {
		patterns := Parse(dir, strings.Fields(test.patterns))
		for want, names := range map[bool]string{true: test.covered, false: test.spared} {
			for name := range strings.FieldsSeq(names) {
				if got := patterns.Cover(filepath.Join(dir, name)); got != want {
					t.Errorf("%s covers %s: got %v", test.patterns, name, got)
				}
			}
		}
	}
}
