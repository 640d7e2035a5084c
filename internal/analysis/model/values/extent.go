package values

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// isPlainByte is false for TeX's special characters, braces and the tie aside, and for the bytes beyond ASCII.
var isPlainByte = func() (table [256]bool) {
	for c := range byte(utf8.RuneSelf) {
		table[c] = strings.IndexByte(`\$&#%_^`, c) < 0
	}
	return table
}()

// IsPlain reports whether a value is text that any LaTeX sets.
func IsPlain(value string) bool {
	for i := range len(value) {
		if !isPlainByte[value[i]] {
			return false
		}
	}
	return true
}

// FormulaEnd returns the offset after the arguments, subscripts and superscripts of the command that ends at an offset.
func FormulaEnd(text string, end int) int {
	for {
		end = SkipGroups(text, end)
		if end+1 >= len(text) || text[end] != '_' && text[end] != '^' {
			return end
		}
		switch c := text[end+1]; {
		case c == '{':
			end++
		case c == '\\':
			end = scan.Letters(text, end+2)
		case isWordByte(c) || c == '+' || c == '-' || c == '*':
			end += 2
		default:
			return end
		}
	}
}

// WithBaseAndMarks widens the span of a combining accent to the letter that it stands on, with all its accents.
func WithBaseAndMarks(text string, span syntax.Span) syntax.Span {
	if first, _ := utf8.DecodeRuneInString(text[span.Start:]); !unicode.IsMark(first) {
		return span
	}
	before := strings.TrimRightFunc(text[:span.Start], unicode.IsMark)
	span.Start = len(before)
	if base, size := utf8.DecodeLastRuneInString(before); unicode.IsLetter(base) {
		span.Start -= size
	}
	span.End = len(text) - len(strings.TrimLeftFunc(text[span.End:], unicode.IsMark))
	return span
}
