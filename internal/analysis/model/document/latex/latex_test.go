package latex_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/testenv"
	"bibls/syntax"
)

type files = map[string]string

const (
	class = `\documentclass{article}`
	start = class + `\begin{document}`
)

func readIn(t testing.TB, w *workspace.Workspace, dir string) *document.Document {
	snapshot := w.Snapshot()
	main, err := snapshot.File(filepath.Join(dir, "main.tex"))
	if err != nil {
		t.Fatal(err)
	}
	return snapshot.Project(main).Reading
}

func newWorkspace() *workspace.Workspace { return workspace.New(workspace.Options{}) }

// describe prints "style; databases; keys" for each list, with ? after what is uncertain, and then what is wrong.
func describe(d *document.Document) string {
	doubt := map[bool]string{true: "?"}
	var parts []string
	for _, b := range d.Bibliographies {
		var databases, keys []string
		for _, ref := range b.Databases {
			databases = append(databases, ref.Name+doubt[ref.Uncertain])
		}
		for _, c := range b.Citations {
			keys = append(keys, c.Key+doubt[c.Uncertain])
		}
		parts = append(parts, fmt.Sprintf("%s; %s; %s", b.Style.Name+doubt[b.Style.Uncertain], strings.Join(databases, ","), strings.Join(keys, ",")))
	}
	for _, unread := range d.Unread {
		parts = append(parts, unread.Message)
	}
	for _, fault := range d.Faults {
		parts = append(parts, fault.Message)
	}
	return strings.Join(parts, " | ")
}

var documents = []struct {
	main   string
	others files
	want   string
}{
	{start + `\def\base{.}\input{\base/ch/one}\bibliographystyle{s}\bibliography{\base/r,\jobname}`, files{"ch/one.tex": `\cite{a}`}, "s; ./r,main; a"},
	{class + `\NewDocumentCommand\see{s o m}{\IfBooleanTF{#1}{}{\cite{x:#3}}}\let\c\citep\newcommand\hide[1]{}` +
		`\begin{document}\see{a}\see*{b}\c[p]{c}\hide{\cite{d}}`, nil, "; ; x:a,c"},
	{`\documentclass[short]{own}\begin{document}\refs{r}`, files{"own.cls": `\def\s{long}\DeclareOption{short}{\def\s{short}}\ProcessOptions` +
		`\newcommand\refs[1]{\bibliographystyle{\s}\bibliography{#1}}`}, "short; r; "},
	{class + `\usepackage[style=x]{own}\begin{document}\bibliography{r}`, files{"own.sty": `\DeclareStringOption[y]{style}\ProcessKeyvalOptions*` +
		`\AtBeginDocument{\bibliographystyle{\own@style}}`}, "x; r; "},
	{start + `\newif\ifa\newtoggle{t}\toggletrue{t}\newcounter{n}\setcounter{n}{2}\ifa\cite{a}\else\cite{b}\fi` +
		`\iftoggle{t}{\cite{c}}{\cite{d}}\ifthenelse{\value{n}>1 \and \not\boolean{a}}{\cite{e}}{\cite{f}}`, nil, "; ; b,c,e"},
	{start + `\ifnum0>1\ifnum2>1 \cite{a}\fi\cite{b}\fi\ifnum1>0\else\cite{c}\fi\ifnum0\iftrue1\fi>0\cite{d}\fi`, nil, "; ; d"},
	{start + `\ifdim1pt>0pt \cite{a}\bibliographystyle{s}\else\cite{b}\bibliographystyle{t}\fi\bibliography{r}`, nil, "s?; r; a?,b?"},
	{start + `\verb|\cite{a}|\begin{verbatim}\cite{b}\end{verbatim}\url{a%b}\cite{c, and \emph{so} \cite{d}`, nil, "; ; c,and,d"},
	{start + `\input{part}\cite{b}`, files{"part.tex": class + `\bibliography{no}\begin{document}\cite{a}\end{document}`}, "; ; a,b"},
	{start + `\input{main}\input{gone}\cite{a}`, nil, "; ; a | `main` is not read again: it includes itself | cannot find the input `gone`"},
	{start + `\def\a{\cite{}\a}\a\cite{b}`, nil, "; ; b | cannot follow `\\a`: it does not end within 20000 steps"},
	{start + `\def\a{\def\b{}\a}` + strings.Repeat(`\a `, 1000) + `\cite{b}`, nil, "; ; b"},
	{start + `\bibliography{r}`, nil, "; r;  | the document sets no style: BibTeX needs a `\\bibliographystyle`"},
	{class + `\usepackage{own}\begin{document}\bibliographystyle{t}\bibliography{r}`, files{"own.sty": `\bibliographystyle{s}`},
		"s; r;  | BibTeX accepts only one style, and own.sty sets `s`"},
	{`\documentclass{own}\bibliographystyle{s}\begin{document}\bibliography{r}`,
		files{"own.cls": `\def\bibliographystyle#1{\immediate\write\@auxout{\string\bibstyle{#1}}}`},
		"s; r;  | under this class BibTeX gets no style from the preamble: move the command after `\\begin{document}`"},
	{start + `\bibliographystyle{s}\bibliographystyle{t}\bibliography{r}\bibliography{q}`, nil,
		"s; r,q;  | BibTeX accepts only one style, and the document has already set `s` | " +
			"BibTeX accepts only one `\\bibliography`, and ignores this one"},
	{start + `\printbibliography`, nil, "; ;  | this is a command of biblatex, which the document does not load"},
	{`\documentclass{own}\begin{document}\printbibliography`, files{"own.cls": `\providecommand\printbibliography{}`}, "; ; "},
	{"%&fast\n" + `\begin{document}\bibliography{r}`, files{"fast.ltx": class + `\bibliographystyle{s}`}, "s; r; "},
	{class + `\usepackage{biblatex,cite}\addbibresource{r.bib}\bibliographystyle{s}`, nil,
		"; r.bib;  | biblatex refuses `\\bibliographystyle`: its style is an option of the package | " +
			"biblatex refuses to work with the package `cite`"},
	{class + `\usepackage{biblatex}\begin{document}\bibliography{r}`, nil,
		"; r;  | biblatex takes its databases only in the preamble; `\\printbibliography` prints the list"},
	{start + `\input{\generated}`, files{"main.aux": "\\abx@aux@refcontext{}\n", "main.bcf": `<bcf:datasource type="file">r.bib</bcf:datasource>`},
		"; r.bib;  | cannot work out which file `\\generated` is"},
	{class + `\usepackage{biblatex}\addbibresource[label=l]{r.bib}\begin{document}\begin{refsection}[l]\cite{a}\end{refsection}`, nil, "; r.bib; a"},
}

