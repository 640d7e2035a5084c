package render

import (
	"strings"
	"unicode"

	"bibls/internal/syntax/tex"
)

func layoutCommands() map[string]primitive {
	return map[string]primitive{
		" ":                  (*machine).space,
		activePrefix + "~":   (*machine).tie,
		"unskip":             (*machine).unskip,
		"par":                (*machine).lineBreak,
		"ignorespaces":       func(m *machine, _ token) { m.push(m.nextExpandedNonSpace()) },
		"char":               func(m *machine, t token) { m.print(rune(m.number()), t) },
		"accent":             func(m *machine, _ token) { m.number() },
		"hskip":              (*machine).skip,
		"vskip":              func(m *machine, _ token) { m.glue() },
		"raise":              func(m *machine, _ token) { m.dimension() },
		"penalty":            func(m *machine, _ token) { m.number() },
		"hbox":               (*machine).hbox,
		"hspace":             (*machine).hspace,
		"symbol":             func(m *machine, t token) { m.print(rune(m.numberIn(m.argument())), t) },
		"@spacebeforeletter": (*machine).spaceBeforeLetter,
		"setbox":             (*machine).setBox,
		"box":                func(m *machine, _ token) { m.pushGroup(m.boxes[m.number()]) },
		"vrule":              (*machine).rule,
		"@operand":           (*machine).operand,
		"@alph":              func(m *machine, t token) { m.print('a'+rune(m.number()-1), t) },
		"@period":            (*machine).period,
	}
}

// accent puts the mark on the next letter. Over nothing, \~ and \^ print themselves.
func (m *machine) accent(mark rune, t token) {
	const maxWaiting = 4 // more than any language stacks on one letter
	base := m.argument()
	if len(base) == 0 || base[0].category == tex.Space || base[0].name == " " {
		if len(t.name) == 1 && !unicode.IsLetter(rune(t.name[0])) {
			m.printText(t.name, t)
		}
		return
	}
	if len(m.accents) < maxWaiting {
		m.accents = append(m.accents, mark)
	}
	m.pushGroup(base)
}

// skip prints a space for a gap that a reader would take for one.
func (m *machine) skip(t token) {
	const narrowest = em / 7 // just under a thin space
	width := m.glue()
	if width >= narrowest {
		m.space(t)
	}
}

func (m *machine) hspace(t token) {
	m.accept('*')
	m.withInput(m.argument(), func() { m.skip(t) })
}

// spaceBeforeLetter puts back the space that the lexer drops after a command's name.
func (m *machine) spaceBeforeLetter(t token) {
	if m.peek().category == tex.Letter {
		m.space(t)
	}
}

// period ends a sentence that has not ended yet.
func (m *machine) period(t token) {
	m.unskip(t)
	if !strings.ContainsRune(".?!\n", m.last()) {
		m.print('.', t)
	}
}

// rule prints the long dash that stands for repeated authors. Struts print nothing.
func (m *machine) rule(t token) {
	for width := 0.0; ; {
		switch {
		case m.acceptKeyword("width"):
			width = m.dimension()
		case m.acceptKeyword("height", "depth"):
			m.dimension()
		default:
			if width >= em {
				m.printText("———", t)
			}
			return
		}
	}
}

// box reads what follows \hbox.
func (m *machine) box() []token {
	if m.acceptKeyword("to", "spread") {
		m.dimension()
	}
	return m.argument()
}

func (m *machine) hbox(token) {
	content := m.box()
	if spell(content) == `--\hss--` { // the Cyrillic dash, which is two dashes that overlap
		content = characters("—", content[0])
	}
	m.pushGroup(content)
	m.math = false
}

func (m *machine) setBox(token) {
	number := m.number()
	m.acceptKeyword("=")
	m.nextExpandedNonSpace() // \hbox or \vbox
	if m.boxes == nil {
		m.boxes = map[int][]token{}
	}
	m.boxes[number] = m.box()
	m.global = false
}

// loadFont is \font\name=file, after which \name does nothing.
func (m *machine) loadFont(token) {
	name := m.nextNonSpace()
	m.acceptKeyword("=")
	m.fileName()
	if m.acceptKeyword("at") {
		m.dimension()
	} else if m.acceptKeyword("scaled") {
		m.number()
	}
	m.define(name, &meaning{})
}

func (m *machine) input(token) {
	m.fileName()
	m.readsFiles = true
}

// fileName skips the name of a file. No file is ever read.
func (m *machine) fileName() {
	t := m.nextExpandedNonSpace()
	if t.category == tex.BeginGroup {
		m.restOfGroup()
		return
	}
	for t.category == tex.Letter || t.category == tex.Other || t.category == tex.Subscript {
		t = m.nextExpanded()
	}
	m.push(t)
}
