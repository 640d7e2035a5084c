// Package typst finds the references, labels, databases and includes of a Typst
// file. It follows the three modes of the language, and evaluates nothing.
package typst

import (
	"strings"
	"unicode"

	"bibls/internal/syntax/outline"
)

// maxDepth bounds the nesting that is followed. Deeper brackets count as text.
const maxDepth = 200

type scanner struct {
	outline.File
	text  string
	pos   int
	depth int
}

// Parse returns the outline of a file.
func Parse(text string) *outline.File {
	s := &scanner{text: text}
	for s.pos < len(text) {
		s.markup()
	}
	return &s.File
}

func isNameCharacter(char rune) bool {
	return char == '_' || char == '-' || unicode.IsLetter(char) || unicode.IsDigit(char) || unicode.IsMark(char)
}

func isLabelCharacter(char rune) bool { return isNameCharacter(char) || char == ':' || char == '.' }

// KeyLength returns the length of the key that text starts with, if that follows an @.
func KeyLength(text string) int {
	end := len(text) - len(strings.TrimLeftFunc(text, isLabelCharacter))
	return len(strings.TrimRight(text[:end], ".:"))
}

func (s *scanner) at(prefix string) bool { return strings.HasPrefix(s.text[s.pos:], prefix) }

func (s *scanner) accept(prefix string) bool {
	found := s.at(prefix)
	if found {
		s.pos += len(prefix)
	}
	return found
}

func (s *scanner) take(accepts func(rune) bool) string {
	start := s.pos
	s.pos = len(s.text) - len(strings.TrimLeftFunc(s.text[start:], accepts))
	return s.text[start:s.pos]
}

func (s *scanner) advance() { s.pos = min(s.pos+1, len(s.text)) }

func (s *scanner) skipSpaces() { s.take(func(char rune) bool { return char == ' ' || char == '\t' }) }

// nested reads something that can hold itself.
func (s *scanner) nested(read func()) {
	if s.depth < maxDepth {
		s.depth++
		read()
		s.depth--
	}
}

// markup reads up to and including the ] that ends a content block.
func (s *scanner) markup() {
	for s.pos < len(s.text) && !s.accept("]") {
		switch {
		case s.accept(`\`):
			s.advance()
		case s.accept("http://"), s.accept("https://"):
			s.link()
		case s.comment(), s.raw(), s.label(outline.Label):
		case s.accept("@"):
			start := s.pos
			s.pos += KeyLength(s.text[start:])
			s.Add(outline.Reference, s.text, start, s.pos)
		case s.accept("#"):
			s.embedded()
		case s.accept("$"):
			s.nested(s.math)
		case s.accept("["):
			s.nested(s.markup)
		default:
			s.pos++
		}
	}
}

// link passes the rest of a web address, which may hold balanced brackets.
func (s *scanner) link() {
	open := 0
	s.take(func(char rune) bool {
		switch char {
		case '(', '[':
			open++
		case ')', ']':
			open--
		default:
			return char > ' ' && char <= '~' && !strings.ContainsRune("\"<>\\^`{|}", char)
		}
		return open >= 0
	})
}

// math reads up to and including the closing $.
func (s *scanner) math() {
	for s.pos < len(s.text) && !s.accept("$") {
		switch {
		case s.accept(`\`):
			s.advance()
		case s.comment():
		case s.at(`"`):
			s.quoted()
		case s.accept("#"):
			s.embedded()
		default:
			s.pos++
		}
	}
}

func (s *scanner) comment() bool {
	if s.accept("//") {
		s.take(func(char rune) bool { return char != '\n' })
		return true
	}
	if !s.accept("/*") {
		return false
	}
	for open := 1; open > 0 && s.pos < len(s.text); {
		switch {
		case s.accept("/*"):
			open++
		case s.accept("*/"):
			open--
		default:
			s.pos++
		}
	}
	return true
}

func (s *scanner) raw() bool {
	if !s.at("`") {
		return false
	}
	mark := s.take(func(char rune) bool { return char == '`' })
	if len(mark) != 2 { // two backticks are an empty text
		_, rest, _ := strings.Cut(s.text[s.pos:], mark)
		s.pos = len(s.text) - len(rest)
	}
	return true
}

// label reads a name in angle brackets. That of a citation may be half typed.
func (s *scanner) label(kind outline.Kind) bool {
	if !s.accept("<") {
		return false
	}
	start := s.pos
	name := s.take(isLabelCharacter)
	if s.accept(">") && name != "" || kind == outline.Citation {
		s.Add(kind, s.text, start, start+len(name))
	}
	return true
}

// quoted passes a string, and returns where its content is.
func (s *scanner) quoted() (start, end int) {
	s.pos++
	start = s.pos
	for s.pos < len(s.text) && !s.at(`"`) {
		s.accept(`\`)
		s.advance()
	}
	end = s.pos
	s.advance()
	return start, end
}
