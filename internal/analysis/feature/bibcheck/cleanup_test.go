package bibcheck_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/unicode/norm"

	"bibls/internal/analysis/check"
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
	"bibls/internal/testenv"
	"bibls/syntax"
)

// cleanedUp applies "Clean up this entry" to each entry of refs.bib, and returns the text.
func cleanedUp(t *testing.T, d *fixture) string {
	put := func(text string) {
		buffer := source.New(filepath.Join(d.dir, "refs.bib"), source.Bib, text)
		buffer.Open = true
		d.Put(buffer)
	}
	put(d.file("refs.bib").Text.String())
	starts := regexp.MustCompile(`@\w+\{`).FindAllStringIndex(d.file("refs.bib").Text.String(), -1)
	for i := len(starts) - 1; i >= 0; i-- {
		at := syntax.Span{Start: starts[i][0], End: starts[i][0]}
		put(check.CleanUp(t.Context(), d.Snapshot(), d.file("refs.bib"), at.Start).Apply())
		if check.CanCleanUp(t.Context(), d.Snapshot(), d.file("refs.bib"), at) {
			t.Errorf("entry %d still has a safe fix", i+1)
		}
	}
	return d.file("refs.bib").Text.String()
}

// printedText builds main.tex, which must give no error, and returns the text of its pages.
func printedText(t *testing.T, files map[string]string, backend string) string {
	dir := testenv.WriteFiles(t, files)
	run := func(program string, arguments ...string) string {
		command := exec.CommandContext(t.Context(), testenv.Tool(t, program), arguments...)
		command.Dir = dir
		command.Env = append(os.Environ(), "MKTEXTFM=0")
		output, err := command.Output()
		if err != nil {
			t.Fatalf("%s: %v\n%s\n%s", program, err, output[max(0, len(output)-1500):], files["refs.bib"])
		}
		return string(output)
	}
	run("pdflatex", "-draftmode", "-no-shell-escape", "-halt-on-error", "main")
	run(backend, "main")
	run("pdflatex", "-no-shell-escape", "-halt-on-error", "main")
	return run("pdftotext", "-raw", "main.pdf", "-")
}

// squeezed leaves out what pdftotext does not give back reliably: spaces, accents, and the _ of the default font encoding, which is a rule.
func squeezed(text string) string {
	return regexp.MustCompile(`[\s\pM\p{Sk}ˇ_]`).ReplaceAllString(strings.ReplaceAll(norm.NFD.String(text), "ı", "i"), "")
}

func TestCleanedUpExportsBuildAndPrintWell(t *testing.T) {
	database := testenv.Read(t, "testdata/exports.bib")
	leftovers := regexp.MustCompile(`[\\{}¡¿]|amp;|mml:|</|<[a-zA-Z]+>`)
	for _, test := range []struct{ name, preamble, style string }{
		{"addresses left out", "", "abbrv"},
		{"addresses as text", `\usepackage[numbers]{natbib}`, "plainnat"},
		{"addresses verbatim", `\usepackage[numbers]{natbib}\usepackage{url}`, "plainnat"},
		{"addresses as links", `\usepackage[numbers]{natbib}\usepackage{hyperref}`, "plainnat"},
		{"biblatex", `\usepackage{biblatex}\addbibresource{refs.bib}`, ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			testenv.TeXPath(t, "article.cls")
			backend, list := "bibtex", `\bibliographystyle{`+test.style+`}\bibliography{refs}`
			if test.style == "" {
				backend, list = "biber", `\printbibliography`
			}
			const page = `\pagestyle{empty}\hyphenpenalty=10000 `
			files := map[string]string{
				"main.tex": `\documentclass{article}` + test.preamble + `\begin{document}` + page + `.\nocite{*}` + list + `\end{document}`,
				"refs.bib": database,
			}
			d := newFixture(t, nil, files)
			files["refs.bib"] = cleanedUp(t, d)
			for _, p := range d.findings(ide.Deep) {
				if p.Severity <= diag.Warning {
					t.Errorf("left over: %s", p)
				}
			}
			text := printedText(t, files, backend)
			if found := leftovers.FindAllString(text, -1); found != nil {
				t.Errorf("%q is printed", found)
			}
			for _, comment := range regexp.MustCompile(`(?m)^% ([^:\n]+): (.*\|.*)`).FindAllStringSubmatch(database, -1) {
				for want := range strings.SplitSeq(comment[2], "|") {
					isLeftOut := test.style == "abbrv" && (strings.Contains(want, "/") || strings.Contains("Šárka Martín Rémy", want))
					if !isLeftOut && !strings.Contains(squeezed(text), squeezed(want)) {
						t.Errorf("the entry from %s lacks %q", comment[1], want)
					}
				}
			}
			if t.Failed() {
				t.Log(text)
			}
		})
	}
}

func TestCleanUpLeavesAnAddressThatTwoDocumentsPrintDifferently(t *testing.T) {
	testenv.TeXPath(t, "plainnat.bst")
	const class = `\documentclass{article}\usepackage[numbers]{natbib}`
	const body = `\begin{document}\nocite{*}\bibliographystyle{plainnat}\bibliography{refs}\end{document}`
	for doi, code := range map[string]string{`10.1234/moss\_1`: "bad-doi", `10.1234/moss_1`: "unescaped-character"} {
		entry := "@book{a, author = {Odo Velra}, title = {Moss}, publisher = {Weir}, year = 2031, doi = {" + doi + "}}\n"
		d := newFixture(t, nil, map[string]string{"a.tex": class + `\usepackage{url}` + body, "b.tex": class + body, "refs.bib": entry})
		if got := cleanedUp(t, d); got != entry {
			t.Errorf("%s became %s", entry, got)
		}
		if found := d.findings(ide.Deep); len(found) != 1 || found[0].Rule.Code != code {
			t.Errorf("%s draws %q, want %s", doi, printed(found), code)
		}
	}
}
