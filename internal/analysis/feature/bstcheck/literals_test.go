package bstcheck

import (
	"flag"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/tex"
	"bibls/internal/testenv"
	"bibls/internal/vm"
	"bibls/internal/vm/engine"
	"bibls/syntax"
	"bibls/syntax/bst"
)

var (
	literalCount = flag.Int("literals", 30, "how many strings of installed styles to spoil")
	literalSeed  = flag.Uint64("literals.seed", 1, "the seed for choosing them")
)

// A writtenMark is a brace or a separator in the output, which a string of the style wrote.
type writtenMark struct {
	char    rune
	literal *bstscope.Node
	partner *bstscope.Node // wrote the other brace
}

// writtenMarks runs a style, and returns each kind of mark once for each string.
// It returns none unless the style writes a list for LaTeX without an error.
func writtenMarks(t *testing.T, file *source.File, database string) (marks []writtenMark) {
	scope := bstscope.Resolve(file.Bst(), engine.BibTeX)
	job := vm.Job{Citations: []string{"*"}, Databases: []vm.Database{{Text: database}}, Options: vm.Options{Provenance: true, Steps: 1 << 20}}
	run, err := vm.Compile("style.bst", file.Text.String()).Run(t.Context(), job)
	failed := slices.ContainsFunc(run.Messages, func(m vm.Message) bool { return m.Severity >= vm.Error })
	if err != nil || failed || !strings.Contains(run.BBL, `\bibitem`) {
		return nil
	}
	add := func(m writtenMark) {
		isKnown := func(other writtenMark) bool { return other.char == m.char && other.literal == m.literal }
		if m.literal != nil && m.literal.Kind == bst.String && strings.ContainsRune(m.literal.Text, m.char) && !slices.ContainsFunc(marks, isKnown) {
			marks = append(marks, m)
		}
	}
	var open []*bstscope.Node
	runs := run.Runs
	lexer := tex.Lexer{Source: run.BBL, Categories: &tex.UsualCategories}
	for token := lexer.Next(); token.Category != tex.EndOfInput; token = lexer.Next() {
		for len(runs) > 1 && runs[0].Span.End <= int(token.Start) {
			runs = runs[1:]
		}
		n := scope.NodeAt(runs[0].Origin.Chain[0].Token.Start)
		switch last := len(open) - 1; {
		case token.Char == '{':
			open = append(open, n)
		case token.Char == '}' && last >= 0:
			add(writtenMark{'{', open[last], n})
			add(writtenMark{'}', n, open[last]})
			open = open[:last]
		case strings.ContainsRune(",.;:", token.Char):
			add(writtenMark{token.Char, n, nil})
		}
	}
	return marks
}

// spoil drops a brace, for a space, or doubles a separator.
func spoil(file *source.File, m writtenMark) *source.File {
	at := m.literal.Span.Start + len(`"`) + strings.IndexRune(m.literal.Text, m.char)
	if m.char == '{' || m.char == '}' {
		return file.Edit(syntax.Edit{Span: syntax.Span{Start: at, End: at + 1}, New: " "})
	}
	return file.Edit(insertion(at, string(m.char)))
}

// A brace that is dropped leaves nothing to point at, so the finding may stand on its partner.
func TestASpoiltStringIsFoundAtItsToken(t *testing.T) {
	const perStyle = 2
	database := testenv.TeXFile(t, "xampl.bib")
	random := rand.New(rand.NewPCG(*literalSeed, 1))
	paths := testenv.Installed(t, "bst")
	var tried, found int
	for _, i := range random.Perm(len(paths)) {
		if tried >= *literalCount {
			break
		}
		file := newStyle(strings.ToValidUTF8(testenv.Read(t, paths[i]), "?"))
		marks := writtenMarks(t, file, database)
		for _, j := range random.Perm(len(marks))[:min(len(marks), perStyle)] {
			m := marks[j]
			spoilt := spoil(file, m)
			isOnIt := func(d diag.Diagnostic) bool {
				isOn := func(n *bstscope.Node) bool { return n != nil && n.Span.Touches(d.Span.Start) }
				isOfText := d.Rule == &brokenOutput.Rule || d.Rule == &badFormat.Rule || d.Rule == &oddOutput.Rule && m.partner == nil
				return isOfText && (isOn(m.literal) || isOn(m.partner))
			}
			tried++
			if slices.ContainsFunc(checkFresh(t, spoilt, ide.Deep), isOnIt) {
				found++
			} else {
				t.Logf("%s:%d: missed %c in %q", filepath.Base(paths[i]), file.Text.LineAt(m.literal.Span.Start)+1, m.char, m.literal.Text)
			}
		}
	}
	testenv.ComparedAtLeast(t, tried, *literalCount)
	t.Logf("%d of %d found", found, tried)
	if 10*found < 9*tried {
		t.Error("that is under 90%")
	}
}
