package render

import (
	"slices"

	"bibls/internal/syntax/tex"
)

// next returns the next token without expanding it.
func (m *machine) next() token {
	m.budget--
	if m.budget < 0 {
		return token{category: tex.EndOfInput}
	}
	if n := len(m.pending); n > m.base {
		t := m.pending[n-1]
		m.pending = m.pending[:n-1]
		return t
	}
	if m.isolated {
		return token{category: tex.EndOfInput}
	}
	return m.lex()
}

// push puts tokens in front of the input.
func (m *machine) push(tokens ...token) {
	m.budget -= len(tokens)
	if m.budget < 0 {
		return
	}
	for _, t := range slices.Backward(tokens) {
		if t.category != tex.EndOfInput {
			m.pending = append(m.pending, t)
		}
	}
}

// withInput runs read on an input that holds the tokens and nothing else.
func (m *machine) withInput(tokens []token, read func()) {
	outerBase, wasIsolated := m.base, m.isolated
	m.base = len(m.pending)
	m.isolated = true
	m.push(tokens...)
	m.nested(read)
	m.pending = m.pending[:m.base]
	m.base, m.isolated = outerBase, wasIsolated
}

// nextExpanded returns the next token that does not expand.
func (m *machine) nextExpanded() token {
	for {
		t := m.next()
		if t.category != tex.Command {
			return t
		}
		expanded := m.expand(t)
		if !expanded {
			return t
		}
	}
}

// expandAll expands the tokens as far as they go, as \edef does.
func (m *machine) expandAll(tokens []token) []token {
	var expanded []token
	m.withInput(tokens, func() {
		for t := m.nextExpanded(); t.category != tex.EndOfInput; t = m.nextExpanded() {
			t.noExpand = false
			expanded = append(expanded, t)
		}
	})
	return expanded
}

func skippingSpaces(next func() token) token {
	t := next()
	for t.category == tex.Space {
		t = next()
	}
	return t
}

func (m *machine) nextNonSpace() token { return skippingSpaces(m.next) }

func (m *machine) nextExpandedNonSpace() token { return skippingSpaces(m.nextExpanded) }

// peek returns the next token without reading it.
func (m *machine) peek() token {
	t := m.next()
	m.push(t)
	return t
}

// peekNonSpace skips spaces, and returns the next token without reading it.
func (m *machine) peekNonSpace() token {
	t := m.nextNonSpace()
	m.push(t)
	return t
}

// accept reads the character if it comes next, after any spaces.
func (m *machine) accept(char rune) bool {
	t := m.nextNonSpace()
	if !t.is(char) {
		m.push(t)
	}
	return t.is(char)
}

// argument reads one token, or a group without its braces.
func (m *machine) argument() []token {
	t := m.nextNonSpace()
	switch t.category {
	case tex.BeginGroup:
		return m.restOfGroup()
	case tex.EndGroup, tex.EndOfInput:
		m.push(t)
		return nil
	default:
		return []token{t}
	}
}

// restOfGroup reads up to the brace that closes the current group.
func (m *machine) restOfGroup() []token {
	m.scratch = m.scratch[:0]
	for depth := 1; ; {
		t := m.next()
		depth += t.category.Nesting()
		if depth == 0 || t.category == tex.EndOfInput {
			return slices.Clone(m.scratch)
		}
		m.scratch = append(m.scratch, t)
	}
}

// delimited reads up to the delimiter, which counts only outside braces.
func (m *machine) delimited(delimiter ...token) []token {
	m.scratch = m.scratch[:0]
	for depth := 0; ; {
		t := m.next()
		if t.category == tex.EndOfInput || depth+t.category.Nesting() < 0 {
			m.push(t)
			return slices.Clone(m.scratch)
		}
		m.scratch = append(m.scratch, t)
		end := len(m.scratch) - len(delimiter)
		if depth == 0 && end >= 0 && slices.EqualFunc(m.scratch[end:], delimiter, token.same) {
			return slices.Clone(unbraced(m.scratch[:end]))
		}
		depth += t.category.Nesting()
	}
}

// optional reads an argument in square brackets, if one comes next.
func (m *machine) optional() ([]token, bool) {
	if !m.accept('[') {
		return nil, false
	}
	return m.delimited(token{category: tex.Other, char: ']'}), true
}

// name reads an argument that names something, such as an environment.
func (m *machine) name() string { return spell(m.expandAll(m.argument())) }

// commandArgument reads an argument that holds a command, such as the first of \newcommand.
func (m *machine) commandArgument() (name token) {
	m.withInput(m.argument(), func() { name = m.nextNonSpace() })
	return name
}

// groupLen returns the number of tokens in the group that tokens starts with, or 0.
func groupLen(tokens []token) int {
	if len(tokens) == 0 || tokens[0].category != tex.BeginGroup {
		return 0
	}
	depth := 0
	for i, t := range tokens {
		depth += t.category.Nesting()
		if depth == 0 {
			return i + 1
		}
	}
	return 0
}

// unbraced removes a pair of braces around all the tokens.
func unbraced(tokens []token) []token {
	if n := groupLen(tokens); n > 0 && n == len(tokens) {
		return tokens[1 : n-1]
	}
	return tokens
}
