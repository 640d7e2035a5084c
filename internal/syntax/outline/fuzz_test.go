package outline_test

import (
	"strings"
	"testing"

	"bibls/internal/syntax/outline"
	"bibls/internal/syntax/pandoc"
	"bibls/internal/syntax/typst"
)

func fuzz(f *testing.F, parse func(string) *outline.File, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, name := range parse(text).Names {
			written := text[name.Span.Start:name.Span.End]
			if name.Kind == outline.Reference && written != name.Text {
				t.Errorf("%q stands at %q", name.Text, written)
			}
		}
	})
}

func FuzzPandoc(f *testing.F) {
	fuzz(f, pandoc.Parse, "---\nbibliography: [a.bib]\nnocite: '@*'\n---\n- [@a; @{b}](c) `@d` $@e$ <!-- -->\n\n> (@x) \\a{b} {{< include a.qmd >}}\n```{r child='a.Rmd'}\n#| fig-cap: @a\n```")
}

func FuzzTypst(f *testing.F) {
	fuzz(f, typst.Parse, "@a <b> #cite(label(\"c\")) $#[@d]$ /* */ `e` #if a {b} else [c]\n#include \"a.typ\"\n#bibliography((\"a.bib\",), full: true)")
}

// BenchmarkUnclosed shows that the time per byte does not grow with the input.
func BenchmarkUnclosed(b *testing.B) {
	for _, piece := range []string{"](", "@{", "$a ", "`", "<!--", "<a ", "- ", "```a\n", "#f(", "#[", "{{<"} {
		for size, count := range map[string]int{"small": 10_000, "large": 100_000} {
			text := strings.Repeat(piece, count)
			b.Run(piece+size, func(b *testing.B) {
				b.SetBytes(int64(len(text)))
				for b.Loop() {
					pandoc.Parse(text)
					typst.Parse(text)
				}
			})
		}
	}
}
