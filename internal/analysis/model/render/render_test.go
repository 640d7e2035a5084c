package render

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/analysis/model/embedded"
	"bibls/internal/testenv"
)

func entry(tex string) Entry { return Render("\\bibitem{k}\n"+tex+"\n", Options{}).Entries[0] }

func TestText(t *testing.T) {
	for _, c := range [][2]string{
		{"``a'' `b' 1--2 a---b -{}- !`Si! a~b", "“a” ‘b’ 1–2 a—b -- ¡Si! a b"},
		{"{\\tt a--b 'c'}", "a--b 'c'"},
		{`\'e {\"O} \c c \v{Z} \'{\i} \~{\^e} \ss\ \t{oo} \~{}me`, "é Ö ç Ž í ễ ß o͡o ~me"},
		{`\& \% \$ \# \_ \{\} a_b & x^y`, "& % $ # _ {} a_b & x^y"},
		{"one % comment\n two%\n three", "one twothree"},
		{"a\\newblock b\\\\[2pt] c\n\nd", "a b\nc\nd"},
		{`$x^2 + y_{10} \le \alpha^{k+1}$, $\sqrt{n}$, $\frac{a+b}{2}$`, "x² + y₁₀ ≤ α^(k+1), √n, (a+b)/2"},
		{`$O(n\log n)$ in $\mathbb{R}^n$ at $90^\circ$, 4\textsuperscript{th}`, "O(n log n) in ℝⁿ at 90°, 4th"},
		{`\unheard{of} {\PostScript} \Logo{} and \silent words`, "of PostScript Logo and words"},
		{`\def\a#1,#2.{#2#1}\a x,{y}.`, "yx"},
		{`\newcommand{\a}[2][d]{#1#2}\a{x} \a[e]{x}`, "dx ex"},
		{`\def\a{1}{\def\a{2}\a}\a{\gdef\a{3}}\a`, "213"},
		{`\def\a{1}\edef\b{\a}\let\c=\a\def\a{2}\a\b\c`, "211"},
		{`\providecommand{\emph}[1]{no}\providecommand{\doi}[1]{DOI #1}\emph{a} \doi{b}`, "a DOI b"},
		{`\ifx\none\undefined a\else b\fi\expandafter\ifx\csname none\endcsname\relax c\fi`, "ac"},
		{`\newif\ifon\ontrue\ifon a\iffalse b\else c\fi\else d\fi\ifcase2 x\or y\or z\else w\fi`, "acz"},
		{`\makeatletter\@gobble a\@gobbletwo bc\@gobblethree def\@firstofone g\@firstoftwo hi\@secondoftwo jk`, "ghk"},
		{`\makeatletter\@namedef{a b}#1{(#1)}\@nameuse{a b}c\@nameuse{none}\def\e{}\ifx\e\@empty d\fi`, "(c)d"},
		{`\makeatletter\def\a{\@ifstar{s}{p}}\a*\a x\bgroup\let\do\@makeother\dospecials $a_b$ %{`, "spx$a_b$ %{"},
		{`\def\a{A\xspace}\a b\a.\space\a'e a\hspace*{1em}b\hspace{1pt}c`, "A bA. A’e a bc"},
		{`\newcount\n\n=5 \advance\n by 2 \ifnum\n>6 \the\n\fi`, "7"},
		{`a\kern-.1em b\hskip 1em plus 2pt\relax c\penalty0 d\lower.5ex\hbox{e}\spacefactor3000 f`, "ab cdef"},
		{`\MakeUppercase{\'e{\ss}a}\lowercase{AB}\char"41\symbol{66}`, "ÉßAabAB"},
		{`\font\logo=logo10 scaled 1200 \input extra.sty \hyphenation{a-b}{\logo M}`, "M"},
		{`\leavevmode\vrule height 2pt depth -1.6pt width 23pt, \rule{0pt}{2ex}x`, "———, x"},
		{`\url{http://a/~b_c%20d#e--f} \path|c:\x_y| \verb+{%+`, `http://a/~b_c%20d#e--f c:\x_y {%`},
		{`\emph{\url{http://a/b%20c\_d}} e`, `http://a/b%20c_d e`},
		{`\def\d{\iflanguage{russian}{\hbox to.8em{--\hss--}}{-}}a\d{\selectlanguage{russian}b\d}c\d\foreignlanguage{russian}{\d}`, "a-b—c-—"},
		{"a\x1b[2J\xc3 \\char27", "a�[2J� �"},
	} {
		if got := entry(c[0]).Text(); got != c[1] {
			t.Errorf("%s\n got %q\nwant %q", c[0], got, c[1])
		}
	}
}

