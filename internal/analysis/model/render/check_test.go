package render

import "testing"

func FuzzCheck(f *testing.F) {
	f.Add(`\def\a#1{$#1}\let\b=_\input x`, "\\bibitem[A]{k} \\a{x} \\b 5% {\\c[&]{#} \\d|_| $$^$ \\begin{e}é\xff")
	f.Add(`\newcommand\a[1][^]{#1\a}`, `\a \url{a%20} \(\ifsomething^^41`)
	f.Fuzz(func(t *testing.T, preamble, bbl string) {
		var percents []int
		for at := range len(bbl) {
			if bbl[at] == '%' {
				percents = append(percents, at)
			}
		}
		for _, stop := range NewTypesetter(Setting{Preamble: preamble}).Check(bbl, percents) {
			if stop.Span.Start < 0 || stop.Span.Len() <= 0 || stop.Span.End > len(bbl) {
				t.Errorf("the stop %v lies outside the text", stop)
			}
		}
	})
}
