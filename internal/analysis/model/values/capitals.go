package values

import (
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// Capitals returns the words of a title whose capitals matter and that no braces
// protect: those with a capital after their first character, such as RNA, McKay
// and 3D, and formulas with any capital.
//
// A title that is in capitals throughout has none, since it reads better in lower case.
func Capitals(title string) []syntax.Span {
	var words []syntax.Span
	hasLower := false
	for i := 0; i < len(title); {
		end := i + 1
		matters := false
		switch c := title[i]; {
		case c == '{':
			end = GroupEnd(title, i)
		case c == '$':
			end = max(mathEnd(title, i), end)
			matters = hasBareCapital(title[i:end])
		case c == '\\':
			end = min(max(skip(title, i+1, scan.IsLetter), i+2), len(title)) // a name is letters, or any one character
			matters = end > i+2 && hasBareCapital(title[i:end])
			if matters { // the braces must take in the arguments
				end = i + len(strings.TrimRight(title[i:SkipGroups(title, end)], Spaces))
			}
		case isWordByte(c):
			end = skip(title, i, isWordByte)
			matters = hasBareCapital(title[i+1 : end])
			hasLower = hasLower || strings.ContainsFunc(title[i:end], func(r rune) bool { return 'a' <= r && r <= 'z' })
		}
		if matters {
			words = append(words, syntax.Span{Start: i, End: end})
		}
		i = end
	}
	if !hasLower && len(words) > 2 { // one or two such words may be a title of acronyms
		return nil
	}
	return words
}

func isWordByte(c byte) bool { return scan.IsLetter(c) || scan.IsDigit(c) }

// SkipGroups returns the offset after the groups in braces that start at an offset.
func SkipGroups(text string, i int) int {
	for i < len(text) && text[i] == '{' {
		i = GroupEnd(text, i)
	}
	return i
}

// hasBareCapital reports whether text has a capital outside braces.
func hasBareCapital(text string) bool {
	for i := 0; i < len(text); i++ {
		if c := text[i]; c == '{' {
			i = GroupEnd(text, i) - 1
		} else if 'A' <= c && c <= 'Z' {
			return true
		}
	}
	return false
}

// Protect returns a word in braces that keep its case. A group that starts with
// a backslash counts as one accented letter and is lowered, so it needs two pairs.
func Protect(word string) string {
	if strings.HasPrefix(word, `\`) {
		return "{{" + word + "}}"
	}
	return "{" + word + "}"
}
