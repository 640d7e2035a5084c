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
	Lexer

	current string // the command being read
	start   int    // where its backslash is

	ownVerbatim map[string]bool // verbatim environments that the text declares
	unbalanced  bool            // a macro body ran to the end of the text
	file        File
}

func (s *scanner) run() {
	for s.nextCommand() {
		if read := commands[s.current]; read != nil {
			read(s)
		}
	}
}

// nextCommand moves past the next control sequence outside comments.
func (s *scanner) nextCommand() bool {
	const window = 512 // so that a long run of comments is not searched again for each of them
	for s.Offset < len(s.Source) {
		// Two searches for one byte each are much faster than a look at every byte.
		text := s.Source[s.Offset:min(s.Offset+window, len(s.Source))]
		if backslash := strings.IndexByte(text, '\\'); backslash >= 0 {
			text = text[:backslash]
		}
		if percent := strings.IndexByte(text, '%'); percent >= 0 && s.hasComments() {
			s.Offset += percent
			s.comment()
			continue
		}
		s.Offset += len(text)
		if s.peek() == '\\' {
			s.start = s.Offset
			s.current = s.controlSequence()
			return true
		}
	}
	return false
}

// add records a fact about the current command.
func (s *scanner) add(fact Fact) {
	s.file.Facts = append(s.file.Facts, withoutMacroKeys(s.located(fact)))
}

func (s *scanner) located(fact Fact) Fact {
	fact.Command = s.current
	fact.Span = syntax.Span{Start: s.start, End: s.Offset}
	if fact.List == (syntax.Span{}) {
		fact.List = syntax.Span{Start: s.Offset, End: s.Offset}
	}
	return fact
}

// peek returns the next byte, or 0 at the end.
func (s *scanner) peek() byte {
	if s.Offset < len(s.Source) {
		return s.Source[s.Offset]
	}
	return 0
}

// accept moves past c if it is the next token.
func (s *scanner) accept(c byte) bool {
	if !s.next(c) {
		return false
	}
	s.Offset++
	return true
}

// next moves up to c if only blanks stand before it.
func (s *scanner) next(c byte) bool {
	before := s.Offset
	s.skipBlanks()
	if s.peek() == c {
		return true
	}
	s.Offset = before
	return false
}

// controlSequence reads from a backslash and returns the name after it.
func (s *scanner) controlSequence() string { return s.Next().Name }

// hasComments reports whether % starts a comment.
func (s *scanner) hasComments() bool { return s.Categories['%'] == Comment }

// skipBlanks moves past white space and comments, but not into a new paragraph.
func (s *scanner) skipBlanks() {
	for s.Offset < len(s.Source) && !s.atParagraphEnd() {
		switch c := s.peek(); {
		case c == '%' && s.hasComments():
			s.Offset = s.lineEnd()
		case scan.IsSpace(c):
			s.Offset++
		default:
			return
		}
	}
}

func (s *scanner) lineEnd() int { return scan.RestOfLine(s.Source, s.Offset) }

func (s *scanner) skipLine() { s.Offset = min(s.lineEnd()+1, len(s.Source)) }

// atParagraphEnd reports whether a line ends here and an empty one follows.
func (s *scanner) atParagraphEnd() bool {
	if !scan.IsLineEnd(s.peek()) {
		return false
	}
	rest, ok := strings.CutPrefix(s.Source[s.Offset:], "\r\n")
	if !ok {
		rest = s.Source[s.Offset+1:]
	}
	rest = strings.TrimLeft(rest, " \t")
	return rest != "" && scan.IsLineEnd(rest[0])
}

// startsLine reports whether the current command is the first thing on its line.
func (s *scanner) startsLine() bool {
	before := strings.TrimRight(s.Source[:s.start], " \t")
	return before == "" || scan.IsLineEnd(before[len(before)-1])
}

// enclosed reads an argument between two delimiters and returns its inside.
// If there is none, or it is never closed, the scanner stays where it was.
func (s *scanner) enclosed(opener, closer byte) (syntax.Span, bool) {
	return s.enclosedWithin(opener, closer, maxArgument)
}

func (s *scanner) enclosedWithin(opener, closer byte, limit int) (syntax.Span, bool) {
	before := s.Offset
	if !s.accept(opener) {
		return syntax.Span{}, false
	}
	start := s.Offset
	for depth := 0; s.Offset < len(s.Source) && s.Offset-start < limit && depth >= 0; s.Offset++ {
		switch c := s.Source[s.Offset]; {
		case c == closer && depth == 0:
			s.Offset++
			return syntax.Span{Start: start, End: s.Offset - 1}, true
		case c == '\\':
			s.Offset++
		case c == '%' && s.hasComments():
			s.Offset = s.lineEnd()
		case c == '{':
			depth++
		case c == '}':
			depth--
		}
	}
	s.Offset = before
	return syntax.Span{}, false
}

// skipOptions moves past stars, optional arguments and the <...> arguments of
// beamer and apacite.
func (s *scanner) skipOptions() {
	for {
		before := s.Offset
		s.accept('*')
		s.enclosed('<', '>')
		s.enclosed('[', ']')
		if s.Offset == before {
			return
		}
	}
}

// word reads a braced argument and returns its trimmed inside.
func (s *scanner) word() (string, bool) {
	inside, ok := s.enclosed('{', '}')
	return strings.TrimSpace(s.Source[inside.Start:inside.End]), ok
}
