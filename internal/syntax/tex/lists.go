package tex

import (
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// list reads a braced list of names.
func (s *scanner) list(kind Kind) (Fact, bool) {
	if !s.accept('{') {
		return Fact{}, false
	}
	start := s.Offset
	if !s.closeList(kind != Cite && kind != Mention) {
		s.Offset = start
		return s.openList(kind), true
	}
	inside := syntax.Span{Start: start, End: s.Offset - 1}
	fact := Fact{Kind: kind, List: inside}
	switch kind {
	case Input: // one name, which may hold a comma
		fact.Names = s.split(inside, 0)
	case Cite:
		fact.Names = s.split(inside, ',')
		for i, key := range fact.Names {
			fact.Names[i] = withoutMergeMarks(key)
		}
	default:
		fact.Names = s.split(inside, ',')
	}
	return fact, true
}

// closeList moves past the brace that ends a list. A list of keys does not
// nest, so there an opening brace shows that the closing one is missing.
func (s *scanner) closeList(nests bool) bool {
	for depth := 0; s.Offset < len(s.Source) && !s.atParagraphEnd(); {
		switch c := s.Source[s.Offset]; {
		case c == '%' && s.hasComments():
			s.Offset = s.lineEnd()
			continue
		case c == '{':
			depth++
			if !nests || depth > 2 { // no real name nests deeper
				return false
			}
		case c == '}':
			depth--
			if depth < 0 {
				s.Offset++
				return true
			}
		}
		s.Offset++
	}
	return false
}

// OpenListEnd returns where a list of keys ends that starts at an offset and has no closing brace.
func OpenListEnd(text string, offset int) int {
	s := scanner{Lexer: Lexer{Source: text, Offset: offset, Categories: &UsualCategories}}
	return s.openList(Cite).List.End
}

// openList reads a half-typed list, as far as it looks like one.
func (s *scanner) openList(kind Kind) Fact {
	fact := Fact{Kind: kind, Open: true, List: syntax.Span{Start: s.Offset}}
	for {
		for scan.IsSpace(s.peek()) && !s.atParagraphEnd() {
			s.Offset++
		}
		start := s.Offset
		for s.Offset < len(s.Source) && !strings.ContainsRune(" \t\r\n,{}\\%", rune(s.peek())) {
			s.Offset++
		}
		if s.Offset > start {
			fact.Names = append(fact.Names, s.name(start, s.Offset))
		}
		if s.peek() != ',' {
			fact.List.End = s.Offset
			return fact
		}
		s.Offset++
	}
}

// options reads an optional argument as a list.
func (s *scanner) options() []Name {
	inside, _ := s.enclosed('[', ']')
	return s.split(inside, ',')
}

// split cuts a span at comments and at separators outside braces and brackets.
// It trims the parts and drops the empty ones.
func (s *scanner) split(span syntax.Span, separator byte) []Name {
	var names []Name
	start, depth := span.Start, 0
	flush := func(end int) {
		if name := s.name(start, end); name.Text != "" {
			names = append(names, name)
		}
	}
	for i := span.Start; i < span.End; i++ {
		switch c := s.Source[i]; {
		case c == '{' || c == '[':
			depth++
		case c == '}' || c == ']':
			depth--
		case c == separator && depth <= 0:
			flush(i)
			start = i + 1
		case c == '%' && s.hasComments() && depth <= 0:
			flush(i)
			for i < span.End && !scan.IsLineEnd(s.Source[i]) {
				i++
			}
			start = i
		}
	}
	flush(span.End)
	return names
}

// name returns a stretch of the text without the blanks and quotes around it.
func (s *scanner) name(start, end int) Name {
	for start < end && scan.IsSpace(s.Source[start]) {
		start++
	}
	for start < end && scan.IsSpace(s.Source[end-1]) {
		end--
	}
	if end-start >= 2 && s.Source[start] == '"' && s.Source[end-1] == '"' {
		start, end = start+1, end-1
	}
	return Name{s.Source[start:end], syntax.Span{Start: start, End: end}}
}

// withoutMergeMarks strips what natbib's merge option and mciteplus allow
// before a key, as in *[see][, p. 3]key.
func withoutMergeMarks(key Name) Name {
	rest := strings.TrimPrefix(key.Text, "*")
	for strings.HasPrefix(rest, "[") {
		_, rest, _ = strings.Cut(rest, "]")
	}
	if rest == "" {
		return key
	}
	key.Span.Start += len(key.Text) - len(rest)
	key.Text = rest
	return key
}
