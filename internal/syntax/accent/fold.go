package accent

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

var plainSpellings = map[rune]string{
	'ß': "ss", 'æ': "ae", 'œ': "oe", 'ø': "o", 'ł': "l", 'đ': "d", 'ð': "d", 'þ': "th", 'ı': "i", 'ȷ': "j",
}

// PlainSpelling returns the ASCII spelling of a lower-case letter that Unicode
// does not split into a base and an accent, such as ß or ø. For any other it returns "".
func PlainSpelling(letter rune) string { return plainSpellings[letter] }

// Strip removes the accents from the letters of a Unicode text.
func Strip(text string) string {
	return strings.Map(func(char rune) rune {
		if isMark(char) {
			return -1
		}
		return char
	}, norm.NFD.String(text))
}

// isMark reports whether char is a combining accent.
func isMark(char rune) bool { return unicode.Is(unicode.Mn, char) }
