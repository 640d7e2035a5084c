package tex

import (
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// maxArgument bounds the search for the end of an argument that is no macro
// body, so that a text full of unclosed brackets is still scanned quickly.
const maxArgument = 4096

// A scanner reads TeX's tokens and arguments.
type scanner struct {
	text       string
	pos        int
	comments   bool // % starts a comment
	atIsLetter bool

	command string // the command being read
	start   int    // where its backslash is

	ownVerbatim map[string]bool // verbatim environments that the text declares
	unbalanced  bool            // a macro body ran to the end of the text
	file        File
}

func (s *scanner) run() {
	for s.nextCommand() {
		if read := commands[s.command]; read != nil {
			read(s)
		} else if mayHaveFamily(s.command) {
			s.suffixedCommand()
		}
	}
}

// nextCommand moves past the next control sequence outside comments.
func (s *scanner) nextCommand() bool {
	for s.pos < len(s.text) {
		switch c := s.text[s.pos]; {
		case c == '\\':
			s.start = s.pos
			s.command = s.controlSequence()
			return true
		case c == '%' && s.comments:
			s.comment()
		default:
			s.pos++
		}
	}
	return false
}

// add records a fact about the current command.
func (s *scanner) add(fact Fact) {
	s.file.Facts = append(s.file.Facts, withoutMacroKeys(s.located(fact)))
}

func (s *scanner) located(fact Fact) Fact {
	fact.Command = s.command
	fact.Span = syntax.Span{Start: s.start, End: s.pos}
	if fact.List == (syntax.Span{}) {
		fact.List = syntax.Span{Start: s.pos, End: s.pos}
	}
	return fact
}

// peek returns the next byte, or 0 at the end.
func (s *scanner) peek() byte {
	if s.pos < len(s.text) {
		return s.text[s.pos]
	}
	return 0
}

// accept moves past c if it is the next token.
func (s *scanner) accept(c byte) bool {
	if !s.next(c) {
		return false
	}
	s.pos++
	return true
}

// next moves up to c if only blanks stand before it.
func (s *scanner) next(c byte) bool {
	before := s.pos
	s.skipBlanks()
	if s.peek() == c {
		return true
	}
	s.pos = before
	return false
}

// controlSequence reads from a backslash and returns the name after it.
func (s *scanner) controlSequence() string {
	s.pos++
	start := s.pos
	for scan.IsLetter(s.peek()) || s.atIsLetter && s.peek() == '@' {
		s.pos++
	}
	if s.pos == start && s.pos < len(s.text) {
		s.pos++
	}
	return s.text[start:s.pos]
}

// skipBlanks moves past white space and comments, but not into a new paragraph.
func (s *scanner) skipBlanks() {
	for s.pos < len(s.text) && !s.atParagraphEnd() {
		switch c := s.peek(); {
		case c == '%' && s.comments:
			s.pos = s.lineEnd()
		case scan.IsSpace(c):
			s.pos++
		default:
			return
		}
	}
}

func (s *scanner) lineEnd() int { return scan.RestOfLine(s.text, s.pos) }

func (s *scanner) skipLine() { s.pos = min(s.lineEnd()+1, len(s.text)) }

// atParagraphEnd reports whether a line ends here and an empty one follows.
func (s *scanner) atParagraphEnd() bool {
	if !scan.IsLineEnd(s.peek()) {
		return false
	}
	rest, ok := strings.CutPrefix(s.text[s.pos:], "\r\n")
	if !ok {
		rest = s.text[s.pos+1:]
	}
	rest = strings.TrimLeft(rest, " \t")
	return rest != "" && scan.IsLineEnd(rest[0])
}

// startsLine reports whether the current command is the first thing on its line.
func (s *scanner) startsLine() bool {
	before := strings.TrimRight(s.text[:s.start], " \t")
	return before == "" || scan.IsLineEnd(before[len(before)-1])
}

// enclosed reads an argument between two delimiters and returns its inside.
// If there is none, or it is never closed, the scanner stays where it was.
func (s *scanner) enclosed(opener, closer byte) (syntax.Span, bool) {
	return s.enclosedWithin(opener, closer, maxArgument)
}

func (s *scanner) enclosedWithin(opener, closer byte, limit int) (syntax.Span, bool) {
	before := s.pos
	if !s.accept(opener) {
		return syntax.Span{}, false
	}
	start := s.pos
	for depth := 0; s.pos < len(s.text) && s.pos-start < limit && depth >= 0; s.pos++ {
		switch c := s.text[s.pos]; {
		case c == closer && depth == 0:
			s.pos++
			return syntax.Span{Start: start, End: s.pos - 1}, true
		case c == '\\':
			s.pos++
		case c == '%' && s.comments:
			s.pos = s.lineEnd()
		case c == '{':
			depth++
		case c == '}':
			depth--
		}
	}
	s.pos = before
	return syntax.Span{}, false
}

// skipOptions moves past stars, optional arguments and the <...> arguments of
// beamer and apacite.
func (s *scanner) skipOptions() {
	for {
		before := s.pos
		s.accept('*')
		s.enclosed('<', '>')
		s.enclosed('[', ']')
		if s.pos == before {
			return
		}
	}
}

// word reads a braced argument and returns its trimmed inside.
func (s *scanner) word() (string, bool) {
	inside, ok := s.enclosed('{', '}')
	return strings.TrimSpace(s.text[inside.Start:inside.End]), ok
}
