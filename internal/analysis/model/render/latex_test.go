package render_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/unicode/norm"

	"bibls/internal/analysis/model/embedded"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/testenv"
)

// tricky adds to the sample what it lacks: a preamble, nested fonts, symbols.
const tricky = `
@preamble{"\newcommand{\swap}[2]{#2#1}\def\Tool{{\sc Tool}}"}
@article{tricky, author = "Zimmer, {\'E}va and Wei{\ss}, Jo", year = "{\swap{99}{19}}",
  title = "{\Tool} for 50\% of {R\&D}---a ` + "``" + `{\em quick\/}'' look at {$\alpha$}-rays",
  journal = "J.~Odd \textbf{Ends}", volume = 1, pages = "1--2"}`

// A page is wide enough that no line breaks and no word is hyphenated.
const document = `\documentclass{article}
\pdfpagewidth=5000pt \textwidth=4500pt \pdfpageheight=2000pt \textheight=1800pt \pagestyle{empty}
\usepackage{url} PACKAGES
\begin{document}\input{job.bbl}\end{document}`

func TestSameTextAsLaTeX(t *testing.T) {
	const natbib, numbers = `\usepackage{natbib}`, `\usepackage[numbers]{natbib}`
	const amsrefs = `{amsrefs}\BibSpecAlias{booklet}{book}\BibSpecAlias{inbook}{book}` // two types that it lacks
	for style, packages := range map[string]string{
		"plain": "", "alpha": "", "apalike": "", "siam": "", "amsplain": "", "IEEEtran": "", "vancouver": "",
		"splncs04": "", "elsarticle-num": `\def\href#1#2{#2}`,
		"plainnat": natbib, "elsarticle-harv": natbib, "chicago": natbib,
		"ACM-Reference-Format": numbers, "apsrev4-2": numbers + `\def\href#1#2{#2}`,
		"achemso":  numbers,
		"unsrtnat": natbib, "abbrvnat": numbers,
		"amsrn": `\usepackage` + amsrefs, "amsra": `\usepackage[alphabetic]` + amsrefs,
		"agsm":     `\usepackage{harvard}`,
		"apacite":  `\usepackage{apacite}`,
		"jurabib":  `\usepackage{jurabib}`,
		"babplain": `\usepackage[english]{babel}\usepackage{babelbib}`,
	} {
		t.Run(style, func(t *testing.T) {
			t.Parallel()
			compareWithLaTeX(t, style, testenv.TeXFile(t, style+".bst"), packages)
		})
	}
	t.Run(embedded.StyleName, func(t *testing.T) { compareWithLaTeX(t, embedded.StyleName, embedded.Style, "") })
}

func compareWithLaTeX(t *testing.T, name, style, packages string) {
	const entries, fewestWords = 15, 200
	bbl := testenv.BibTeX(t, style, embedded.Sample+tricky+"\n").BBL
	text := strings.Replace(document, "PACKAGES", packages, 1)
	list := render.Render(bbl, render.Options{Style: name, Setting: settingOf(t, text)})
	if list.Total != entries {
		t.Fatalf("found %d entries, want %d", list.Total, entries)
	}
	printed := typeset(t, text, bbl)
	want := words(strings.TrimPrefix(printed, "References"))
	if len(want) < fewestWords {
		t.Fatalf("LaTeX printed only %d words to compare with", len(want))
	}
	if diff := cmp.Diff(want, words(list.Text())); diff != "" {
		t.Errorf("-LaTeX +preview:\n%s", diff)
	}
}

func settingOf(t *testing.T, document string) render.Setting {
	t.Helper()
	snapshot := workspace.New(workspace.Options{}).Snapshot()
	file, err := snapshot.File(filepath.Join(testenv.WriteFiles(t, map[string]string{"job.tex": document}), "job.tex"))
	if err != nil {
		t.Fatal(err)
	}
	return snapshot.Project(file).Typesetting()
}

// typeset returns the text of the PDF that LaTeX makes.
func typeset(t *testing.T, document, bbl string) string {
	t.Helper()
	dir := testenv.WriteFiles(t, map[string]string{"job.tex": document, "job.bbl": bbl})
	latex := []string{"pdflatex", "-interaction=nonstopmode", "job"} // twice, for what packages keep in the .aux
	for _, line := range [][]string{latex, latex, {"pdftotext", "-raw", "job.pdf"}} {
		command := exec.CommandContext(t.Context(), testenv.Tool(t, line[0]), line[1:]...)
		command.Dir, command.Env = dir, append(os.Environ(), "MKTEXTFM=0")
		if out, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", line[0], err, out)
		}
	}
	return testenv.Read(t, filepath.Join(dir, "job.txt"))
}

// words splits a text, with each character in one spelling. The PDF has the
// stroke of Ł and the rule for repeated authors as drawings, not as text, and
// pdftotext starts a new line where the baseline moves.
func words(text string) []string {
	text = strings.NewReplacer("Ł", "L", ". . .", "…", "———", "", "+\n", "+", "\n⟩", "⟩", " ⟩", "⟩").Replace(text)
	return strings.FieldsFunc(norm.NFKC.String(text), unicode.IsSpace)
}