func TestRead(t *testing.T) {
	w := newWorkspace()
	for _, test := range documents {
		all := files{"a/b/main.tex": test.main}
		for name, text := range test.others {
			all["a/b/"+name] = text
		}
		if got := describe(readIn(t, w, filepath.Join(testenv.WriteFiles(t, all), "a", "b"))); got != test.want {
			t.Errorf("%s\n got %s\nwant %s", test.main, got, test.want)
		}
	}
}

func TestAKeystrokeKeepsTheDefinitionsAndMovesThePlaces(t *testing.T) {
	dir := testenv.WriteFiles(t, files{"one.tex": `\moss`})
	w := newWorkspace()
	version := func(preamble string) *document.Document {
		text := class + preamble + `\def\moss{\cite{moss}}\begin{document}\input{one}`
		w.Put(source.New(filepath.Join(dir, "main.tex"), source.TeX, text))
		d := readIn(t, w, dir)
		if at := d.Bibliographies[0].Citations[0].Location; at.File != d.Main || at.File.Text.Slice(at.Span) != "moss" {
			t.Errorf("after %q the key is at %v", preamble, at)
		}
		return d
	}
	first := version("").LaTeX.Definitions.Fingerprint()
	if version("% a comment\n").LaTeX.Definitions.Fingerprint() != first {
		t.Error("a comment changes the definitions")
	}
	if version(`\def\apj{ApJ}`).LaTeX.Definitions.Fingerprint() == first {
		t.Error("a new macro does not change the definitions")
	}
}

