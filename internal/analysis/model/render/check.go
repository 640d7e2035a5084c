package render

import (
	"slices"
	"strings"
	"unicode/utf8"

	"bibls/internal/analysis/model/kernel"
	"bibls/internal/syntax/tex"
	"bibls/syntax"
)

// A Cause is why LaTeX stops.
type Cause uint8

// The causes.
const (
	Undefined            Cause = iota + 1 // nothing defines the command
	UndefinedEnvironment                  // nothing defines the environment
	Unavailable                           // the font encoding lacks the command
	Unsupported                           // the character is not set up
	MathOnly                              // the command stands outside a formula
	Special                               // a & # _ or ^ out of place, a % that hides text, or a $ whose formula does not end
	NoAuthorYear                          // natbib or apacite finds no author and year in the label of a \bibitem
)

// A Stop is a place at which LaTeX reports an error, or loses text.
type Stop struct {
	Cause Cause
	// Name is the command or the environment, if the cause has to do with one.
	Name string
	// Span is the command or the character in the text. That may be a macro which leads to Name.
	Span syntax.Span
	// Within is the opaque command, if any, to which the place is an argument. The stop is
	// real only if that command typesets its argument, and does so as ordinary text.
	Within syntax.Span
	// InFormula says that the place is in a formula.
	InFormula bool
}

// A Typesetter finds the places where LaTeX stops. It is not safe for concurrent use.
type Typesetter struct {
	vocabulary *vocabulary
	// categories and readsFiles are what the preamble has left.
	categories tex.Categories
	readsFiles bool
}

// NewTypesetter returns a typesetter that has read the setting's preamble.
func NewTypesetter(setting Setting) *Typesetter {
	ts := &Typesetter{vocabulary: newVocabulary(setting, builtins(), true), categories: tex.UsualCategories}
	m := ts.newMachine(setting.Preamble)
	m.read(syntax.Span{End: len(setting.Preamble)})
	for name, defined := range m.meanings {
		if defined != nil && defined.macro != nil && !defined.macro.shared {
			defined.macro.clearPositions()
		}
		ts.vocabulary.meanings[name] = defined
	}
	ts.categories = m.categories
	ts.readsFiles = m.readsFiles
	return ts
}

func (ts *Typesetter) newMachine(source string) *machine {
	m := newMachine(source, builtins())
	m.vocabulary = ts.vocabulary
	m.categories = ts.categories
	m.readsFiles = ts.readsFiles
	m.checking = true
	return m
}

func (ts *Typesetter) newReader(bbl string) *reader {
	r := &reader{machine: ts.newMachine(bbl)}
	r.list = r
	r.lexer.PercentInURLs = false
	return r
}

// Defines reports whether a command exists, or may.
func (ts *Typesetter) Defines(name string) bool {
	return ts.readsFiles || ts.vocabulary.meaning(name) != nil
}

// Check typesets a .bbl, or any text, and returns the stops in the order of the text.
// A % starts a comment, except at the offsets in percents: there it is meant as text, and is a stop.
func (ts *Typesetter) Check(bbl string, percents []int) []Stop {
	r := ts.newReader(hidePercents(bbl, percents))
	r.readAll()
	slices.SortStableFunc(r.stops, func(a, b Stop) int { return a.Span.Start - b.Span.Start })
	return slices.Compact(r.stops)
}

// hiddenPercent stands for a % that the lexer must not take for a comment. No text has this control character.
const hiddenPercent = '\x1f'

func hidePercents(text string, offsets []int) string {
	if len(offsets) == 0 {
		return text
	}
	hidden := []byte(text)
	for _, at := range offsets {
		backslashes := at - len(strings.TrimRight(text[:at], `\`))
		if text[at] == '%' && backslashes%2 == 0 {
			hidden[at] = hiddenPercent
		}
	}
	return string(hidden)
}

// revealPercent turns a hidden % back. It is a stop unless the command that reads it has made it an ordinary character.
func (m *machine) revealPercent(t token) token {
	t.char = '%'
	if m.categories['%'] == tex.Comment {
		m.stop(Special, "", t)
	}
	return t
}

// maxStops bounds the stops of one text, since a macro can repeat one without end.
const maxStops = 10_000

func (m *machine) stop(cause Cause, name string, at token) {
	if m.checking && !at.isUnplaced() && len(m.stops) < maxStops {
		m.stops = append(m.stops, Stop{cause, name, at.span(), m.within.span(), m.math})
	}
}

// checkRestriction is called for each command that is expanded or performed.
func (m *machine) checkRestriction(meaning *meaning, t token) {
	if meaning.restriction == MathOnly && !m.math || meaning.restriction == Unavailable && !m.anyEncoding {
		m.stop(meaning.restriction, t.name, t)
	}
}

// checkUndefined is called for a command that has no meaning.
func (m *machine) checkUndefined(t token) {
	inList := m.list != nil && m.list.total > 0
	switch {
	case t.fromName || t.internal:
		return
	case m.readsFiles || strings.Contains(t.name, "@") && len(t.name) > 1:
	case !inList && m.within != (place{}): // as in \DeclareMathOperator{\tr}{tr}
		m.global = true
		m.define(t, &meaning{opaque: true})
	default:
		m.stop(Undefined, t.name, t)
	}
	m.opaque(t)
}

// checkEnvironment is called for the name in a \begin, and reports whether it passes.
func (m *machine) checkEnvironment(name string, t token) bool {
	passes := !m.checking || m.readsFiles || t.internal || m.meaning(commandToken(name)) != nil
	if !passes {
		m.stop(UndefinedEnvironment, name, t)
	}
	return passes
}

// checkCharacter is called for each character that is typeset.
func (m *machine) checkCharacter(t token) {
	switch {
	case t.internal:
	case t.category == tex.Alignment || t.category == tex.Parameter:
		m.checkSpecial(t)
	case t.char < utf8.RuneSelf || t.char == utf8.RuneError && t.end-t.start == 1: // the latter is no character at all
	case m.vocabulary.decodesUTF8 && !m.readsFiles && !m.vocabulary.declared[t.char]:
		m.checkBeyondASCII(t)
	}
}

func (m *machine) checkSpecial(t token) {
	if !m.checking || t.internal || m.vocabulary.IsHarmless(t.char) {
		return
	}
	isByteCode := t.char == '^' && (strings.HasPrefix(m.source[t.end:], "^") || strings.HasSuffix(m.source[:t.start], "^")) // ^^e9
	if !isByteCode {
		m.stop(Special, "", t)
	}
}

func (m *machine) checkBeyondASCII(t token) {
	if body, ok := m.vocabulary.LaTeX.Definitions.Character(t.char); ok {
		parsed := parseMacro("", body)
		if parsed != nil && m.vocabulary.canFollow(parsed.body, true) && !strings.ContainsRune(body, t.char) {
			m.call(parsed, t)
		}
		return
	}
	needs, ok := kernel.Character(t.char)
	if !ok {
		m.stop(Unsupported, "", t)
	}
	for _, name := range needs {
		command := commandToken(name).at(t)
		if meaning := m.meaning(command); meaning != nil {
			m.checkRestriction(meaning, command)
		}
	}
}

// checkLabel is called with the text of each \bibitem's label. natbib reads "Velra(2031)" and "Velra, 2031".
func (m *machine) checkLabel(label string, t token) {
	if !m.checking {
		return
	}
	if m.vocabulary.wantsAuthorYear() && !strings.ContainsAny(label, "(,") || m.vocabulary.wantsLabel() && label == "" {
		m.stop(NoAuthorYear, "", t)
	}
}
