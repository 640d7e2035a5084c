package values

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"bibls/syntax"
)

// show prints each problem as its severity, its text and, after an arrow, the fix's.
func show(value string, problems []Problem) string {
	var shown []string
	for _, f := range problems {
		text := fmt.Sprintf("%s %s", [...]string{"hint", "information", "warning", "error"}[f.Severity], value[f.Span.Start:f.Span.End])
		if f.Fix != nil {
			text += " -> " + f.Fix.New
		}
		shown = append(shown, text)
	}
	return strings.Join(shown, "; ")
}

func expect(t *testing.T, check func(string) []Problem, cases map[string]string) {
	t.Helper()
	for value, want := range cases {
		if got := show(value, check(value)); got != want {
			t.Errorf("%s: got %q, want %q", value, got, want)
		}
	}
}

func TestPages(t *testing.T) {
	expect(t, func(v string) []Problem { return Pages(v, false) }, map[string]string{
		"11--19, 123--9, 7+": "", "A-12": "", "3-1--3-9": "", "4-2": "", "P12": "", "xi--xx": "", "e1024": "",
		"4, 11-19": "hint 11-19 -> 11--19", "11–19": "hint 11–19 -> 11--19", "11 -- 19": "hint 11 -- 19 -> 11--19",
		"19--11": "information 19--11", "pp. 11--19": "information pp.  -> ",
	})
	expect(t, func(v string) []Problem { return Pages(v, true) }, map[string]string{"11-19": "", "19--11": "information 19--11"})
}

func TestYearsAndDates(t *testing.T) {
	expect(t, Year, map[string]string{
		"2031": "", "in press": "", `{\noopsort{a}}2031`: "", "2030--31": "", "2031a": "",
		"31": "information 31", "2031-02-14": "information 2031-02-14 -> 2031",
	})
	expect(t, Date, map[string]string{
		"2031": "", "2031-02-14/..": "", "/2031": "", "203X": "", "2031-21": "", "-0044-03-15": "", "2031-02-03T10:00:00Z": "",
		"2031-2-3": "warning 2031-2-3 -> 2031-02-03", "2030--2031": "warning 2030--2031 -> 2030/2031",
		"March 4, 2031": "warning March 4, 2031 -> 2031-03-04", "2031-02-03 10:00": "warning 2031-02-03 10:00 -> 2031-02-03T10:00:00",
		"2031-02-30": "warning 2031-02-30", "2011/12": "warning 2011/12", "03/04/2031": "warning 03/04/2031",
	})
}

func TestEscapes(t *testing.T) {
	const address = `a\_b{\%}20\#c\&d{\&}amp;e&amp;amp;f{~}g\~{}h$\sim$i\textunderscore j{\textless}k&gt;\$l{m}\-`
	whole := syntax.Span{End: len(address)}
	if got, want := Unescape(address, whole, Escapes(address, whole)), `a_b%20#c&d&e&f~g~h~i_j<k>$l{m}\-`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestIdentifiers(t *testing.T) {
	expect(t, DOI, map[string]string{
		"10.1234/a_b": "", "????": "", "1234/ab": "information 1234/ab", "10.1234%2Fa_b": "information 10.1234%2Fa_b -> 10.1234/a_b",
		"https://dx.doi.org/10.1234/ab": "information https://dx.doi.org/ -> ",
	})
	if a, b := NormalDOI(`doi:10.1234/A\_b`), NormalDOI("10.1234/a_B"); a != b || a == "" {
		t.Errorf("two spellings of a DOI give %q and %q", a, b)
	}
	expect(t, ISBN, map[string]string{
		"0-306-40615-2 (vol. 2, 1999), 978-0-306-40615-7": "", "0 8044 2957 x": "", "0306406152 9780306406157": "", "????": "",
		"0-306-40615-3": "warning 0-306-40615-3", "978-0-306-40615-8": "warning 978-0-306-40615-8", "0-306-4061-2": "information 0-306-4061-2",
	})
	expect(t, ISSN, map[string]string{"0896-3207, 2434-561X": "", "0896-3208": "warning 0896-3208", "0896-320": "information 0896-320"})
}

func TestSpecials(t *testing.T) {
	expect(t, func(v string) (problems []Problem) {
		for _, at := range Specials(v) {
			problems = append(problems, Unescaped(v, at))
		}
		return problems
	}, map[string]string{
		`On $\beta_2$ \& \(x^2\) 5\%`: "", `\url{a_b%20} \verb|#| \mine[a_b]{c}{d&e}`: "", `\def\x#1{#1}`: "", `$$a_b$$`: "",
		`\emph{a & b}`: `warning & -> \&`, "80% C#": `warning % -> \%; warning # -> \#`, "a &amp; b": `warning &amp; -> \&`,
		"5$": `warning $ -> \$`, "x^2": `warning ^ -> \^{}`, "caf&eacute;": "warning &eacute; -> é", "R&D;": `warning & -> \&`,
		"See (https://example.org/a_b).": `warning https://example.org/a_b -> \url{https://example.org/a_b}`,
	})
}

func TestCapitals(t *testing.T) {
	for title, want := range map[string][]string{
		"Counting RNA in {DNA} of McKay's 3D Moss": {"RNA", "McKay", "3D"},
		`On $O(n)$, $x$ and \TeX{} in \emph{Moss}`: {"$O(n)$", `\TeX{}`},
		"A TITLE IN CAPITALS":                      nil,
		"Well-Known Plants: A Survey":              nil,
	} {
		var got []string
		for _, span := range Capitals(title) {
			got = append(got, title[span.Start:span.End])
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", title, got, want)
		}
	}
}
