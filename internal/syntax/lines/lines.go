// Package lines works on text whose lines end in LF, CR LF or CR.
package lines

import (
	"strings"

	"bibls/internal/syntax/scan"
)

// End returns the line end that a text uses: that of its first line with
// anything on it, or else LF.
func End(text string) string {
	rest := text[scan.RestOfLine(text, scan.Spaces(text, 0)):]
	switch {
	case strings.HasPrefix(rest, "\r\n"):
		return "\r\n"
	case strings.HasPrefix(rest, "\r"):
		return "\r"
	}
	return "\n"
}

// Breaks returns the number of line ends in a text.
func Breaks(text string) int {
	feeds, returns := strings.Count(text, "\n"), strings.Count(text, "\r")
	if feeds == 0 || returns == 0 {
		return feeds + returns
	}
	return feeds + returns - strings.Count(text, "\r\n")
}

// Several reports whether a text has a line end.
func Several(text string) bool { return strings.Contains(text, "\n") || strings.Contains(text, "\r") }

// Last returns what follows the last line end.
func Last(text string) string { return text[strings.LastIndexAny(text, "\r\n")+1:] }

// AtStart reports whether only blanks stand between a line end and offset.
func AtStart(text string, offset int) bool {
	for offset > 0 && (text[offset-1] == ' ' || text[offset-1] == '\t') {
		offset--
	}
	return offset > 0 && scan.IsLineEnd(text[offset-1])
}

// Split returns the lines without their ends: one more than there are line ends.
func Split(text string) []string {
	if !strings.Contains(text, "\r") {
		return strings.Split(text, "\n")
	}
	var list []string
	for {
		end := scan.RestOfLine(text, 0)
		list = append(list, text[:end])
		if end == len(text) {
			return list
		}
		if strings.HasPrefix(text[end:], "\r\n") {
			end++
		}
		text = text[end+1:]
	}
}
