// Package scan holds BibTeX's lexical rules, for the editor's parsers and the
// interpreter's readers alike. The functions that take an offset return the
// offset at which their run of bytes ends.
package scan

import "strings"

var identifierBytes = func() (legal [256]bool) {
	for c := range legal {
		legal[c] = c > ' ' && !strings.ContainsRune(`"#%'(),={}`, rune(c))
	}
	return legal
}()

// IsSpace reports whether c separates tokens. A form feed does not.
func IsSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }

// IsLineEnd reports whether c is CR or LF.
func IsLineEnd(c byte) bool { return c == '\n' || c == '\r' }

// IsDigit reports whether c is an ASCII digit.
func IsDigit(c byte) bool { return '0' <= c && c <= '9' }

// IsLetter reports whether c is an ASCII letter.
func IsLetter(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }

// IsIdentifier reports whether c may stand in the name of an entry type, a
// field, a string or a function.
func IsIdentifier(c byte) bool { return identifierBytes[c] }

// IsCommentLine reports whether a line starts with a %, after blanks and tabs.
func IsCommentLine(line string) bool { return strings.HasPrefix(strings.TrimLeft(line, " \t"), "%") }

// Spaces skips white space.
func Spaces(s string, i int) int {
	for i < len(s) && IsSpace(s[i]) {
		i++
	}
	return i
}

// Digits skips digits.
func Digits(s string, i int) int {
	for i < len(s) && IsDigit(s[i]) {
		i++
	}
	return i
}

// Letters skips ASCII letters.
func Letters(s string, i int) int {
	for i < len(s) && IsLetter(s[i]) {
		i++
	}
	return i
}

// Identifier skips a name, which cannot begin with a digit.
func Identifier(s string, i int) int {
	if i < len(s) && IsDigit(s[i]) {
		return i
	}
	for i < len(s) && identifierBytes[s[i]] {
		i++
	}
	return i
}

// Key skips the key of an entry that closer will end. A parenthesis never ends a key.
func Key(s string, i int, closer byte) int {
	for i < len(s) && s[i] != ',' && !IsSpace(s[i]) && (s[i] != '}' || closer != '}') {
		i++
	}
	return i
}

// RestOfLine skips to the next line end.
func RestOfLine(s string, i int) int {
	for i < len(s) && !IsLineEnd(s[i]) {
		i++
	}
	return i
}

// GroupStart returns the offset of the innermost brace that is open at end, or -1.
func GroupStart(text string, end int) int {
	depth := 0
	for i := end - 1; i >= 0; i-- {
		switch text[i] {
		case '}':
			depth++
		case '{':
			if depth == 0 {
				return i
			}
			depth--
		}
	}
	return -1
}

// GroupEnd skips the group that the { or ( at offset start opens. If it is never
// closed, it ends with the text.
func GroupEnd(text string, start int) (end int, closed bool) {
	opener, closer := text[start], byte('}')
	if opener == '(' {
		closer = ')'
	}
	depth := 0
	for i := start; i < len(text); i++ {
		switch text[i] {
		case opener:
			depth++
		case closer:
			depth--
		}
		if depth == 0 {
			return i + 1, true
		}
	}
	return len(text), false
}

// Lower folds case as BibTeX does: ASCII letters only, other bytes untouched.
func Lower(s string) string {
	for i := range len(s) {
		if s[i] != lowerByte(s[i]) {
			folded := []byte(s)
			for ; i < len(folded); i++ {
				folded[i] = lowerByte(folded[i])
			}
			return string(folded)
		}
	}
	return s
}

// EqualFold reports whether Lower(a) == Lower(b).
func EqualFold(a, b string) bool {
	if len(a) != len(b) {
		return false
	}
	for i := range len(a) {
		if a[i] != b[i] && lowerByte(a[i]) != lowerByte(b[i]) {
			return false
		}
	}
	return true
}

// EqualSpaced reports whether two texts differ only in what their runs of white space hold.
func EqualSpaced(a, b string) bool {
	if a == b {
		return true
	}
	i, j := 0, 0
	for i < len(a) && j < len(b) {
		switch {
		case IsSpace(a[i]) && IsSpace(b[j]):
			i, j = Spaces(a, i), Spaces(b, j)
		case a[i] == b[j]:
			i, j = i+1, j+1
		default:
			return false
		}
	}
	return i == len(a) && j == len(b)
}

func lowerByte(c byte) byte {
	if 'A' <= c && c <= 'Z' {
		return c + 'a' - 'A'
	}
	return c
}
