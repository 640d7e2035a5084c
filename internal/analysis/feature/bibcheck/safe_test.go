package bibcheck_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"bibls/internal/analysis/check"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/source"
)

// fixedValue returns a field's value after all safe fixes.
func fixedValue(t *testing.T, field, value string) string {
	const path, tail = "untitled:refs.bib", "}}\n"
	head := "@misc{moss, " + field + " = {"
	d := openBuffer(t, nil, head+value+tail)
	for range 10 {
		change, count := check.FixAll(t.Context(), d.Snapshot(), d.file(path))
		if count == 0 {
			break
		}
		d.Put(source.New(path, source.Bib, change.Apply()))
	}
	return strings.TrimSuffix(strings.TrimPrefix(d.file(path).Text.String(), head), tail)
}

func TestSafeFixesRespectTeX(t *testing.T) {
	for _, test := range []struct{ field, value, want string }{
		{"author", `\ifmmode \check{S}\else \v{S}\fi{}ejla, Odo`, `{\v{S}}ejla, Odo`},
		{"author", `Odo Velri\ifmmode \acute{c}\else \'{c}\fi{}`, `Odo Velri{\'{c}}`},
		{"author", `Odo \ifdraft \v{S}\fi{}ejla`, ""},
		{"author", `Odo \textbf\"Orn`, ""},
		{"author", `O.\;P. Velra`, ""},
		{"author", `Team $a;b$`, ""},
		{"author", `Velra OP and Brask I`, `Velra, O. P. and Brask, I.`},
		{"author", `Weir AG and Peat BV`, ""},
		{"author", `Ming LI and Malcolm X`, ""},
		{"author", `Velra OP`, ""},
		{"author", `Velra, O.; \"Orn, I.`, `Velra, O. and {\"O}rn, I.`},
		{"title", `On \emph{moss} RNA in \LaTeX{} and $O(n)$`, `On \emph{moss} {RNA} in {{\LaTeX{}}} and {$O(n)$}`},
		{"title", `On \verb|RNA| and \url|a.org/RNA|`, ""},
		{"title", `On \(AB\) and \textbf RNA`, ""},
		{"title", `On \Large moss and \Cite[p. 2]{fern}`, ""},
		{"title", `On \"OZ and \v SMith`, ""},
		{"title", `On \ifx AB moss \else fern \fi`, ""},
		{"title", "On moss%\n  es", ""},
		{"title", `Bog &amp;amp; fen`, `Bog \& fen`},
	} {
		want := test.want
		if want == "" {
			want = test.value
		}
		if got := fixedValue(t, test.field, test.value); got != want {
			t.Errorf("%s became %s, want %s", test.value, got, want)
		}
	}
}

func TestSafeFixesKeepThePrintedText(t *testing.T) {
	pieces := []string{
		" ", " ", " ", "moss", "RNA", "McKay", "Ž", `\"o`, `\v S`, `\v{S}`, `\ss `, `\ss{}`, `\"`, `\c c`, `\'\i `, `\LaTeX{}`, `\&`, `\,`,
		`$O(n)$`, `$\acute AB$`, `\(AB\)`, `\verb|RNA \"o|`, `\url{a.org/RNA}`, `\emph{RNA}`, `\textbf `, `\MakeUppercase `, `{\em RNA}`,
		`\ifmmode \check{S}\else \v{S}\fi{}`, `\iffalse RNA \"o\fi{}`, `\iftrue \"o\else AB\fi{}`, `\ifx AB x\else y\fi{}`,
	}
	random := rand.New(rand.NewPCG(1, 2))
	changed := 0
	for range 600 {
		value := "On "
		for range 1 + random.IntN(6) {
			value += pieces[random.IntN(len(pieces))]
		}
		value += "x"
		fixed := fixedValue(t, []string{"title", "author"}[random.IntN(2)], value)
		if fixed != value {
			changed++
		}
		if before, after := render.Plain(value), render.Plain(fixed); before != after {
			t.Errorf("%s prints %q, but %s prints %q", value, before, fixed, after)
		}
	}
	if changed < 100 {
		t.Errorf("only %d values were fixed", changed)
	}
}
