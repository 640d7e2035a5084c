package values

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"bibls/internal/syntax/accent"
	"bibls/syntax"
)

// A Recoded is a value in which some spans have been replaced.
type Recoded struct {
	Text    string
	changes []recoding
}

// A recoding pairs a span of the value with what has become of it.
type recoding struct{ written, recoded syntax.Span }

// AsBiberWrites returns a value as biber puts it into the .bbl, with accent
// commands turned into characters and all characters composed.
func AsBiberWrites(value string) Recoded {
	var text strings.Builder
	var changes []recoding
	for at := 0; at < len(value); {
		char, size := recodeFirst(value[at:])
		if char != value[at:at+size] {
			written := syntax.Span{Start: at, End: at + size}
			changes = append(changes, recoding{written, syntax.Span{Start: text.Len(), End: text.Len() + len(char)}})
		}
		text.WriteString(char)
		at += size
	}
	return Recoded{text.String(), changes}
}

// recodeFirst returns what biber makes of the start of a text, and how much of the text that takes.
func recodeFirst(text string) (string, int) {
	if text[0] != '\\' {
		size := max(norm.NFC.NextBoundaryInString(text, true), 1)
		return norm.NFC.String(text[:size]), size
	}
	if strings.HasPrefix(text, `\textquotedbl{}`) {
		return `"`, len(`\textquotedbl{}`)
	}
	char, size := accent.Decode(text)
	written := text[:size]
	switch {
	case size == 0:
		size = min(len(text), len(`\\`))
		return text[:size], size
	case WithDottedLetter(written) != written && utf8.RuneCountInString(norm.NFD.String(char)) == 2:
		// Unicode has no accented letter that is made of a dotless one.
		return strings.NewReplacer("i", "ı", "j", "ȷ").Replace(norm.NFD.String(char)), size
	case strings.Count(written, `\`) > 1, strings.HasPrefix(written, `\t{`): // biber leaves the outer command
		return written, size
	}
	return char, size
}

// WithDottedLetter returns an accent command with i and j for \i and \j, which LaTeX and biber both set well.
func WithDottedLetter(command string) string {
	for _, letter := range []string{"i", "j"} {
		before, after, found := strings.Cut(command, `\`+letter)
		after = strings.TrimSuffix(after, "{}")
		switch {
		case !found || before == "" || strings.Trim(after, "}"+Spaces) != "":
		case strings.HasSuffix(before, "{"):
			return before + letter + "}"
		default:
			return strings.TrimRight(before, Spaces) + "{" + letter + "}"
		}
	}
	return command
}

// Written returns the span of the value that a span of the text comes from.
func (r Recoded) Written(span syntax.Span) syntax.Span {
	shift := 0
	for _, change := range r.changes {
		switch {
		case span.Start < change.recoded.Start:
			return span.Shift(shift)
		case span.Start < change.recoded.End:
			return change.written
		}
		shift = change.written.End - change.recoded.End
	}
	return span.Shift(shift)
}
