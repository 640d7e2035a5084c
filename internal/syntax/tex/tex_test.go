package tex

import (
	"strings"
	"testing"
)

var kindNames = strings.Fields("? class document package root input databases style cite mention")

// describe prints facts as "kind[options] name|name", joined by "; ".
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
	{"\\documentclass[a4paper, % why\n size={a,b}]{article}\\begin{document}", "class[a4paper|size={a,b}] article; document"},
	{"% !TeX root = ../my thesis.tex\n", "root ../my thesis.tex"},
	{`\bibliography {a, ../b,\jobname}\addbibresource{c.bib}`, `databases a|../b|\jobname; databases c.bib`},
	{"\\input{a}\\input b.tex \\include{\"c d\"}\\subfile{e}\\inputencoding{x}", "input a; input b.tex; input c d; input e"},

	{`\cite{a, b}\nocite{*}\citep*[see][p.~{[}3]{c}\citeA<e.g.>[x]{d}`, "cite a|b; cite *; cite c; cite d"},
	{"\\cite{a,% b,\n  c}", "cite a|c"},
	{`\cite{a,*b,*[see][, p. 3]c}`, "cite a|b|c"},
	{`\cites(pre)(post)[a][b]{one}[c]{two,three} text {four}`, "cite one; cite two|three"},
	{`\volcite[see]{3}[45]{a}\volcites{1}{b}{2}[4]{c}`, "cite a; cite b; cite c"},
	{`\citefield{knuth}{title}\citefield[3]{title}{lamport}`, "cite knuth; cite lamport"},
	{`\citetext{see \citealp{a}}\citestyle{nature}`, "cite a"},
	{`\bstctlcite[@auxout]{IEEEexample:BSTcontrol}`, "cite IEEEexample:BSTcontrol"},
	{`\cite{\key,#1,a}`, "cite a"},
	{`\defcitealias{a}{Paper I}\defbibentryset{set}{b,c}`, "mention a; mention b|c"},
	{`\cite{a, and \emph{more} \cite{b}`, "cite… a|and; cite b"},
	{"\\cite{a,\r\n\r\ntext}", "cite… a"},
	{"\\cite\n\n{a}", ""},

	{"% \\cite{a}\r50\\% \\cite{b} \\\\% \\cite{c}", "cite b"},
	{`\verb|\cite{a}| \verb*+%+ \lstinline[x]{\cite{b}} \mintinline{tex}!\cite{c}! \url{a%20b} \cite{d}`, "cite d"},
	{`\begin{verbatim}\cite{a}\end{verbatim}\excludecomment{draft}\begin{draft}\cite{b}\end{draft}\cite{c}`, "cite c"},
	{`\begin{filecontents*}[force]{r.bib}\cite{a}\end{filecontents*}`, ""},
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
