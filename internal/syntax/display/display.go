// Package display prepares text for people to read.
package display

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Count returns a phrase such as "1 use" or "2 uses". The noun's plural must end in a plain s.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// IsControl reports whether a terminal or an editor would obey char instead of
// showing it. That includes the characters that change the direction of writing.
func IsControl(char rune) bool {
	return unicode.IsControl(char) || char >= utf8.RuneSelf && unicode.Is(unicode.Bidi_Control, char)
}

// Printable makes users' text safe to show: control characters other than line
// feeds and tabs, and bytes that are not UTF-8, become U+FFFD.
func Printable(text string) string {
	return strings.Map(func(char rune) rune {
		if char != '\n' && char != '\t' && IsControl(char) {
			return unicode.ReplacementChar
		}
		return char
	}, text)
}

// ProseChar returns the character to typeset for char. Unlike [Printable] it
// keeps the controls of direction, which a Hebrew or Arabic title may need.
func ProseChar(char rune) rune {
	if unicode.IsControl(char) || !utf8.ValidRune(char) {
		return unicode.ReplacementChar
	}
	return char
}
