package bstcheck

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/analysis/diag"
	"bibls/internal/vm"
)

// checkWith returns a style annotated with what a deep check by some rules finds.
func checkWith(t *testing.T, text string, rules []*rule) string {
	r := newReport(newStyle(text), rules)
	if !r.canRun() {
		return annotate(r.file, r.diagnostics(nil))
	}
	searched, err := r.search(t.Context())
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

func TestARuleOnTheOutputGetsAWitness(t *testing.T) {
	emptyBrackets := &rule{
		Rule: diag.Rule{Code: "empty-brackets", Severity: diag.Information},
		examine: func(s *style, run *vm.Result) (faults []outputFault) {
			for _, item := range run.Items {
				i := strings.Index(run.BBL[item.Span.Start:item.Span.End], "()")
				if i < 0 {
					continue
				}
				text := slices.IndexFunc(run.Runs, func(r vm.Run) bool { return r.Span.End > item.Span.Start+i })
				at := s.Scope.NodeAt(run.Runs[text].Origin.Chain[0].Token.Start)
				faults = append(faults, outputFault{at, item.Key, "these brackets are empty"})
			}
			return faults
		},
	}
	got := checkWith(t, example(`"(" title empty$ 'skip$ { title * } if$ ")" * write$ newline$`), append(slices.Clone(rules), emptyBrackets))
	const want = "%> «\"(\"» information empty-brackets: these brackets are empty, for a @misc without `title`\n%>   @misc{witness, }\n"
	if !strings.Contains(got, want) || strings.Count(got, "«") != 1 {
		t.Errorf("got:\n%s\nwant just:\n%s", got, want)
	}
}
