package render

import "strings"

func (m *machine) url(token) {
	address := m.address()
	m.beginGroup()
	m.setLink(spell(address))
	m.printVerbatim(address)
	m.endGroup()
}

func (m *machine) href(token) {
	m.optional()
	address := spell(m.address())
	m.pushGroup(m.argument())
	m.setLink(address)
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
func (m *machine) address() []token {
	var address []token
	for _, t := range m.expandAll(m.verbatim()) {
		switch {
		case t.category == beginGroup || t.category == endGroup || t.category == space || t.name == "relax":
		case t.category == command && len(t.name) == 1 && strings.Contains(`_%#&$~`, t.name):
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
	m.categories['%'] = other
	defer func() { m.categories['%'] = percent }()
	switch open.category {
	case beginGroup:
		return m.restOfGroup()
	case command, endGroup, endOfInput:
		m.push(open)
		return m.argument()
	default:
	}
	var tokens []token
	for t := m.next(); t.category != endOfInput && !t.is(open.char); t = m.next() {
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
		case command:
			literal = append(literal, characters(t.spelling(), t)...)
		case space:
			literal = append(literal, t)
		case endOfInput:
		default:
			t.category = other
			literal = append(literal, t)
		}
	}
	return literal
}
