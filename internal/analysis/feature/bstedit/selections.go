package bstedit

import (
	"slices"

	"bibls/internal/vm/builtin"
	"bibls/syntax"
	"bibls/syntax/bst"
)

// selections returns what lies around the cursor, from a name or the text of a
// string out to the whole file.
func (s *style) selections() []syntax.Span {
	spans := []syntax.Span{{End: s.text.Len()}}
	narrow := func(span syntax.Span) {
		outer := spans[len(spans)-1]
		isNarrower := span != outer && outer.Touches(span.Start) && outer.Touches(span.End)
		if isNarrower && span.Len() > 0 && span.Touches(s.cursor) {
			spans = append(spans, span)
		}
	}
	if i := s.itemAtCursor(); i >= 0 {
		item, start := s.File.Item(i), s.File.Start(i)
		if item.Kind != bst.Trivia {
			if comment, ok := s.commentAbove(i); ok {
				narrow(syntax.Span{Start: comment.Start, End: s.itemSpan(i).End})
			}
			narrow(s.itemSpan(i))
		}
		narrow(item.Keyword.Shift(start))
		s.narrowToToken(item.Groups, start, narrow)
		for _, run := range s.commentRuns(i) {
			narrow(run)
		}
		for _, comment := range item.Comments {
			narrow(comment.Shift(start))
		}
	}
	slices.Reverse(spans)
	return spans
}

// narrowToToken descends through the tokens of an item that starts at start.
func (s *style) narrowToToken(tokens []bst.Token, start int, narrow func(syntax.Span)) {
	for i := range slices.Backward(tokens) {
		token := &tokens[i]
		span := token.Span.Shift(start)
		if !span.Touches(s.cursor) {
			continue
		}
		narrow(constructAround(tokens, i).Shift(start))
		narrow(span)
		switch {
		case token.Kind == bst.Quoted:
			narrow(syntax.Span{Start: span.Start + 1, End: span.End})
		case token.Kind == bst.String:
			narrow(syntax.Span{Start: span.Start + 1, End: span.Start + 1 + len(token.Text)})
		case len(token.Body) > 0:
			narrow(syntax.Span{Start: token.Body[0].Span.Start, End: token.Body[len(token.Body)-1].Span.End}.Shift(start))
			s.narrowToToken(token.Body, start, narrow)
		}
		return
	}
}

// constructAround returns the span of an if$, while$ or := together with the blocks and
// quoted names that it takes, if token i is one of them. Otherwise it is the token's span.
func constructAround(tokens []bst.Token, i int) syntax.Span {
	const mostOperands = 2
	isCode := func(t bst.Token) bool { return t.Kind == bst.Block || t.Kind == bst.Quoted }
	for end := i; end <= i+mostOperands && end < len(tokens); end++ {
		if tokens[end].Kind != bst.Name {
			continue
		}
		first := end
		for first > max(0, end-codeOperands(tokens[end].Text)) && isCode(tokens[first-1]) {
			first--
		}
		if first <= i {
			return syntax.Span{Start: tokens[first].Span.Start, End: tokens[end].Span.End}
		}
	}
	return tokens[i].Span
}

// codeOperands counts the operands of a built-in that are blocks or quoted names.
func codeOperands(name string) (count int) {
	if f := builtin.Lookup(name); f != nil {
		for _, operand := range f.In {
			if operand.Type == builtin.Quoted {
				count++
			}
		}
	}
	return count
}