func TestAnInstalledClassOnlyStandsInForAnUnbuiltOne(t *testing.T) {
	testenv.TeXPath(t, "article.cls")
	dir := testenv.WriteFiles(t, files{"main.tex": start + `\printbibliography`, "article.dtx": ""})
	d := readIn(t, newWorkspace(), dir)
	if got := describe(d); !strings.Contains(got, "not yet made from article.dtx") || len(d.Faults) > 0 {
		t.Errorf("got %s", got)
	}
}

func TestNatbibsMode(t *testing.T) {
	testenv.TeXPath(t, "natbib.sty")
	w := newWorkspace()
	for preamble, want := range map[string]string{
		`\usepackage{natbib}\bibliographystyle{plainnat}`:        "false [ ]",
		`\usepackage[round]{natbib}\bibliographystyle{plainnat}`: "false ( )",
		`\usepackage{natbib}\bibliographystyle{plain}`:           "true [ ]",
		`\usepackage{natbib}\setcitestyle{numbers,round}`:        "true ( )",
	} {
		dir := testenv.WriteFiles(t, files{"main.tex": class + preamble + `\begin{document}\bibliography{r}\end{document}`})
		natbib := readIn(t, w, dir).LaTeX.Natbib
		if got := fmt.Sprintf("%t %s %s", natbib.Numbers, natbib.Open, natbib.Close); got != want || natbib.Uncertain {
			t.Errorf("%s: got %+v, want %s", preamble, natbib, want)
		}
	}
}

// FuzzPackage has the text read as a package of the project.
func FuzzPackage(f *testing.F) {
	f.Add(`\ProvidesPackage{own}\newif\if@a\DeclareOption{a}{\@atrue}\DeclareOption*{\PassOptionsToPackage\CurrentOption{own}}` +
		`\ProcessOptions\relax\if@a\RequirePackage{own}\else\bibliographystyle{own}\fi\AtBeginDocument{\def\own#1{\cite{#1}}}`)
	for _, test := range documents {
		f.Add(test.main)
	}
	dir := f.TempDir()
	w := newWorkspace()
	main := source.New(filepath.Join(dir, "main.tex"), source.TeX, `\usepackage[a,b=c]{own}\begin{document}\own{x}\cite{y}\bibliography{z}`)
	w.Put(main)
	f.Fuzz(func(t *testing.T, text string) {
		w.Put(source.New(filepath.Join(dir, "own.sty"), source.TeX, text))
		for _, c := range w.Snapshot().Project(main).Citations {
			if !c.Indirect && c.Location.File.Text.Slice(c.Location.Span) != c.Key {
				t.Errorf("misplaced citation %+v", c)
			}
		}
	})
}

func FuzzRead(f *testing.F) {
	for _, test := range documents {
		f.Add(test.main)
	}
	w := newWorkspace()
	f.Fuzz(func(t *testing.T, text string) {
		main := source.New("untitled:main.tex", source.TeX, text)
		w.Put(main)
		for _, c := range w.Snapshot().Project(main).Citations {
			if !c.Indirect && c.Location.File.Text.Slice(c.Location.Span) != c.Key {
				t.Errorf("misplaced citation %+v", c)
			}
		}
	})
}

func BenchmarkKeystrokeInAThesis(b *testing.B) {
	chapter := strings.Repeat("Moss \\emph{grows} on $x^2$ stones~\\cite{a}, as all can see.\n", 500)
	text := "\\documentclass{report}\\usepackage{tikz,biblatex,hyperref}\n\\def\\own{HERE}\n\\begin{document}\n" + chapter
	all := files{}
	for n := range 8 {
		all[fmt.Sprint("part", n, ".tex")] = chapter
		text += fmt.Sprintf("\\input{part%d}\n", n)
	}
	for name, before := range map[string]string{"in the text": "Moss ", "in a citation": `\cite{`, "in a definition": `\own{`} {
		b.Run(name, func(b *testing.B) {
			dir, w := testenv.WriteFiles(b, all), newWorkspace()
			file := source.New(filepath.Join(dir, "main.tex"), source.TeX, text)
			file.Open = true
			w.Put(file)
			readIn(b, w, dir)
			at := strings.Index(text, before) + len(before)
			for n := 0; b.Loop(); n++ {
				file = file.Edit(syntax.Edit{Span: syntax.Span{Start: at, End: at + 1}, New: string(rune('a' + n%26))})
				w.Put(file)
				readIn(b, w, dir)
			}
		})
	}
}
