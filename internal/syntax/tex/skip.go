package tex

import (
	"strings"

	"bibls/internal/syntax/lazy"
)

var rootComment = lazy.Regexp(`(?i)^%\s*!\s*TeX\s+root\s*=`)

// comment moves to the end of a comment, which may name the main file.
func (s *scanner) comment() {
	s.start, s.Offset = s.Offset, s.lineEnd()
	line := s.Source[s.start:s.Offset]
	if !strings.Contains(line, "!") {
		return
	}
	if prefix := rootComment().FindString(line); prefix != "" {
		if name := s.name(s.start+len(prefix), s.Offset); name.Text != "" {
			s.current = ""
			s.add(Fact{Kind: Root, List: name.Span, Names: []Name{name}})
		}
	}
}

// skipEnvironment moves past the end of a verbatim environment.
func (s *scanner) skipEnvironment(name string) {
	end := `\end{` + name + `}`
	if i := strings.Index(s.Source[s.Offset:], end); i >= 0 {
		s.Offset += i + len(end)
	} else {
		s.Offset = len(s.Source)
	}
}

// skipFalseBranch moves past the \else or \fi that belongs to an \iffalse.
func (s *scanner) skipFalseBranch() {
	facts := len(s.file.Facts)
	for depth := 0; depth >= 0 && s.nextCommand(); {
		switch {
		case s.current == "fi", s.current == "else" && depth == 0:
			depth--
		case s.current == "newif":
			s.skipToken()
		// Macros such as \ifthenelse take braced arguments and have no \fi.
		case strings.HasPrefix(s.current, "if") && s.current != "iff" && s.peek() != '{':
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
	usual := s.Categories
	s.Categories = &PackageCategories
	s.controlSequence()
	s.Categories = usual
}

// skipBody moves past a group of any length. One that is never closed is taken
// for half-typed and hides nothing.
func (s *scanner) skipBody() {
	if !s.next('{') {
		return
	}
	limit := len(s.Source)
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
	for s.Offset < len(s.Source) && s.peek() != '{' && s.peek() != '}' && !s.atParagraphEnd() {
		s.Offset++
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
