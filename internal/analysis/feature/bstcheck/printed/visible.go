package printed

import (
	"strings"

	"bibls/internal/syntax/tex"
)

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// Commands whose effect on the text is known.
var (
	// silent ones print nothing, or just their argument.
	silent = setOf(`newblock em it bf sc sl rm tt sf itshape bfseries scshape slshape upshape normalfont
		emph textbf textit textsc textsl textrm textsf texttt textup mbox protect relax / -`)
	// tagging ones print their second argument.
	tagging = setOf("bibinfo bibfield")
	spacing = setOf(", ; space quad enspace thinspace par")
)

// visible returns tokens without fonts and plain groups, and with all kinds of
// space as spaces. Other commands stay, with the braces of their arguments.
func visible(tokens []token) []token {
	r := textReader{text: make([]token, 0, len(tokens))}
	r.read(tokens, false)
	return r.text
}

type textReader struct {
	text   []token
	inMath bool
}

func (r *textReader) add(t token, inArgument bool) {
	t.inArgument = inArgument
	t.inMath = r.inMath
	r.text = append(r.text, t)
}

func (r *textReader) read(tokens []token, inArgument bool) {
	takesArgument := false
	for len(tokens) > 0 {
		t, size := tokens[0], 1
		switch {
		case takesArgument && (t.is('{') || t.is('[')):
			size = groupEnd(tokens)
			r.readArgument(tokens[:size])
		case tagging[t.Name] && len(tokens) > 1 && tokens[1].is('{'):
			size += groupEnd(tokens[1:])
			takesArgument = false
		case t.Category.Nesting() != 0 || silent[t.Name]:
			takesArgument = false
		case t.is('~') || t.Name == " " || spacing[t.Name]:
			t.Token = tex.Token{Category: tex.Space, Char: ' ', Start: t.Start, End: t.End}
			r.add(t, inArgument)
			takesArgument = false
		default:
			if t.Category == tex.MathShift || t.Name == "(" || t.Name == ")" {
				r.inMath = !r.inMath
			}
			r.add(t, inArgument)
			takesArgument = t.Category == tex.Command
		}
		tokens = tokens[size:]
	}
}

// readArgument reads a group or an optional argument. Either is kept in braces.
func (r *textReader) readArgument(group []token) {
	r.add(token{Token: tex.Token{Category: tex.BeginGroup, Char: '{'}}, true)
	r.read(group[1:max(1, len(group)-1)], true)
	r.add(token{Token: tex.Token{Category: tex.EndGroup, Char: '}'}}, true)
}
