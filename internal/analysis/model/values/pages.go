package values

import (
	"fmt"
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// Pages checks a list of pages and ranges. Biber accepts any dash in a range,
// so with biblatex the kind of dash is no problem.
func Pages(value string, biblatex bool) []Problem {
	var problems []Problem
	text, span := Trim(value)
	start := span.Start
	if n := pagesPrefix(text); n > 0 {
		problem := Problem{
			Span: syntax.Span{Start: start, End: start + n}, Severity: Information,
			Message: fmt.Sprintf("styles add their own word for pages, so `%s` is printed after it", strings.TrimSpace(text[:n])),
		}
		problems = append(problems, problem.WithUnsafeFix("Keep only the page numbers", ""))
		text = text[n:]
		start += n
	}
	for part := range strings.SplitSeq(text, ",") {
		pages, at := Trim(part)
		if problem, ok := pageRange(pages, start+at.Start, biblatex); ok {
			problems = append(problems, problem)
		}
		start += len(part) + 1
	}
	return problems
}

// pagesPrefix returns the length of a word such as "pp." before the first number.
func pagesPrefix(text string) int {
	word := skip(text, 0, scan.IsLetter)
	end := skip(text, word, func(c byte) bool { return c == '.' || c == '~' || scan.IsSpace(c) })
	if end == word || end == len(text) || !scan.IsDigit(text[end]) {
		return 0 // "P12" is a page's name
	}
	switch strings.ToLower(text[:word]) {
	case "p", "pp", "page", "pages":
		return end
	}
	return 0
}

// pageRange checks text that stands at offset, if it is two numbers and a dash.
// Anything else, such as "A-12" or "3-1--3-9", may be a page's real name.
func pageRange(text string, offset int, biblatex bool) (Problem, bool) {
	first := text[:skip(text, 0, scan.IsDigit)]
	last := strings.TrimLeft(text[len(first):], "-‐‑‒–—−"+Spaces)
	dash := text[len(first) : len(text)-len(last)]
	if first == "" || !allDigits(last) || strings.Trim(dash, Spaces) == "" {
		return Problem{}, false
	}
	problem := Problem{Span: syntax.Span{Start: offset, End: offset + len(text)}}
	// A shorter end is an abbreviation, as in 123--9.
	if len(first) == len(last) && last < first {
		problem.Severity = Information
		problem.Message = fmt.Sprintf("the range ends on page %s, before it starts on page %s", last, first)
		return problem, dash != "-" // 4-2 may be page 2 of chapter 4
	}
	if dash == "--" || biblatex {
		return Problem{}, false
	}
	problem.Message = "a page range is written with `--`"
	return problem.WithFix("Write "+first+"--"+last, first+"--"+last), true
}
