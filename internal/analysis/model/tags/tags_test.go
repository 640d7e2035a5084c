package tags

import (
	"strings"
	"testing"

	"bibls/internal/vm/bibtext"
)

// fixed applies the first fix until none is left. It returns "no fix" for markup that has none.
func fixed(text string) string {
	for range 20 {
		found := Find(text)
		if len(found) == 0 {
			break
		}
		fix := found[0].Fix
		if fix == nil {
			return "no fix"
		}
		text = text[:fix.Span.Start] + fix.New + text[fix.Span.End:]
	}
	return text
}

func TestHTML(t *testing.T) {
	for text, want := range map[string]string{
		`<i>Sphagnum</i> in CO<SUB>2</SUB>`:                                             `\emph{Sphagnum} in CO\textsubscript{2}`,
		"CO\n   <sub>2</sub> <b>a<sup>+</sup></b><br/>b":                                `CO\textsubscript{2} \textbf{a\textsuperscript{+}} b`,
		`$\less$i$\greater$$\less$b$\greater$a$\less$/b$\greater$$\less$/i$\greater$`:   `\emph{\textbf{a}}`,
		`{\textless}i{\textgreater}{Moss}{\textless}/i{\textgreater}`:                   `\emph{{Moss}}`,
		`&lt;i&gt;a&lt;/i&gt; \&amp;lt;sub\&amp;gt;2\&amp;lt;/sub\&amp;gt;`:             `\emph{a} \textsubscript{2}`,
		`$<$jats:italic$>$a$<$/jats:italic$>$`:                                          `\emph{a}`,
		`<span class="nocase">pH</span> <span style="font-variant:small-caps">d</span>`: `{pH} \textsc{d}`,
		`<inline-formula><tex-math notation="LaTeX">$a<b$</tex-math></inline-formula>`:  `$a<b$`,
		`\emph{a<sup>2</sup>} and a<b>c <i>d</i>`:                                       `\emph{a\textsuperscript{2}} and a<b>c \emph{d}`,
		`Bog \&amp; fen {\&}amp$\mathsemicolon$ 1{\&}{\#}x2013;2 M\&uuml;ll`:            `Bog \& fen \& 1--2 Müll`,
		`p $\less$ 1$\mathsemicolon$ q $\greater$ 2`:                                    `p $<$ 1; q $>$ 2`,
		`<i>a <blink>b</blink></i>`:                                                     "no fix",
		`{a <i>b} c</i>`:                                                                "no fix",
	} {
		if got := fixed(text); got != want {
			t.Errorf("%s became %s, want %s", text, got, want)
		}
	}
}

func TestTextThatOnlyLooksLikeMarkup(t *testing.T) {
	for _, text := range []string{
		`The <b> tag`, `Slip along <a> and <110>`, `$a<i>b</i>$`, `\verb|<i>a</i>|`, `\texttt{<i>a</i>}`, `{\tt <i>a</i>}`,
		`\url{a.org/?b\&amp;c}`, `<moss>a</moss>`, `AT\&T; R\&D;`, `Bog &amp; fen`, `a </i> b <i>`, `\lesssim`,
	} {
		if found := Find(text); len(found) > 0 {
			t.Errorf("%s: %s", text, found[0].Message)
		}
	}
}

func TestMathML(t *testing.T) {
	for content, want := range map[string]string{
		`<msub><mi>MoS</mi><mn>2</mn></msub>`:                                                            `\mathrm{MoS}_{2}`,
		`<mi>α</mi><mi>x</mi><mo>&lt;</mo><mn>5</mn><mo>%</mo><mo>&#x2062;</mo>`:                         `\alpha x<5\%`,
		`<msqrt><mi>s</mi></msqrt><mo>=</mo><mfrac><mn>1</mn><mi>Δ</mi></mfrac>`:                         `\sqrt{s}=\frac{1}{\Delta}`,
		`<msup><msub><mi>a</mi><mi>b</mi></msub><mo>−</mo></msup><mtext> in </mtext>`:                    `{a_{b}}^{-}\mbox{ in }`,
		`<mover accent="true"><mi>t</mi><mo>¯</mo></mover><mfenced><mi>a</mi><mi>b</mi></mfenced>`:       `\overline{t}(a,b)`,
		`<mmultiscripts><mi mathvariant="normal">C</mi><mprescripts/><none/><mn>14</mn></mmultiscripts>`: `{}^{14}\mathrm{C}`,
		`<semantics><mi>$\beta$</mi><annotation>b</annotation></semantics>`:                              `\beta`,
		`<mtable></mtable>`: "", `<msub><mi>a</mi></msub>`: "", `<mmultiscripts/>`: "", `a`: "",
	} {
		want = strings.Replace("{$"+want+"$}", "{$$}", "no fix", 1)
		if got := fixed(`<mml:math xmlns:mml="http://www.w3.org/1998/Math/MathML">` + content + `</mml:math>`); got != want {
			t.Errorf("%s became %s, want %s", content, got, want)
		}
	}
}

func FuzzFixesKeepBracesBalanced(f *testing.F) {
	f.Add(`{<i>a}{</i>} <math><mo>{</mo><mo>}</mo></math> \&lbrace; <math><mfenced open="{"/></math>`)
	f.Fuzz(func(t *testing.T, text string) {
		if got := fixed(text); bibtext.IsBalanced(text) && !bibtext.IsBalanced(got) {
			t.Errorf("%s became %s", text, got)
		}
	})
}
