package tex

import (
	"fmt"
	"strings"
	"testing"
)

var kindNames = strings.Fields(`? class package options root input include databases resource style
	default-databases default-style begin-unit end-unit families cite mention item embedded`)

// describe prints facts as "kind/family:dir[options] name|name", joined by "; ".
func describe(f *File) string {
	texts := func(names []Name) string {
		var list []string
		for _, name := range names {
			list = append(list, name.Text)
		}
		return strings.Join(list, "|")
	}
	var facts []string
	for _, fact := range f.Facts {
		text := kindNames[fact.Kind]
		if fact.Family != "" {
			text += "/" + fact.Family
		}
		if fact.Dir != "" {
			text += ":" + fact.Dir
		}
		if fact.Options != nil {
			text += "[" + texts(fact.Options) + "]"
		}
		if fact.Open {
			text += "…"
		}
		facts = append(facts, strings.TrimSpace(text+" "+texts(fact.Names)))
	}
	return strings.Join(facts, "; ")
}

var documents = []struct{ text, want string }{
	{`\documentclass[a4paper, 11pt]{article}\usepackage{natbib, url}`, "class[a4paper|11pt] article; package natbib|url"},
	{"\\usepackage[style={a,b}, % why\n backend=bibtex]{biblatex}", "package[style={a,b}|backend=bibtex] biblatex"},
	{`\PassOptionsToPackage{backend=biber}{biblatex}`, "options[backend=biber] biblatex"},
	{"% !TeX root = ../my thesis.tex\n", "root ../my thesis.tex"},
	{`\bibliographystyle {plain} \bibliography{a, ../b,\jobname}`, `style plain; databases a|../b|\jobname`},
	{`\addbibresource[location=remote]{a, b.bib}\begin{refsection}[c.bib]`, "resource[location=remote] a, b.bib; resource c.bib"},
	{"\\input{a}\\input b.tex \\include{\"c d\"}\\subfile{e}\\inputencoding{x}", "input a; input b.tex; include c d; input e"},
	{`\import{parts/}{one}\subincludefrom*{x/}{two}`, "input:parts/ one; include:x/ two"},

	{`\cite{a, b}\nocite{*}\citep*[see][p.~{[}3]{c}\citeA<e.g.>[x]{d}`, "cite a|b; cite *; cite c; cite d"},
	{"\\cite{a,% b,\n  c}", "cite a|c"},
	{`\cite{a,*b,*[see][, p. 3]c}`, "cite a|b|c"},
	{`\cites(pre)(post)[a][b]{one}[c]{two,three} text {four}`, "cite one; cite two|three"},
	{`\volcite[see]{3}[45]{a}\volcites{1}{b}{2}[4]{c}`, "cite a; cite b; cite c"},
	{`\citefield{knuth}{title}\citefield[3]{title}{lamport}`, "cite knuth; cite lamport"},
	{`\citetext{see \citealp{a}}\citestyle{nature}`, "cite a"},
	{`\bstctlcite[@auxout]{IEEEexample:BSTcontrol}`, "cite IEEEexample:BSTcontrol"},
	{`\cite{\key,#1,a}`, "cite a"},
	{`\defcitealias{a}{Paper I}\defbibentryset{set}{b,c}`, "mention a; item set; mention b|c"},
	{`\bibitem[Knuth(1984)]{knuth} \bibitem{b}`, "item[Knuth(1984)] knuth; item b"},
	{`\cite{a, and \emph{more} \cite{b}`, "cite… a|and; cite b"},
	{"\\cite{a,\r\n\r\ntext}", "cite… a"},
	{"\\cite\n\n{a}", ""},

	{`\citepsec{a}\newcites{sec,web}{S,W}\nociteweb{b}\bibliographystylesec{alpha}\bibliographysec{d}\citeother{c}`,
		"cite/sec a; families sec|web; cite/web b; style/sec alpha; databases/sec d"},
	{`\defaultbibliography{a}\bibliographystyle*{s}\begin{bibunit}[t]\cite{k}\putbib\putbib[b,c]\end{bibunit}`,
		"default-databases a; default-style s; begin-unit t; cite k; databases; databases b|c; end-unit"},

	{"% \\cite{a}\r50\\% \\cite{b} \\\\% \\cite{c}", "cite b"},
	{`\verb|\cite{a}| \verb*+%+ \lstinline[x]{\cite{b}} \mintinline{tex}!\cite{c}! \url{a%20b} \cite{d}`, "cite d"},
	{`\begin{verbatim}\cite{a}\end{verbatim}\excludecomment{draft}\begin{draft}\cite{b}\end{draft}\cite{c}`, "cite c"},
	{`\begin{filecontents*}[force]{r.bib}\cite{a}\end{filecontents*}`, "embedded[force] r.bib"},
	{`\newcommand*{\x}[1][d]{\cite{a}}\def\y@z#1.{\cite{b}}\let\old\cite{c}\renewcommand\cite[1]{\input{d}}\cite{e}`, "cite e"},
	{`\newenvironment{x}{\cite{a}}{\cite{b}}\NewDocumentCommand\y{m}{\cite{c}}{\cite{d}}`, "cite d"},
	{`\newcommand{\x}{half \cite{a}`, "cite a"},
	{`\iffalse\cite{a}\ifx\a\b\else\fi\ifthenelse{}{}{}\cite{b}\else\cite{c}\fi`, "cite c"},
	{"\\cite{a}\n\\end{document}\n\\cite{b}", "cite a"},
	{`\ifdefined\x\endinput\fi\cite{a}`, "cite a"},
}

