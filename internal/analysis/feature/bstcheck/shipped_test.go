package bstcheck

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/testenv"
	"bibls/internal/vm/engine"
	"bibls/syntax"
	"bibls/syntax/bst"
)

func TestStandardStylesAreClean(t *testing.T) {
	styles := map[string]string{"the embedded style": workspace.EmbeddedStyle().File.Text.String()}
	for _, name := range strings.Fields("plain unsrt alpha abbrv plainnat unsrtnat abbrvnat") {
		styles[name] = testenv.TeXFile(t, name+".bst")
	}
	for name, style := range styles {
		for _, d := range checkFresh(t, newStyle(style), ide.Deep) {
			if d.Severity != diag.Hint {
				t.Errorf("%s: %s", name, d.Message)
			}
		}
	}
}

func TestBibTeXConfirmsTheWitnessesOfShippedStyles(t *testing.T) {
	for name, want := range map[string]string{
		"vancouver.bst": "the first branch of this `if$` leaves one value fewer",
		"apacite.bst":   "this function literal is never run",
		"apsrev4-2.bst": "test it with `empty$` first (for an @article without `journal`)",
		"quantum.bst":   "`format.pages` needs an integer",
	} {
		file := newStyle(testenv.TeXFile(t, name))
		found := checkFresh(t, file, ide.Deep)
		confirm(t, name, file.Text.String(), found)
		if !slices.ContainsFunc(found, func(d diag.Diagnostic) bool { return d.Witness != "" && strings.Contains(d.Message, want) }) {
			t.Errorf("%s: no finding with a witness says %q", name, want)
		}
		again := checkFresh(t, newStyle(file.Text.String()), ide.Deep)
		if diff := cmp.Diff(annotate(file, found), annotate(file, again)); diff != "" {
			t.Errorf("%s: a second check differs:\n%s", name, diff)
		}
	}
}

func TestADroppedTokenIsFoundInItsFunction(t *testing.T) {
	file, database := newStyle(testenv.TeXFile(t, "alpha.bst")), testenv.TeXFile(t, "xampl.bib")
	var tokens []*bstscope.Node
	for _, symbol := range bstscope.Resolve(file.Bst(), engine.BibTeX).Declared() {
		symbol.Body.Walk(func(n *bstscope.Node) {
			if n.Kind != bst.Block {
				tokens = append(tokens, n)
			}
		})
	}
	random := rand.New(rand.NewPCG(1, 1))
	var faulty, placed int
	for range 30 {
		n := tokens[random.IntN(len(tokens))]
		mutant := file.Edit(syntax.Edit{Span: n.Span, New: strings.Repeat(" ", n.Span.Len())})
		if !complaint.MatchString(testenv.BibTeX(t, mutant.Text.String(), database).Terminal) {
			continue
		}
		faulty++
		alarms := slices.DeleteFunc(checkFresh(t, mutant, ide.Deep), func(d diag.Diagnostic) bool { return !isAlarm(d) })
		if len(alarms) == 0 {
			t.Errorf("no alarm without the %s in %s", n.Text, n.In.Name)
		}
		if len(alarms) <= 3 && slices.ContainsFunc(alarms, func(d diag.Diagnostic) bool { return file.Bst().IndexAt(d.Span.Start) == n.In.Item }) {
			placed++
		}
	}
	testenv.ComparedAtLeast(t, faulty, 20)
	if 5*placed < 4*faulty {
		t.Errorf("%d of %d dropped tokens are blamed on their function", placed, faulty)
	}
}

// BenchmarkKeystroke types in the middle of a large style, and checks each version.
func BenchmarkKeystroke(b *testing.B) {
	text := testenv.TeXFile(b, "apacite.bst")
	at := len(text)/2 + strings.Index(text[len(text)/2:], "empty$\n")
	for _, c := range []struct {
		name, typed string
		depth       ide.Depth
	}{{"static", " ", ide.Quick}, {"static-undefined", "x", ide.Quick}, {"witnesses", " ", ide.Deep}} {
		b.Run(c.name, func(b *testing.B) {
			w, file := workspace.New(workspace.Options{}), newStyle(text)
			checkIn(b, w, file, ide.Deep)
			for b.Loop() {
				checkIn(b, w, file.Edit(insertion(at, c.typed)), c.depth)
			}
		})
	}
}
