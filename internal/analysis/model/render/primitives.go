package render

import (
	"maps"
	"strings"
	"unicode"

	"bibls/internal/syntax/accent"
)

type primitive = func(*machine, token)

// primitives returns the commands that are written in Go.
func primitives() map[string]*meaning {
	all := conditionals()
	for name, expand := range expandingCommands() {
		all[name] = &meaning{expand: expand}
	}
	executing := mathCommands()
	maps.Copy(executing, definingCommands())
	maps.Copy(executing, fontCommands())
	maps.Copy(executing, layoutCommands())
	for name, mark := range accent.Marks() {
		executing[name] = func(m *machine, t token) { m.accent(mark, t) }
	}
	for name, char := range accent.Symbols() {
		executing[name] = func(m *machine, t token) { m.print(char, t) }
	}
	for _, char := range "&%$#_{}" {
		executing[string(char)] = func(m *machine, t token) { m.print(char, t) }
	}
	for name, execute := range executing {
		all[name] = &meaning{execute: execute}
	}
	for name, execute := range lockedCommands() {
		all[name] = &meaning{execute: execute, locked: true}
	}
	for name, kind := range map[string]register{"@counter": counter, "@length": length, "@tokens": tokenList} {
		all[name] = &meaning{register: kind}
	}
	return all
}

func expandingCommands() map[string]primitive {
	return map[string]primitive{
		"csname":       func(m *machine, t token) { m.push(m.csName(t)) },
		"expandafter":  (*machine).expandAfter,
		"noexpand":     (*machine).noExpand,
		"number":       (*machine).pushNumber,
		"the":          (*machine).pushNumber,
		"string":       func(m *machine, _ token) { m.push(literally([]token{m.next()})...) },
		"detokenize":   func(m *machine, _ token) { m.push(literally(m.argument())...) },
		"@ifundefined": (*machine).ifUndefined,
		"@ifblank":     (*machine).ifBlank,
		"@ifstyle":     func(m *machine, _ token) { name := m.name(); m.choose(m.list != nil && m.list.options.Style == name) },
		"@ordinal":     (*machine).ordinal,
		"@skipnumber":  func(m *machine, _ token) { m.skipNumbered() },
	}
}

func definingCommands() map[string]primitive {
	return map[string]primitive{
		"relax":          func(*machine, token) {},
		"endcsname":      func(*machine, token) {},
		"def":            func(m *machine, _ token) { m.def(false) },
		"edef":           func(m *machine, _ token) { m.def(true) },
		"global":         func(m *machine, _ token) { m.global = true },
		"newcommand":     func(m *machine, _ token) { m.newCommand(true) },
		"providecommand": func(m *machine, _ token) { m.newCommand(false) },
		"newenvironment": (*machine).newEnvironment,
		"let":            (*machine).let,
		"futurelet":      (*machine).futureLet,
		"newif":          (*machine).newIf,
		"urldef":         (*machine).urlDef,
		"chardef":        (*machine).charDef,
		"catcode":        (*machine).catCode,
		"font":           (*machine).loadFont,
		"newcount":       newRegister(counter),
		"newdimen":       newRegister(length),
		"newtoks":        newRegister(tokenList),
		"advance":        arithmetic(func(a, b int) int { return a + b }),
		"multiply":       arithmetic(func(a, b int) int { return a * b }),
		"divide":         arithmetic(func(a, b int) int { return a / max(b, 1) }),
		"makeatletter":   func(m *machine, _ token) { m.categories['@'] = letter },
		"makeatother":    func(m *machine, _ token) { m.categories['@'] = other },
		"begingroup":     func(m *machine, _ token) { m.beginGroup() },
		"endgroup":       func(m *machine, _ token) { m.endGroup() },
		"begin":          (*machine).beginEnvironment,
		"end":            (*machine).endEnvironment,
		"@ifnextchar":    (*machine).ifNextChar,
		"ifthenelse":     (*machine).ifThenElse,
		"input":          func(m *machine, _ token) { m.fileName() },
	}
}

func fontCommands() map[string]primitive {
	const shape, face = Italic | SmallCaps, Italic | SmallCaps | Bold | Mono
	set := func(off, on Marks) primitive {
		return func(m *machine, _ token) { m.marks, m.upright = m.marks&^off|on, true }
	}
	recase := func(change func(rune) rune) primitive {
		return func(m *machine, _ token) { m.recase = change }
	}
	return map[string]primitive{
		"em":         func(m *machine, _ token) { m.marks ^= Italic },
		"normalfont": set(face, 0),
		"itshape":    set(shape, Italic), "scshape": set(shape, SmallCaps), "upshape": set(shape, 0),
		"bfseries": set(0, Bold), "mdseries": set(Bold, 0),
		"ttfamily": set(0, Mono), "rmfamily": set(Mono, 0),
		"@underline": set(0, Underline),
		"@above":     set(Subscript, Superscript), "@below": set(Superscript, Subscript),
		"@upper": recase(unicode.ToUpper), "@lower": recase(unicode.ToLower),
		"@astyped": recase(nil), "@blackboard": recase(doubleStruck),
		"@text": func(m *machine, _ token) { m.math = false },
		"@math": func(m *machine, _ token) { m.math, m.upright = true, false },
	}
}

