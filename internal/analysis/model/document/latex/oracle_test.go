package latex_test

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"bibls/internal/analysis/model/document"
	"bibls/internal/testenv"
)

var (
	seed       = flag.Uint64("seed", 1, "the seed of the generated documents")
	rounds     = flag.Int("rounds", 8, "the number of generated documents")
	allClasses = flag.Bool("all-classes", false, "compare every installed class that sets a style")
)

// outline prints what BibTeX or biber is told.
func outline(d *document.Document) string {
	b := d.Bibliographies[0]
	var databases, keys []string
	for _, ref := range b.Databases {
		databases = append(databases, ref.Name)
	}
	for _, c := range b.Citations {
		keys = append(keys, c.Key)
	}
	return outlineOf(b.Style.Name, databases, keys)
}

func outlineOf(style string, databases, keys []string) string {
	// Some classes cite an entry of their own, from a database that they write, to pass options to their style.
	keys = slices.DeleteFunc(keys, func(key string) bool { return strings.HasSuffix(strings.ToLower(key), "control") })
	slices.Sort(keys)
	return fmt.Sprint(style, databases, slices.Compact(keys))
}

// compare reads a document and then has pdflatex run it. It reports false if that fails.
func compare(t *testing.T, all files) bool {
	dir := testenv.WriteFiles(t, all)
	got := outline(readIn(t, newWorkspace(), dir))
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	run := exec.CommandContext(ctx, testenv.Tool(t, "pdflatex"), "-draftmode", "-no-shell-escape", "-interaction=batchmode", "main")
	run.Dir = dir
	if run.Run() != nil {
		log, _ := os.ReadFile(filepath.Join(dir, "main.log")) // there is none if pdflatex did not start
		t.Logf("pdflatex fails on %.60s: %s", all["main.tex"], regexp.MustCompile(`(?m)^! .*`).Find(log))
		return false
	}
	control, _ := os.ReadFile(filepath.Join(dir, "main.bcf")) // only biblatex writes one
	built := testenv.Read(t, filepath.Join(dir, "main.aux")) + string(control)
	list := func(pattern string) (names []string) {
		for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(built, -1) {
			names = append(names, strings.FieldsFunc(match[1], func(c rune) bool { return c == ',' })...)
		}
		return names
	}
	style := append(list(`\\bibstyle\{(.*)\}`), "")[0]
	want := outlineOf(style, list(`(?:\\bibdata\{|<bcf:datasource .*?>)([^<}]*)`), list(`(?:\\citation\{|<bcf:citekey .*?>)([^<}]*)`))
	if got != want {
		t.Errorf("%s\n got %s\nwant %s", all["main.tex"], got, want)
	}
	return true
}

const generatedPreamble = `\usepackage{etoolbox,ifthen}\newif\ifa\newtoggle{t}\newcounter{n}\def\dir{parts}
\newcommand\see[2][]{(\cite{#2})}\NewDocumentCommand\maybe{s m}{\IfBooleanF{#1}{\see{#2}}}\let\old\cite
\newcommand\hide[1]{}\newenvironment{source}[1]{\def\key{#1}}{\cite{\key}}
`

// generate returns text in which K stands for a new key, and X for more such text.
func generate(random *rand.Rand, all files, depth int) string {
	forms := []string{
		`\cite{K,K}`, `\see[p]{K}`, `\maybe{K}`, `\maybe*{K}`, `\old{K}`, `\nocite{K}`, `\begin{source}{K}a\end{source}`,
		`\atrue `, `\afalse `, `\toggletrue{t}`, `\setcounter{n}{2}`, "% \\cite{K}\n",
		`\ifa X\else X\fi `, `\iftoggle{t}{X}{X}`, `\ifthenelse{\value{n}>1 \OR \boolean{a}}{X}{X}`, `{X}`, `\hide{X}`,
		`\ifdefined\nothing X\else X\fi `, `\IfFileExists{own.sty}{X}{X}`, `\input{\dir/F}`,
	}
	const leaves = 12
	if depth == 0 {
		forms = forms[:leaves]
	}
	var text string
	for range 3 {
		text += regexp.MustCompile(`\b[KXF]\b`).ReplaceAllStringFunc(forms[random.IntN(len(forms))], func(slot string) string {
			name := fmt.Sprint("k", random.Uint32())
			switch slot {
			case "X":
				return generate(random, all, depth-1)
			case "F":
				all["parts/"+name+".tex"] = generate(random, all, depth-1)
			}
			return name
		})
	}
	return text
}

func TestGeneratedDocumentsAgreeWithLaTeX(t *testing.T) {
	random := rand.New(rand.NewPCG(*seed, 0))
	compared := 0
	for range *rounds {
		all := files{"own.sty": `\newif\ifown@biber\DeclareOption{biber}{\own@bibertrue}\DeclareOption*{\edef\own@style{\CurrentOption}}
\ProcessOptions
\ifown@biber\RequirePackage{biblatex}\addbibresource{r.bib}\let\refs\printbibliography
\else\AtBeginDocument{\bibliographystyle{\own@style}}\def\refs{\bibliography{\dir/r,\jobname}}\fi`}
		option := []string{"plain", "alpha", "unsrt", "biber"}[random.IntN(4)]
		text := generate(random, all, 3) + generate(random, all, 3)
		all["main.tex"] = class + generatedPreamble + `\usepackage[` + option + `]{own}\begin{document}a ` + text + `\refs\end{document}`
		if compare(t, all) {
			compared++
		}
	}
	testenv.ComparedAtLeast(t, compared, *rounds)
}

func TestInstalledClassesAgreeWithLaTeX(t *testing.T) {
	classes := []string{"revtex4", "revtex4-2", "elsarticle"}
	if *allClasses {
		paths, _ := filepath.Glob(filepath.Join(testenv.TeXPath(t, "article.cls"), "..", "..", "*", "*.cls"))
		setsStyle := regexp.MustCompile(`(?m)^[^%\n]*\\bibliographystyle *\{`)
		for _, path := range paths {
			if setsStyle.MatchString(testenv.Read(t, path)) {
				classes = append(classes, strings.TrimSuffix(filepath.Base(path), ".cls"))
			}
		}
	}
	compared := 0
	for _, name := range classes {
		if compare(t, files{"main.tex": `\documentclass{` + name + `}\begin{document}a \cite{a}\bibliography{r}\end{document}`}) {
			compared++
		}
	}
	t.Logf("compared %d of %d classes", compared, len(classes))
	testenv.ComparedAtLeast(t, compared, 2)
}
