package bstedit

import (
	"slices"

	"bibls/internal/analysis/ide"
	"bibls/internal/vm/builtin"
	"bibls/syntax"
	"bibls/syntax/bst"
)

// folds returns each command, each block inside a body, each run of comment
// lines, and each run of macros.
func (s *style) folds() []ide.Fold {
	var folds []ide.Fold
	lineTaken := map[int]bool{}
	add := func(span syntax.Span, comment bool) {
		// Editors fold by lines, and show one fold for each first line.
		if first := s.lineOf(span.Start); first < s.lineOf(span.End) && !lineTaken[first] {
			lineTaken[first] = true
			folds = append(folds, ide.Fold{Span: span, Comment: comment})
		}
	}
	macrosEnd := 0
	for i, item := range s.File.All() {
		if item.Kind == bst.Macro && i >= macrosEnd {
			macrosEnd = s.endOfMacros(i)
			add(syntax.Span{Start: s.File.Start(i), End: s.itemSpan(macrosEnd - 1).End}, false)
		}
		if item.Kind >= bst.Entry {
			add(s.itemSpan(i), false)
		}
		for _, block := range foldableBlocks(item) {
			add(block.Shift(s.File.Start(i)), false)
		}
		for _, run := range s.commentRuns(i) {
			add(run, true)
		}
	}
	slices.SortFunc(folds, func(a, b ide.Fold) int { return a.Span.Start - b.Span.Start })
	return folds
}

// endOfMacros returns the item after the run of macros that starts at item i.
// A comment ends the run.
func (s *style) endOfMacros(i int) (end int) {
	for ; i < s.File.Len(); i++ {
		switch item := s.File.Item(i); {
		case item.Kind == bst.Macro:
			end = i + 1
		case item.Kind != bst.Trivia || len(item.Comments) > 0:
			return end
		}
	}
	return end
}

func foldableBlocks(item *bst.Item) []syntax.Span {
	var blocks []syntax.Span
	if item.Kind == bst.Entry {
		for _, group := range item.Groups {
			blocks = append(blocks, group.Span)
		}
	}
	for token := range tokensOf(item) {
		if token.Kind == bst.Block && !token.Unclosed {
			blocks = append(blocks, token.Span)
		}
	}
	return blocks
}

// selections returns what lies around the cursor, from a name or the text of a
// string out to the whole file.
func (s *style) selections() []syntax.Span {
	spans := []syntax.Span{{End: s.text.Len()}}
	narrow := func(span syntax.Span) {
		outer := spans[len(spans)-1]
		if span != outer && span.Len() > 0 && span.Touches(s.cursor) && outer.Start <= span.Start && span.End <= outer.End {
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
		narrow(phraseAround(tokens, i).Shift(start))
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

// phraseAround returns the span of the if$, while$ or := that token i is, or is a
// function operand of, together with those operands. Otherwise it is the token's.
func phraseAround(tokens []bst.Token, i int) syntax.Span {
	for end := i; end < min(i+3, len(tokens)); end++ {
		if tokens[end].Kind != bst.Name {
			continue
		}
		first := end
		for first > max(0, end-codeOperands(tokens[end].Text)) && (tokens[first-1].Kind == bst.Block || tokens[first-1].Kind == bst.Quoted) {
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