func TestMarkup(t *testing.T) {
	for _, c := range []struct{ tex, markdown, html string }{
		{`{\em a \emph{b} c\/} {\bf d}`, "*a* b *c* **d**", "<i>a </i>b<i> c</i> <b>d</b>"},
		{`\textbf{\textit{a}} \texttt{b*} $x_1$`, "***a*** `b*` *x*₁", "<i><b>a</b></i> <code>b*</code> <i>x</i><sub>1</sub>"},
		{`{\sc a}\underline{b}`, "ab", `<span style="font-variant: small-caps">a</span><u>b</u>`},
		{`\textbf{1}\emph{(2)}`, "**1**(*2)*", "<b>1</b><i>(2)</i>"},
		{`\emph{a.}b`, "*a*.b", "<i>a.</i>b"},
		{`1. <b> *x* [a](b) \&amp;`, `1\. \<b\> \*x\* \[a\](b) \&amp;`, "1. &lt;b&gt; *x* [a](b) &amp;amp;"},
		{`a\\ \# b`, "a  \n\\# b", "a<br># b"},
		{`\href{https://a/(b)"c}{d \emph{e}}`, "[d ](https://a/%28b%29%22c)[*e*](https://a/%28b%29%22c)",
			`<a href="https://a/(b)&#34;c">d </a><a href="https://a/(b)&#34;c"><i>e</i></a>`},
		{`!\href{http://a}{b}`, "!\u200B[b](http://a)", `!<a href="http://a">b</a>`},
		{`\href{javascript:alert(1)}{a} \url{file:///b}`, "a `file:///b`", "a <code>file:///b</code>"},
	} {
		e := entry(c.tex)
		if got := e.Markdown(); got != c.markdown {
			t.Errorf("%s as Markdown\n got %s\nwant %s", c.tex, got, c.markdown)
		}
		if got := (List{Entries: []Entry{e}}).HTML(); !strings.Contains(got, "</span> "+c.html+"</p>") {
			t.Errorf("%s as HTML\n got %s\nwant %s", c.tex, got, c.html)
		}
	}
}

func TestLabelsAndCitations(t *testing.T) {
	const cites = ` \cite{b} \citep[see][p.~2]{b,b} \citeauthor{b} \cite{absent}`
	for _, c := range []struct{ style, a, b, want string }{
		{"plain", `\bibitem{a}`, `\bibitem{b}`, "[1] [2] [see 2, 2, p. 2] 2 [absent]\n[2] B\n"},
		{"alpha", `\bibitem[A$^{+}$]{a}`, `\bibitem[{\"O}84]{b}`, "[A⁺]  [Ö84] [see Ö84, Ö84, p. 2] Ö84 [absent]\n[Ö84] B\n"},
		{"plainnat", `\bibitem[A(1)]{a}`, `\bibitem[B et~al.(2001)B, C]{b}`,
			"B et al. (2001) (see B et al., 2001; B et al., 2001, p. 2) B et al. [absent]\nB\n"},
		{"theapa", `\bibitem[\protect\BCAY{A}{A}{1}]{a}`, `\bibitem[\BCAY{Long}{B}{2001}]{b}`, "B (2001) (see B, 2001; B, 2001, p. 2) B [absent]\nB\n"},
		{"agsm", `\harvarditem{A}{1}{a}`, `\harvarditem[B]{Long}{2001}{b}`, "B (2001) (see B, 2001; B, 2001, p. 2) B [absent]\nB\n"},
	} {
		if got := Render(c.a+cites+"\n"+c.b+" B\n", Options{Style: c.style}).Text(); got != c.want {
			t.Errorf("%s\n got %q\nwant %q", c.style, got, c.want)
		}
	}
}

func TestLimitStillCountsAndResolves(t *testing.T) {
	list := Render("\\bibitem{a} \\cite{c}\n\\bibitem{b} B\n\\bibitem{c} C\n", Options{Limit: 1})
	if got := list.Text(); got != "[1] [3]\n" || list.Total != 3 {
		t.Errorf("got %q of %d", got, list.Total)
	}
}

func TestFaultSpoilsOneEntry(t *testing.T) {
	for fault, cut := range map[string]bool{
		`{\bf open`: false, `}}`: false, `$x`: false, `\iffalse`: false, `\def\a#1.{}\a`: false, `\url|`: false,
		`\def\a{\a}\a`: true, `\def\a{x\a\a}\a`: true, `\def\a#1{\a{#1#1}}\a x`: true,
		`\def\a{\csname\a}\a`: true, `\def\a{\number\a}\a`: true, `\def\a{{\a}}\a`: true,
	} {
		list := Render("\\bibitem{a} "+fault+"\n\\bibitem{b} fine\n", Options{})
		want := []Run{{Text: "fine"}}
		if got := slices.Collect(merged(list.Entries[1].Runs, ^Marks(0), true)); !cmp.Equal(got, want) || list.Entries[0].Cut != cut {
			t.Errorf("after %s: cut = %v, next entry = %+v", fault, list.Entries[0].Cut, got)
		}
	}
}

