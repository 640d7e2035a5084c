package bstcheck

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/analysis/model/workspace"
)

// checkWith returns a style annotated with what a deep check by some rules finds.
func checkWith(t *testing.T, text string, rules []*rule) string {
	r := newReport(newStyle(text), workspace.Engine{}, rules)
	if !r.canRun() {
		return annotate(r.file, r.diagnostics(nil))
	}
	searched, err := r.search(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	return annotate(r.file, r.diagnostics(searched))
}

func TestTheOrderOfRulesDoesNotMatter(t *testing.T) {
	reversed := slices.Clone(rules)
	slices.Reverse(reversed)
	for name, text := range map[string]string{
		"two errors on a token":         "ENTRY {} {} {}\nFUNCTION {f} { missing$ }\nREAD\nEXECUTE {f}\n",
		"two causes on a token":         "ENTRY {title} {} {}\nFUNCTION {f} { title write$ }\nREAD\nEXECUTE {f}\nITERATE {f}\n",
		"a name that a typo stands for": example(`titel write$`),
	} {
		if diff := cmp.Diff(checkWith(t, text, rules), checkWith(t, text, reversed)); diff != "" {
			t.Errorf("%s (-listed +reversed):\n%s", name, diff)
		}
	}
}
