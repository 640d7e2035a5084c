package bstcheck

import (
	"path/filepath"
	"strings"
	"testing"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/testenv"
)

func TestACommandThatNothingDefines(t *testing.T) {
	testenv.TeXPath(t, "article.cls")
	const style = `ENTRY {volume} {} {}
FUNCTION {begin} { "\providecommand{\own}{}\begin{thebibliography}{9}" write$ newline$ }
FUNCTION {article}
{ "\bibitem{" cite$ * "} \own \url{a} " * write$
  volume empty$ 'skip$ { "\textfb{" volume * "}" * write$ } if$
  newline$ }
READ
EXECUTE {begin}
ITERATE {call.type$}
`
	document := func(preamble string) string {
		return `\documentclass{article}` + preamble + `\begin{document}\nocite{*}\bibliographystyle{own}\bibliography{refs}\end{document}`
	}
	dir := testenv.WriteFiles(t, map[string]string{"own.bst": style, "paper.tex": document(""), "refs.bib": ""})
	w := workspace.New(workspace.Options{})
	file := source.New(filepath.Join(dir, "own.bst"), source.Bst, style)
	for _, c := range []struct{ preamble, want string }{
		{"", "«\"\\textfb{\"» warning broken-output: this writes `\\textfb`, which neither the style nor paper.tex defines"},
		{`\newcommand{\textfb}{}`, ""},
		{`\usepackage{not-installed}`, ""},
	} {
		w.Put(source.New(filepath.Join(dir, "paper.tex"), source.TeX, document(c.preamble)))
		found := checkIn(t, w, file, ide.Deep)
		if got := annotate(file, found); len(found) != min(len(c.want), 1) || !strings.Contains(got, c.want) {
			t.Errorf("with the preamble %q:\n%s", c.preamble, got)
		}
	}
}
