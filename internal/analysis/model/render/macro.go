package render

import (
	"slices"
	"strings"

	"bibls/internal/syntax/tex"
)

const maxParameters = 9

// A macro is a command that stands for other tokens.
type macro struct {
	prefix []token // must follow the command, before any argument
	// delimiters has, for each parameter, the tokens that end its argument.
	delimiters [][]token
	optional   bool // the first argument is in brackets, or else it is byDefault
	byDefault  []token
	body       []token
	shared     bool // is built in, and must not be changed
}

// call reads the arguments of a macro and puts its body in front of the input.
func (m *machine) call(macro *macro, caller token) {
	for _, wanted := range macro.prefix {
		if !m.peek().same(wanted) {
			return
		}
		m.next()
	}
	var arguments [maxParameters][]token
	for i, delimiter := range macro.delimiters {
		switch {
		case i == 0 && macro.optional:
			arguments[0] = m.optionalOr(macro.byDefault, caller)
		case len(delimiter) == 0:
			arguments[i] = m.argument()
		default:
			arguments[i] = m.delimited(delimiter...)
		}
	}
	for _, t := range slices.Backward(macro.body) {
		if t.category == tex.Argument {
			m.push(arguments[t.char]...)
		} else {
			m.push(m.placed(t, caller))
		}
	}
}

// placed gives a token of a macro the position of its caller, if it has none of its own.
// A stop belongs to the entry that calls a macro, so then a position before the entry counts as none.
func (m *machine) placed(t, caller token) token {
	if t.isUnplaced() || m.checking && int(t.start) < m.partStart {
		return t.at(caller)
	}
	return t
}

// optionalOr reads an argument in square brackets, or returns the default if none comes next.
func (m *machine) optionalOr(byDefault []token, caller token) []token {
	tokens, given := m.optional()
	if !given {
		for _, t := range byDefault {
			tokens = append(tokens, m.placed(t, caller))
		}
	}
	return tokens
}

// makeBuiltin marks the macro as one of those under macros/.
func (c *macro) makeBuiltin() {
	c.clearPositions()
	c.shared = true
	for _, tokens := range [][]token{c.body, c.byDefault} {
		for i := range tokens {
			tokens[i].internal = true
		}
	}
}

// clearPositions is for a macro whose tokens are not in the .bbl.
func (c *macro) clearPositions() {
	for _, tokens := range [][]token{c.body, c.byDefault} {
		for i := range tokens {
			tokens[i] = tokens[i].at(token{})
		}
	}
}

// def is \def, and with expanded \edef.
func (m *machine) def(expanded bool) {
	name := m.nextNonSpace()
	macro := &macro{}
	delimiter := &macro.prefix
	for t := m.next(); t.category != tex.BeginGroup && t.category != tex.EndOfInput; t = m.next() {
		if t.category != tex.Parameter {
			*delimiter = append(*delimiter, t)
			continue
		}
		index := m.next()
		if index.category == tex.BeginGroup { // #{ ends the parameters
			break
		}
		if len(macro.delimiters) < maxParameters {
			macro.delimiters = append(macro.delimiters, nil)
			delimiter = &macro.delimiters[len(macro.delimiters)-1]
		}
	}
	body := m.restOfGroup()
	if expanded {
		body = m.expandAll(body)
	}
	macro.body = markArguments(body)
	m.define(name, &meaning{macro: macro})
}

// markArguments turns #1 into an argument token, and ## into #.
func markArguments(body []token) []token {
	marked := body[:0]
	for i := 0; i < len(body); i++ {
		t := body[i]
		if t.category == tex.Parameter && i+1 < len(body) {
			switch next := body[i+1]; {
			case next.category == tex.Parameter:
				i++
			case '1' <= next.char && next.char <= '9':
				t = token{category: tex.Argument, char: next.char - '1'}
				i++
			}
		}
		marked = append(marked, t)
	}
	return marked
}

// newCommand is \newcommand and \renewcommand, and without replace \providecommand.
func (m *machine) newCommand(replace bool) {
	m.accept('*')
	name := m.commandArgument()
	macro := m.latexMacro()
	if replace || m.undefinedOrRelax(name) {
		m.define(name, &meaning{macro: macro})
	}
}

func (m *machine) newEnvironment(token) {
	m.accept('*')
	name := m.name()
	m.define(commandToken(name), &meaning{macro: m.latexMacro()})
	m.define(commandToken("end"+name), &meaning{macro: &macro{body: m.argument()}})
}

// latexMacro reads [count][default]{body}.
func (m *machine) latexMacro() *macro {
	macro := &macro{}
	count, ok := m.optional()
	if ok {
		macro.delimiters = make([][]token, min(max(m.numberIn(count), 0), maxParameters))
		macro.byDefault, macro.optional = m.optional()
	}
	macro.body = markArguments(m.argument())
	return macro
}

func (m *machine) let(token) {
	name := m.nextNonSpace()
	value := m.nextNonSpace()
	if value.is('=') {
		if m.peek().category == tex.Space {
			m.next()
		}
		value = m.next()
	}
	m.alias(name, value)
}

func (m *machine) futureLet(token) {
	name := m.next()
	first := m.next()
	m.alias(name, m.peek())
	m.push(first)
}

// alias gives name the meaning that value has now.
func (m *machine) alias(name, value token) {
	if value.category == tex.Command {
		m.define(name, m.meaning(value))
	} else {
		m.define(name, &meaning{char: value})
	}
}

// newIf defines \ifname, \nametrue and \namefalse.
func (m *machine) newIf(token) {
	test := m.nextNonSpace()
	m.alias(test, commandToken("iffalse"))
	for _, value := range []string{"true", "false"} {
		body := []token{commandToken("let"), test, commandToken("if" + value)}
		m.define(commandToken(strings.TrimPrefix(test.name, "if")+value), &meaning{macro: &macro{body: body}})
	}
}

// urlDef is \urldef\name\url{address}.
func (m *machine) urlDef(token) {
	name := m.commandArgument()
	body := slices.Concat(m.argument(), []token{openBrace}, m.verbatim(), []token{closeBrace})
	m.define(name, &meaning{macro: &macro{body: body}})
}

// csName reads the name between \csname and \endcsname.
func (m *machine) csName(pos token) token {
	var name strings.Builder
	t := m.nextExpanded()
	for ; t.category < tex.Command; t = m.nextExpanded() {
		name.WriteRune(t.char)
	}
	if t.name != "endcsname" {
		m.push(t)
	}
	return namedCommand(name.String(), pos)
}

func (m *machine) expandAfter(token) {
	first := m.next()
	second := m.next()
	expanded := m.expand(second)
	if !expanded {
		m.push(second)
	}
	m.push(first)
}

func (m *machine) noExpand(token) {
	t := m.next()
	t.noExpand = true
	m.push(t)
}