func TestParse(t *testing.T) {
	for _, test := range documents {
		if got := describe(Parse(test.text)); got != test.want {
			t.Errorf("Parse(%q)\n got %s\nwant %s", test.text, got, test.want)
		}
	}
}

func TestParseAux(t *testing.T) {
	for _, test := range []struct{ text, want string }{
		{"\\relax\r\n\\citation{a,b%c}\n \\citation{no}\n\\@input{one.aux}\n\\bibstyle{plain}\n\\bibdata{x,y}\n\\bibcite{a}{1}",
			"cite a|b%c; input one.aux; style plain; databases x|y"},
		{"\\abx@aux@refcontext{nty}\n\\abx@aux@cite{0}{a}\n\\abx@aux@cite{b}", "package biblatex; cite a; cite b"},
		{"\\bibstyle{biblatex}\n\\citation{biblatex-control}\n\\abx@aux@refcontext{nty}",
			"style biblatex; package[backend=bibtex] biblatex"},
	} {
		if got := describe(ParseAux(test.text)); got != test.want {
			t.Errorf("ParseAux(%q)\n got %s\nwant %s", test.text, got, test.want)
		}
	}
}

func TestParseFieldHasNoComments(t *testing.T) {
	if got := describe(ParseField(`50% of \cite{a}`)); got != "cite a" {
		t.Errorf("got %s", got)
	}
}

func TestFamiliesOfAnotherFile(t *testing.T) {
	chapter := Parse(`\citesec{a}\cite{b}`)
	if got := describe(chapter.WithFamilies([]string{"sec"})); got != "cite/sec a; cite b" {
		t.Errorf("with the family: %s", got)
	}
	if got := describe(chapter); got != "cite b" {
		t.Errorf("without it: %s", got)
	}
}

func TestOption(t *testing.T) {
	fact := Parse(`\usepackage[backend=biber, natbib, backend = {bibtex}]{biblatex}`).Facts[0]
	for key, want := range map[string]string{"backend": "bibtex true", "natbib": " true", "style": " false"} {
		if value, ok := fact.Option(key); fmt.Sprint(value, " ", ok) != want {
			t.Errorf("Option(%q) = %q, %v", key, value, ok)
		}
	}
}

func TestKeyAt(t *testing.T) {
	for marked, want := range map[string]string{
		`\cite{a,‸`:           "",
		`\cite{‸}`:            "",
		`\cite{a, ‸ and so`:   "",
		"\\cite{a,‸\n\nmore":  "",
		`\cite{a,kn‸ says`:    "kn",
		`\cite{kn‸uth,b}`:     "knuth",
		`\cites{a}[3]{b‸`:     "b",
		`\cite[‸]{a}`:         "none",
		`\cite{a}‸`:           "none",
		`\bibliography{ref‸}`: "none",
	} {
		offset := strings.Index(marked, "‸")
		key, fact := Parse(strings.Replace(marked, "‸", "", 1)).KeyAt(offset)
		if fact == nil {
			key.Text = "none"
		}
		if key.Text != want || fact != nil && !key.Span.Touches(offset) {
			t.Errorf("%s: got %+v, want %q", marked, key, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, test := range documents {
		f.Add(test.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		ParseAux(text)
		for _, file := range []*File{Parse(text), ParseField(text)} {
			last := 0
			for _, fact := range file.Facts {
				if fact.Span.Start < last || fact.List.Start < fact.Span.Start || fact.List.End > fact.Span.End || fact.Span.End > len(text) {
					t.Fatalf("misplaced fact %+v", fact)
				}
				last = fact.Span.Start
				for _, name := range append(fact.Names, fact.Options...) {
					if text[name.Span.Start:name.Span.End] != name.Text {
						t.Fatalf("misplaced name %+v", name)
					}
				}
			}
		}
	})
}
