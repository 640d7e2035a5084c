package values

import (
	"slices"
	"strings"

	"bibls/internal/syntax/scan"
)

// addressWords occur in the names of commands that take their argument verbatim.
var addressWords = []string{"url", "href", "doi", "path", "verb", "link", "eprint", "arxiv", "detokenize", "bibitem", "harvarditem"}

// IsTypeset reports whether whatever follows a stretch of a style's output is
// typeset as ordinary text. It looks at the commands whose arguments are still
// open; byDefault is the answer for one that it does not know.
func IsTypeset(before string, byDefault bool) bool {
	word := before[strings.LastIndexAny(before, Spaces)+1:]
	for _, name := range inlineVerbatim { // \url|...
		if _, rest, ok := strings.Cut(word, `\`+name); ok && rest != "" && rest[0] != '{' && !scan.IsLetter(rest[0]) {
			return false
		}
	}
	if strings.HasSuffix(before[:len(before)-len(word)], `\verb `) { // a line for biblatex
		return false
	}
	for open := scan.GroupStart(before, len(before)); open >= 0; open = scan.GroupStart(before, open) {
		name, argument := commandOf(before, open)
		if name == "" && strings.HasPrefix(before[open+1:], `\`) { // {\em ...
			name = before[open+2 : skip(before, open+2, scan.IsLetter)]
		}
		lower := strings.ToLower(name)
		takesAddress := slices.ContainsFunc(addressWords, func(word string) bool { return strings.Contains(lower, word) })
		// What \bibinfo and its relatives do depends on the field that they are given.
		takesText := slices.Contains(textCommands, name) && !strings.HasPrefix(name, "bib")
		isLinkText := name == "href" && argument > 0
		if name != "" && !takesText && !isLinkText && (takesAddress || !byDefault) {
			return false
		}
	}
	return true
}

// commandOf returns the command that the group at open is an argument of, and
// how many arguments come before it.
func commandOf(text string, open int) (name string, argument int) {
	for {
		text = strings.TrimRight(text[:open], "%"+Spaces)
		if !strings.HasSuffix(text, "}") {
			break
		}
		open = scan.GroupStart(text, len(text)-1)
		if open < 0 {
			return "", 0
		}
		argument++
	}
	start := len(text)
	for start > 0 && (scan.IsLetter(text[start-1]) || text[start-1] == '@') {
		start--
	}
	if start == 0 || text[start-1] != '\\' {
		return "", 0
	}
	return text[start:], argument
}
