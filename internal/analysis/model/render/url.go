package render

import (
	"strings"

	"bibls/internal/syntax/tex"
)

func (m *machine) url(t token) {
	address := m.address(t)
	m.beginGroup()
	m.setLink(spell(address))
	m.printVerbatim(address)
	m.endGroup()
}

func (m *machine) href(t token) {
	m.optional()
	address := spell(m.address(t))
	m.pushGroup(m.argument())
	m.setLink(address)
}

// bareURL is \Url, with which the package url lets others define such commands. It ends the group that they begin.
func (m *machine) bareURL(t token) {
	m.printVerbatim(m.address(t))
	m.endGroup()
}

func (m *machine) verb(token) {
	m.accept('*')
	m.printVerbatim(detokenize(m.verbatim()))
}

// printVerbatim prints characters in an upright typewriter font, without ligatures.
func (m *machine) printVerbatim(address []token) {
	marks := m.marks
	m.marks = marks&^(Italic|SmallCaps) | Mono
	for _, t := range address {
		m.print(t.char, t)
	}
	m.marks = marks
}

// address reads a URL or a path. As with hyperref, macros in it are expanded
// and \_ stands for _.
func (m *machine) address(command token) []token {
	var address []token
	written := m.verbatim()
	m.noteUse(m.useOfAddress(command), written...)
	for _, t := range m.expandAll(written) {
		switch {
		case t.category == tex.BeginGroup || t.category == tex.EndGroup || t.category == tex.Space || t.name == "relax":
		case t.category == tex.Command && len(t.name) == 1 && strings.Contains(`_%#&$~`, t.name):
			address = append(address, characters(t.name, t)...)
		default:
			address = append(address, t)
		}
	}
	return detokenize(address)
}

// verbatim reads an argument in braces or, as in \verb|text|, between two of
// one character. A % in it starts no comment, unless a macro has read it before.
func (m *machine) verbatim() []token {
	open := m.nextNonSpace()
	percent := m.categories['%']
	m.categories['%'] = tex.Other
	defer func() { m.categories['%'] = percent }()
	switch open.category {
	case tex.BeginGroup:
		return m.restOfGroup()
	case tex.Command, tex.EndGroup, tex.EndOfInput:
		m.push(open)
		return m.argument()
	default:
	}
	var tokens []token
	for t := m.next(); t.category != tex.EndOfInput && !t.is(open.char); t = m.next() {
		if t.name == string(open.char) { // the text ends in a backslash
			return append(tokens, characters(`\`, t)...)
		}
		tokens = append(tokens, t)
	}
	return tokens
}

// detokenize turns tokens into the characters that spell them.
func detokenize(tokens []token) []token {
	literal := make([]token, 0, len(tokens))
	for _, t := range tokens {
		switch t.category {
		case tex.Command:
			literal = append(literal, characters(t.spelling(), t)...)
		case tex.Space:
			literal = append(literal, t)
		case tex.EndOfInput:
		default:
			t.category = tex.Other
			literal = append(literal, t)
		}
	}
	return literal
}
