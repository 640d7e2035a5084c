package bibcheck_test

import (
	"slices"
	"strings"
	"testing"

	"bibls/internal/analysis/ide"
	"bibls/internal/testenv"
)

func TestBytesThatTheBuildCannotRead(t *testing.T) {
	testenv.TeXPath(t, "biblatex.sty")
	const (
		latin1   = "% B\xfccher\n@misc{spare, title = {K\xf6ln}}\n@misc{a, title = {M\xfcller}}\n"
		stray    = "@misc{spare, title = {Köln, Zürich}}\n@misc{a, title = {M\xfcller}}\n"
		bibtex   = `\begin{document}\cite{a}\bibliographystyle{unsrt}\bibliography{refs}\end{document}`
		biblatex = `{biblatex}\addbibresource{refs.bib}\begin{document}\cite{a}\printbibliography\end{document}`
	)
	for _, c := range []struct{ document, database, want string }{
		{bibtex, latin1, "refs.bib:3:"},
		{bibtex, stray, "refs.bib:2:"},
		{`\usepackage[latin1]{inputenc}` + bibtex, latin1, ""},
		{`\usepackage` + biblatex, latin1, "refs.bib:1:"},
		{`\usepackage` + biblatex, stray, "refs.bib:2:"},
		{`\usepackage[bibencoding=latin1]` + biblatex, latin1, ""},
	} {
		files := map[string]string{"main.tex": `\documentclass{article}` + c.document, "refs.bib": c.database}
		found := newFixture(t, nil, files).findings(ide.Deep)
		got := printed(slices.DeleteFunc(found, func(p placed) bool { return p.Rule.Code != "file-encoding" }))
		if c.want == "" && len(got) > 0 || c.want != "" && (len(got) != 1 || !strings.HasPrefix(got[0], c.want)) {
			t.Errorf("%s with %q: got %q, want a finding at %q", c.document, c.database, got, c.want)
		}
	}
}
