package names

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/values"
	"bibls/syntax"
)

func slice(text string, span syntax.Span) string { return text[span.Start:span.End] }

// join joins those of the parts that are not empty.
func join(separator string, parts ...string) string {
	return strings.Join(withoutEmpty(parts), separator)
}

// cut returns the trimmed pieces of text between the separators that stand
// outside braces and do not follow a backslash.
func cut(text, separators string) []string {
	var pieces []string
	start := 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '{':
			i = values.GroupEnd(text, i) - 1
		case strings.IndexByte(separators, c) >= 0 && (i == 0 || text[i-1] != '\\'):
			pieces = append(pieces, strings.Trim(text[start:i], values.Spaces))
			start = i + 1
		}
	}
	return append(pieces, strings.Trim(text[start:], values.Spaces))
}

func withoutEmpty(pieces []string) []string {
	return slices.DeleteFunc(pieces, func(piece string) bool { return piece == "" })
}

// words splits text at the white space and ties outside braces.
func words(text string) []string { return withoutEmpty(cut(text, values.Spaces+"~")) }

func all(pieces []string, holds func(string) bool) bool {
	return !slices.ContainsFunc(pieces, func(piece string) bool { return !holds(piece) })
}
