package render

import (
	"strings"

	"bibls/internal/syntax/tex"
	"bibls/syntax"
)

// A token is a character or a command, with its position in the source.
type token struct {
	name       string // of a command, without the backslash
	char       rune
	start, end int32 // equal in a token that is not placed
	category   tex.Category
	noExpand   bool // follows \noexpand
	internal   bool // comes from a file under macros/, so that it means what it does there
	fromName   bool // was made by \csname, which makes an undefined name equal to \relax
}

// activePrefix keeps the name of an active character apart from a command's.
const activePrefix = "active "

// is reports whether the token is the given character, of whatever category.
func (t token) is(char rune) bool { return t.char == char && t.category < tex.Command }

// isUnplaced reports whether the token comes from a macro that is defined outside the source, and so has no position yet.
func (t token) isUnplaced() bool { return t.start == t.end }

// same reports whether two tokens are equal but for their positions.
func (t token) same(u token) bool {
	return t.category == u.category && t.char == u.char && t.name == u.name
}

// at returns the token moved to the position of another.
func (t token) at(pos token) token {
	t.start, t.end = pos.start, pos.end
	return t
}

// A place is the position of a token, in less memory.
type place struct{ start, end int32 }

func (t token) place() place { return place{t.start, t.end} }

func (t token) span() syntax.Span { return t.place().span() }

func (p place) span() syntax.Span { return syntax.Span{Start: int(p.start), End: int(p.end)} }

var (
	openBrace  = token{category: tex.BeginGroup, char: '{'}
	closeBrace = token{category: tex.EndGroup, char: '}'}
)

func commandToken(name string) token { return token{category: tex.Command, name: name} }

// namedCommand returns the token that \csname makes of a name.
func namedCommand(name string, pos token) token {
	return token{category: tex.Command, name: name, fromName: true}.at(pos)
}

// lex returns the next token of the source.
func (m *machine) lex() token {
	next := m.lexer.Next()
	t := token{name: next.Name, char: next.Char, start: next.Start, end: next.End, category: next.Category}
	switch {
	case t.category == tex.Active:
		return commandToken(activePrefix + string(t.char)).at(t)
	case t.char == hiddenPercent && m.checking:
		return m.revealPercent(t)
	}
	return t
}

// spell writes tokens as the characters that they were typed with.
func spell(tokens []token) string {
	var text strings.Builder
	for _, t := range tokens {
		text.WriteString(t.spelling())
	}
	return text.String()
}

func (t token) spelling() string {
	if t.category != tex.Command {
		return string(t.char)
	}
	if char, ok := strings.CutPrefix(t.name, activePrefix); ok {
		return char
	}
	return `\` + t.name
}

// characters makes tokens that print the text literally, all at one position.
func characters(text string, pos token) []token {
	tokens := make([]token, 0, len(text))
	for _, char := range text {
		t := token{category: tex.Other, char: char}.at(pos)
		if char == ' ' {
			t.category = tex.Space
		}
		tokens = append(tokens, t)
	}
	return tokens
}