func layoutCommands() map[string]primitive {
	return map[string]primitive{
		" ":                (*machine).space,
		activePrefix + "~": (*machine).tie,
		"unskip":           (*machine).unskip,
		"par":              (*machine).lineBreak,
		"ignorespaces":     func(m *machine, _ token) { m.push(m.nextExpandedNonSpace()) },
		"char":             func(m *machine, t token) { m.print(rune(m.number()), t) },
		"accent":           func(m *machine, _ token) { m.number() },
		"hskip":            (*machine).skip,
		"vskip":            func(m *machine, _ token) { m.glue() },
		"raise":            func(m *machine, _ token) { m.dimension() },
		"penalty":          func(m *machine, _ token) { m.number() },
		"hbox":             func(m *machine, _ token) { m.pushGroup(m.box()); m.math = false },
		"setbox":           (*machine).setBox,
		"box":              func(m *machine, _ token) { m.pushGroup(m.boxes[m.number()]) },
		"vrule":            (*machine).rule,
		"@operand":         (*machine).operand,
		"@alph":            func(m *machine, t token) { m.print('a'+rune(m.number()-1), t) },
		"@period":          (*machine).period,
	}
}

func lockedCommands() map[string]primitive {
	return map[string]primitive{
		"url":       (*machine).url,
		"href":      (*machine).href,
		"nolinkurl": func(m *machine, _ token) { m.printAddress(m.address()) },
		"verb":      (*machine).verb,
		"bibitem":   (*machine).bibItem,
		"@cite":     (*machine).cite,
		"@endlist":  (*machine).endList,
	}
}

// accent puts the mark on the next letter. Over nothing, \~ and \^ print themselves.
func (m *machine) accent(mark rune, t token) {
	const maxWaiting = 4
	base := m.argument()
	if len(base) == 0 || base[0].category == space || base[0].name == " " {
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
	if m.glue() >= em/7 {
		m.space(t)
	}
}

// period ends a sentence that has not ended yet.
func (m *machine) period(t token) {
	if m.unskip(t); !strings.ContainsRune(".?!\n", m.last()) {
		m.print('.', t)
	}
}

// rule prints the long dash that stands for repeated authors. Struts print nothing.
func (m *machine) rule(t token) {
	for width := 0.0; ; {
		switch {
		case m.keyword("width"):
			width = m.dimension()
		case m.keyword("height") || m.keyword("depth"):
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
	if m.keyword("to") || m.keyword("spread") {
		m.dimension()
	}
	return m.argument()
}

func (m *machine) setBox(token) {
	number := m.number()
	m.keyword("=")
	m.nextExpandedNonSpace()
	if m.boxes == nil {
		m.boxes = map[int][]token{}
	}
	m.boxes[number], m.global = m.box(), false
}

// skipNumbered reads the number in \count0 or \wd0, and the font in \fontdimen2\font.
func (m *machine) skipNumbered() {
	then := m.argument()
	m.number()
	if t := m.next(); t.name != "font" {
		m.push(t)
	}
	m.push(then...)
}

// loadFont is \font\name=file, after which \name does nothing.
func (m *machine) loadFont(token) {
	name := m.nextNonSpace()
	m.keyword("=")
	m.fileName()
	if m.keyword("at") {
		m.dimension()
	} else if m.keyword("scaled") {
		m.number()
	}
	m.define(name, &meaning{})
}

// fileName skips the name of a file. No file is ever read.
func (m *machine) fileName() {
	t := m.nextExpandedNonSpace()
	if t.category == beginGroup {
		m.restOfGroup()
		return
	}
	for t.category == letter || t.category == other || t.category == subscript {
		t = m.nextExpanded()
	}
	m.push(t)
}

// beginEnvironment opens a group, unless the environment is the list itself:
// groups end with each entry, and the list's definitions must last.
func (m *machine) beginEnvironment(t token) {
	name := m.name()
	if strings.HasSuffix(name, "thebibliography") {
		m.optional()
		m.argument()
		return
	}
	if m.list == nil || m.list.total > 0 {
		m.beginGroup()
	}
	m.push(token{category: command, name: name, assembled: true}.at(t))
}

func (m *machine) endEnvironment(t token) {
	name := m.name()
	if strings.HasSuffix(name, "thebibliography") {
		m.endList(t)
		return
	}
	m.push(token{category: command, name: "end" + name, assembled: true}.at(t), closeBrace)
}
