// Package values checks the text of single fields: page ranges, years, dates,
// months, identifiers, and TeX text that will not print as it was meant.
//
// Every function takes a value without its delimiters and returns [Problem]s whose
// spans count from the start of that value. None knows of files or styles.
package values

import (
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// A Problem is something wrong with a piece of a value.
type Problem struct {
	Span     syntax.Span
	Severity Severity
	Message  string
	Fix      *Fix // nil if there is no clear one
}

// A Severity says how much a problem matters.
type Severity uint8

// The severities, from the least to the greatest.
const (
	Hint        Severity = iota // prints acceptably as it is
	Information                 // probably not what was meant
	Warning                     // prints wrongly
	Error                       // the program reports an error
)

// A Fix corrects a problem by replacing a span of the value.
type Fix struct {
	Title string
	syntax.Edit
	// Safe is set where the fix needs no guess at what the writer meant.
	Safe bool
	// Respells is set if the edit is known to put the same thing in other words, so that it is as safe in any place.
	Respells bool
}

// WithUnsafeFix returns the problem with a fix that replaces its span and that a person should confirm.
func (p Problem) WithUnsafeFix(title, text string) Problem {
	p.Fix = &Fix{Title: title, Edit: syntax.Edit{Span: p.Span, New: text}}
	return p
}

// WithFix returns the problem with a safe fix that replaces its span.
func (p Problem) WithFix(title, text string) Problem {
	p = p.WithUnsafeFix(title, text)
	p.Fix.Safe = true
	return p
}

// Spaces are the characters that BibTeX reads as white space in a value.
const Spaces = " \t\r\n"

// Trim returns a value without the white space around it, and where that lies.
func Trim(value string) (string, syntax.Span) {
	rest := strings.TrimLeft(value, Spaces)
	start := len(value) - len(rest)
	rest = strings.TrimRight(rest, Spaces)
	return rest, syntax.Span{Start: start, End: start + len(rest)}
}

// Squeeze returns text with each run of white space as one space, to fit a message.
func Squeeze(text string) string { return strings.Join(strings.Fields(text), " ") }

// GroupEnd returns the offset after the brace that closes the one at open, or
// len(text). Like BibTeX, it counts braces even after a backslash.
func GroupEnd(text string, open int) int {
	depth := 0
	for i := open; i < len(text); i++ {
		switch text[i] {
		case '{':
			depth++
		case '}':
			depth--
			if depth == 0 {
				return i + 1
			}
		}
	}
	return len(text)
}

func allDigits(s string) bool { return s != "" && scan.Digits(s, 0) == len(s) }

// skip returns the first offset from i on whose byte is not in the class.
func skip(s string, i int, class func(byte) bool) int {
	for i < len(s) && class(s[i]) {
		i++
	}
	return i
}
