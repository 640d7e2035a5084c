package printed

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"bibls/internal/syntax/tex"
	"bibls/internal/vm/builtin"
)

// Odd returns the faults that LaTeX prints without a word.
func (o *Output) Odd() (faults []Fault) {
	if !o.frame.Failed {
		faults = o.doubledMarks(o.frame, visible(o.frame.tokens))
	}
	for i, e := range o.entries {
		if e.Failed {
			continue
		}
		faults = slices.Concat(faults, o.doubledMarks(e, visible(e.label)), o.doubledMarks(e, e.text))
		if e.Incomplete { // the style has said that the entry will not come out right
			continue
		}
		for _, fault := range slices.Concat(o.gaps(e), o.openEnds(e), o.mangledFields(e), o.sharedLabel(i)) {
			fault.Minor = true
			faults = append(faults, fault)
		}
	}
	return faults
}

func (t token) isOneOf(chars string) bool {
	return t.Category == tex.Other && !t.inMath && t.isOfStyle() && strings.ContainsRune(chars, t.Char)
}

const separators = ",.;:"

// nextMark returns the index of the first token after i that is no space, or -1.
func nextMark(text []token, i int) int {
	rest := skipSpaces(text[i+1:])
	if len(rest) == 0 {
		return -1
	}
	return len(text) - len(rest)
}

// doubledMarks finds a separator that stands twice in one string of the style.
func (o *Output) doubledMarks(e *entry, text []token) (faults []Fault) {
	for i, t := range text {
		if !t.isOneOf(separators) {
			continue
		}
		j := nextMark(text, i)
		if j < 0 || !text[j].is(t.Char) || text[j].origin != t.origin || isIdiom(text, i, j) {
			continue
		}
		// The same string may have been written twice in a row, with nothing between.
		if strings.Contains(strings.NewReplacer(" ", "", "~", "").Replace(o.literal(t)), string([]rune{t.Char, t.Char})) {
			faults = append(faults, o.fault(e, t, fmt.Sprintf("this writes `%c` twice in a row", t.Char)))
		}
	}
	return faults
}

// isIdiom reports whether the marks at i and j belong to an ellipsis, a path or a low quotation mark.
func isIdiom(text []token, i, j int) bool {
	switch next := nextMark(text, j); {
	case text[i].is(',') && text[j].is(','):
		return j == i+1 && next == j+1 && text[next].Category != tex.EndGroup && (i == 0 || text[i-1].Category == tex.Space)
	case !text[i].is('.') || !text[j].is('.'):
		return false
	case next >= 0 && (text[next].is('.') || text[next].is('/')):
		return true
	}
	for _, t := range slices.Backward(text[:i]) {
		if t.Category != tex.Space {
			return t.is('.')
		}
	}
	return false
}

// gaps finds the places where the style's own text shows that something is left out.
func (o *Output) gaps(e *entry) (faults []Fault) {
	text := e.text
	for i, t := range text {
		if !t.isOfStyle() || t.Category == tex.Space || t.inMath {
			continue
		}
		j := nextMark(text, i)
		if j < 0 || !text[j].isOneOf(separators+")]'") || text[j].origin == t.origin && !t.is(text[j].Char) {
			continue
		}
		next := text[j]
		isWordEnd := unicode.IsLetter(t.Char) || t.is('.') && i > 0 && text[i-1].origin == t.origin && unicode.IsLetter(text[i-1].Char)
		switch {
		case t.is('(') && next.is(')'), t.is('[') && next.is(']'), t.is('`') && next.is('\''):
			faults = append(faults, o.fault(e, t, fmt.Sprintf("this opens `%c%c` with nothing inside", t.Char, next.Char)))
		case next.is('\''):
		case isWordEnd && j > i+1 && next.isOneOf(",.)") && o.endsInSpace(t):
			message := fmt.Sprintf("nothing follows this word, so `%s %c` is printed", lastWord(text[:i+1]), next.Char)
			faults = append(faults, o.fault(e, t, message))
		case o.clash(t, next) && !isIdiom(text, i, j):
			faults = append(faults, o.clashFault(e, t, next))
		}
	}
	return faults
}

// clash reports whether one mark must not follow another. The period of an abbreviation may have any but a period after it.
func (o *Output) clash(first, second token) bool {
	if first.is('.') {
		return second.is('.') || second.isOneOf(",;:") && o.source(first).Names(builtin.AddPeriod)
	}
	return first.isOneOf(",;:(")
}

// clashFault blames the first of two marks, unless it is the second that should have been left out.
func (o *Output) clashFault(e *entry, first, second token) Fault {
	if first.is('.') && !o.source(second).Names(builtin.AddPeriod) {
		return o.fault(e, second, fmt.Sprintf("this writes `%c` straight after a period", second.Char))
	}
	return o.fault(e, first, fmt.Sprintf("this writes `%c` with nothing between it and the next `%c`", first.Char, second.Char))
}

// endsInSpace reports whether a token comes from a string that expects more text after it.
func (o *Output) endsInSpace(t token) bool {
	literal := o.literal(t)
	return strings.HasSuffix(literal, " ") || strings.HasSuffix(literal, "~")
}

func lastWord(text []token) string {
	var word []rune
	for _, t := range slices.Backward(text) {
		if t.origin != text[len(text)-1].origin || !unicode.IsLetter(t.Char) && !t.is('.') {
			break
		}
		word = append(word, t.Char)
	}
	slices.Reverse(word)
	return string(word)
}

// openEnds finds a separator that starts an entry, and a separator or word that leads nowhere at its end.
func (o *Output) openEnds(e *entry) (faults []Fault) {
	text := skipSpaces(e.text)
	for len(text) > 0 && text[len(text)-1].Category == tex.Space {
		text = text[:len(text)-1]
	}
	if !e.isItem || !slices.ContainsFunc(text, token.isOfField) {
		return nil
	}
	if first := text[0]; first.isOneOf(separators) {
		faults = append(faults, o.fault(e, first, fmt.Sprintf("this writes `%c` at the very start of the entry", first.Char)))
	}
	if last := text[len(text)-1]; last.isOneOf(",;:") && o.endsInSpace(last) {
		faults = append(faults, o.fault(e, last, fmt.Sprintf("this writes `%c` at the very end of the entry", last.Char)))
	}
	return faults
}
