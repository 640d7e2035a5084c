package render

import (
	"strconv"
	"strings"

	"bibls/internal/syntax/tex"
)

// opaque performs a command that exists, and of which nothing more is known. It
// may drop its arguments, or read them as an address, as mathematics or in another
// script. So they are typeset with a note that they stand within the command.
func (m *machine) opaque(t token) {
	if !m.checking {
		return
	}
	isDeclaration := t.fromName || strings.HasSuffix(m.source[:t.start], "{") // as in {\cyr ...}, or an environment
	isCondition := strings.HasPrefix(t.name, "if")
	outer := m.within
	m.within = t.place()
	arguments := m.likelyArguments()
	if !isCondition && (!isDeclaration || len(arguments) > 0 && !t.fromName) {
		m.within = outer
	}
	if len(arguments) > 0 {
		m.pushGroup(arguments)
		m.within = t.place()
	}
}

// likelyArguments reads what follows a command and looks like its arguments.
func (m *machine) likelyArguments() []token {
	var tokens []token
	for {
		t := m.next()
		switch {
		case t.category == tex.BeginGroup:
			tokens = appendGroup(tokens, m.restOfGroup())
		case t.is('['):
			tokens = appendGroup(tokens, m.delimited(token{category: tex.Other, char: ']'}))
		case len(tokens) > 0:
			m.push(t)
			return tokens
		case t.is('*'):
		case t.category == tex.Other && strings.ContainsRune(`|!+"`, t.char): // as after \lstinline
			return m.delimited(t)
		case t.category == tex.Command && m.meaning(t) == nil && m.list == nil: // a name that a preamble defines
			tokens = append(tokens, t)
		default:
			m.push(t)
			return nil
		}
	}
}

func appendGroup(tokens, content []token) []token {
	tokens = append(tokens, openBrace)
	tokens = append(tokens, content...)
	return append(tokens, closeBrace)
}

// checkingCommands returns the commands that print nothing, and bear on where LaTeX stops.
func checkingCommands() map[string]primitive {
	return map[string]primitive{
		"@opaque":                 func(m *machine, t token) { m.within = t.place() },
		"@anyencoding":            func(m *machine, _ token) { m.anyEncoding = true },
		"@readsfiles":             func(m *machine, _ token) { m.readsFiles = true },
		"DeclareUnicodeCharacter": (*machine).declareCharacter,
	}
}

func (m *machine) declareCharacter(token) {
	code, err := strconv.ParseInt(m.name(), 16, 32)
	m.argument()
	if err == nil && m.checking {
		m.vocabulary.declared[rune(code)] = true
	}
}
