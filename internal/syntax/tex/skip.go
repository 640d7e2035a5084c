package tex

import (
	"regexp"
	"strings"

	"bibls/internal/syntax/scan"
)

var rootComment = regexp.MustCompile(`(?i)^%\s*!\s*TeX\s+root\s*=`)

// comment moves to the end of a comment, which may name the main file.
func (s *scanner) comment() {
	s.start, s.pos = s.pos, s.lineEnd()
	line := s.text[s.start:s.pos]
	if !strings.Contains(line, "!") {
		return
	}
	if prefix := rootComment.FindString(line); prefix != "" {
		if name := s.name(s.start+len(prefix), s.pos); name.Text != "" {
			s.command = ""
			s.add(Fact{Kind: Root, List: name.Span, Names: []Name{name}})
		}
	}
}

// skipInlineVerbatim moves past |text| or {text}, which ends with its line at the latest.
func (s *scanner) skipInlineVerbatim() {
	closer := s.peek()
	if closer == '{' && s.command != "verb" {
		closer = '}'
	}
	for depth, first := 0, true; s.pos < len(s.text) && !scan.IsLineEnd(s.peek()); first = false {
		c := s.peek()
		s.pos++
		switch {
		case first:
		case c == closer && depth == 0:
			return
		case closer == '}' && c == '{':
			depth++
		case closer == '}' && c == '}':
			depth--
		}
	}
}

// skipEnvironment moves past the end of a verbatim environment.
func (s *scanner) skipEnvironment(name string) {
	end := `\end{` + name + `}`
	if i := strings.Index(s.text[s.pos:], end); i >= 0 {
		s.pos += i + len(end)
	} else {
		s.pos = len(s.text)
	}
}

// skipFalseBranch moves past the \else or \fi that belongs to an \iffalse.
func (s *scanner) skipFalseBranch() {
	facts := len(s.file.Facts)
	for depth := 0; depth >= 0 && s.nextCommand(); {
		switch {
		case s.command == "fi", s.command == "else" && depth == 0:
			depth--
		case s.command == "newif":
			s.skipToken()
		// Macros such as \ifthenelse take braced arguments and have no \fi.
		case strings.HasPrefix(s.command, "if") && s.command != "iff" && s.peek() != '{':
			depth++
		}
	}
	s.file.Facts = s.file.Facts[:facts]
}

// skipToken moves past a control sequence or a group.
func (s *scanner) skipToken() {
	if !s.next('\\') {
		s.skipBody()
		return
	}
	s.atIsLetter = true
	s.controlSequence()
	s.atIsLetter = false
}

// skipBody moves past a group of any length. One that is never closed is taken
// for half-typed and hides nothing.
func (s *scanner) skipBody() {
	if !s.next('{') {
		return
	}
	limit := len(s.text)
	if s.unbalanced {
		limit = maxArgument
	}
	if _, ok := s.enclosedWithin('{', '}', limit); !ok {
		s.unbalanced = true
	}
}

// definition returns the reader of a command that takes a name and then the
// given number of groups, with optional arguments anywhere among them.
func definition(groups int) func(*scanner) {
	return func(s *scanner) {
		s.skipOptions()
		s.skipToken()
		for range groups {
			s.skipOptions()
			s.skipToken()
		}
	}
}

// skipDef moves past the name, parameter text and body of a \def.
func (s *scanner) skipDef() {
	s.skipToken()
	for s.pos < len(s.text) && s.peek() != '{' && s.peek() != '}' && !s.atParagraphEnd() {
		s.pos++
	}
	s.skipBody()
}

func (s *scanner) skipLet() {
	s.skipToken()
	s.accept('=')
	if s.next('\\') {
		s.skipToken()
	}
}

// declareVerbatim notes the name of a new verbatim environment.
func (s *scanner) declareVerbatim() {
	if name, ok := s.word(); ok {
		if s.ownVerbatim == nil {
			s.ownVerbatim = map[string]bool{}
		}
		s.ownVerbatim[name] = true
	}
}