func TestRunsKeepTheirSource(t *testing.T) {
	const bbl = "\\def\\q#1{``#1''}\n\\bibitem{k} Zo{\\\"e}, \\q{Ti}--\\ldots\n"
	var got []string
	for _, run := range Render(bbl, Options{}).Entries[0].Runs {
		got = append(got, run.Text+"<"+bbl[run.Source.Start:run.Source.End])
	}
	want := []string{"Zo<Zo", "ë<e", ", <, ", "“<``", "Ti<Ti", "”<''", "–<--", "…<\\ldots"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestOtherOutputIsShownRaw(t *testing.T) {
	list := Render("<dt>{a}\\b```\n", Options{})
	if list.Text() != "<dt>{a}\\b```\n" || list.HTML() != "<pre>&lt;dt&gt;{a}\\b```</pre>\n" || !strings.HasPrefix(list.Markdown(), "````\n") {
		t.Errorf("got %q, %q, %q", list.Text(), list.HTML(), list.Markdown())
	}
	if list := Render("\\begin{thebibliography}{}\n\\end{thebibliography}\n", Options{}); list.Raw || len(list.Entries) > 0 {
		t.Errorf("an empty list gives %+v", list)
	}
}

func TestPlain(t *testing.T) {
	for tex, want := range map[string]string{
		"As it is, O'Neil":                        "As it is, O'Neil",
		"The {\\TeX}book,\n  100% \\emph{n\\'ee}": "The TeXbook, 100% née",
		"O'Neil~--~{A}":                           "O'Neil – A",
		`\bibitem{a}\cite{b}\def\a{\a}\a`:         "[b]",
	} {
		if got := Plain(tex); got != want {
			t.Errorf("Plain(%q) = %q, want %q", tex, got, want)
		}
	}
}

// The styles that the documentation names use no command that is unknown here.
func TestWrappersAreKnown(t *testing.T) {
	database := embedded.Sample + testenv.TeXFile(t, "xampl.bib")
	for style := range strings.FieldsSeq(`plainnat abbrvnat apalike IEEEtran IEEEtranSA ACM-Reference-Format
		apsrev4-2 aipauth4-2 elsarticle-num elsarticle-harv cas-model2-names splncs04 jurabib jureco jox
		apacite babplain agsm chicago amsalpha achemso mnras aasjournal plainurl amsrn`) {
		// The command at the end shows that the whole text is read, and that unknown commands are reported.
		bbl := testenv.BibTeX(t, testenv.TeXFile(t, style+".bst"), database).BBL + `\unheard`
		r := newReader(bbl, Options{Style: style}, builtins())
		unknown := map[string]bool{}
		r.unknown = func(name string) { unknown[name] = true }
		r.readAll()
		if len(unknown) != 1 || !unknown["unheard"] || r.total < 48 || r.reserve != reserveSteps {
			t.Errorf("%s: %d entries, %d extra steps, unknown: %v", style, r.total, reserveSteps-r.reserve, unknown)
		}
	}
}

func FuzzRender(f *testing.F) {
	f.Add("\\def\\a#1.{\\emph{#1}}\n\\bibitem[A(1)]{k} \\a x. $x^2$ \\cite[a]{k} \\url{http://a%20} \\'{\\i}\n")
	f.Add("\\harvarditem[a]{b}{1}{k}\\ifx\\a\\b\\csname x\\endcsname\\else\\hskip1em plus2pt\\fi\\catcode`\\a=13 \\setbox0\\hbox{a}\\box0")
	f.Add("\\newcommand\\a[2][x]{#1#2}\\bibitem{k}\\begin{a}\\href{https://a}{b}\\end{a}\\expandafter\\let\\futurelet\\edef\\b{\\the\\count0}")
	f.Add("\\bib{k}{article}{author={A, B, C},author={others},\n date={2001-03}, title={\\iflanguage{a}{b}{c}}}")
	f.Fuzz(func(t *testing.T, bbl string) {
		list := Render(bbl, Options{})
		for _, entry := range list.Entries {
			for _, run := range entry.Runs {
				if !list.Raw && (run.Source.Start < 0 || run.Source.Len() <= 0 || run.Source.End > len(bbl)) {
					t.Errorf("%q has the source %v", run.Text, run.Source)
				}
			}
		}
		for _, text := range []string{list.Text(), list.Markdown(), list.HTML(), Plain(bbl)} {
			control := func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\t' }
			if !utf8.ValidString(text) || strings.ContainsFunc(text, control) {
				t.Errorf("unprintable output %q", text)
			}
		}
	})
}

func BenchmarkRender(b *testing.B) {
	for _, style := range []string{"plain", "apsrev4-2"} {
		bbl := testenv.BibTeX(b, testenv.TeXFile(b, style+".bst"), testenv.TeXFile(b, "tugboat.bib")).BBL
		for _, limit := range []int{0, 200} {
			b.Run(fmt.Sprintf("%s/limit=%d", style, limit), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					Render(bbl, Options{Style: style, Limit: limit})
				}
			})
		}
	}
}
