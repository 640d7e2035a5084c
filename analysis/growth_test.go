package analysis_test

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"bibls/analysis"
)

const (
	growthDocument = "\\documentclass{own}\\usepackage{own}\\begin{document}\n…\\bibliographystyle{own}\\bibliography{refs}\\end{document}\n"
	growthMarkdown = "---\nbibliography: refs.bib\n---\n…"
	growthTypst    = "#bibliography(\"refs.bib\")\n…"
)

// growing lists files in which a piece takes the place of the … many times. A № in the piece becomes its number.
var growing = []struct{ name, file, text, piece string }{
	{"document/citations", "main.tex", growthDocument, "Moss grows \\cite[p.~№]{moss}.\n"},
	{"document/one line", "main.tex", growthDocument, "\\cite{moss} "},
	{"document/undefined keys", "main.tex", growthDocument, "\\cite{key№}\n"},
	{"document/macros", "main.tex", growthDocument, "\\expandafter\\def\\csname m№\\endcsname{\\cite{moss}}\\csname m№\\endcsname\n"},
	{"document/conditions", "main.tex", growthDocument, "\\ifdim\\wd0>№pt\\cite{moss}\\else\\def\\a{№}\\fi\n"},
	{"document/absent inputs", "main.tex", growthDocument, "\\input{chapter№}\n"},
	{"document/unclosed groups", "main.tex", growthDocument, "{\\begin{a}"},
	{"document/unclosed arguments", "main.tex", growthDocument, "\\cite{moss, \n"},
	{"package/definitions", "own.sty", "…", "\\@namedef{m№}#1{\\textbf{#1}}\\newcommand{\\a}[1][№]{#1}\n"},
	{"package/options", "own.sty", "…\\ProcessOptions\\relax", "\\DeclareOption{o№}{\\def\\a{№}}\n"},
	{"package/hooks", "own.sty", "…", "\\AtBeginDocument{\\def\\a{№}}\n"},
	{"package/unclosed conditions", "own.sty", "…", "\\ifx\\a\\b\\def\\a{№}\n"},
	{"markdown/citations", "main.md", growthMarkdown, "- Moss grows [@moss, p. №] in `code` and $x$.\n"},
	{"markdown/one line", "main.md", growthMarkdown, "[@moss] "},
	{"markdown/unclosed marks", "main.md", growthMarkdown, "](@{ $a ` <a "},
	{"typst/citations", "main.typ", growthTypst, "= Part <s№>\nMoss @moss, @s№ and #cite(<moss>).\n"},
	{"typst/one line", "main.typ", growthTypst, "@moss "},
	{"typst/unclosed marks", "main.typ", growthTypst, "#f(#[ $"},
	{"csf/order", "own.csf", "\\order{\n…}", "A-Z ^^e9 % №\n"},
	{"csf/sections", "own.csf", "…", "\\lowupcase{^^e9 ^^c9}\n"},
}

// BenchmarkGrowth checks a project in which one file has a piece 4,000 times, and then 40,000 times.
// It reports how many times longer the second check takes.
func BenchmarkGrowth(b *testing.B) {
	const pieces = 4000
	for _, test := range growing {
		b.Run(test.name, func(b *testing.B) {
			var took [2]time.Duration
			for b.Loop() {
				for i, count := range []int{pieces, 10 * pieces} {
					var repeated strings.Builder
					for n := range count {
						repeated.WriteString(strings.ReplaceAll(test.piece, "№", strconv.Itoa(n)))
					}
					took[i] += timeCheck(b, test.file, strings.Replace(test.text, "…", repeated.String(), 1))
				}
			}
			b.ReportMetric(float64(took[1])/float64(took[0]), "growth")
		})
	}
}

func timeCheck(b *testing.B, name, text string) time.Duration {
	dir := b.TempDir()
	files := map[string]string{"refs.bib": "@misc{moss, author = {Odo Velra}}\n", name: text}
	var options analysis.CheckOptions
	switch filepath.Ext(name) {
	case ".csf":
		options.Engine = "bibtex8 -c own.csf"
		fallthrough
	case ".sty":
		files["main.tex"] = strings.Replace(growthDocument, "…", `\cite{moss}`, 1)
		fallthrough
	case ".tex":
		files["own.cls"] = ""
		files["own.sty"] += ""
		files["own.bst"] = "ENTRY {author} {} {} FUNCTION {misc} {author write$ newline$} READ ITERATE {call.type$}\n"
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			b.Fatal(err)
		}
	}
	start := time.Now()
	if _, err := analysis.Check(b.Context(), []string{dir}, options); err != nil {
		b.Fatal(err)
	}
	return time.Since(start)
}
