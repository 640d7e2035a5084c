package bstedit

import (
	"slices"

	"bibls/internal/analysis/ide"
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
		first := s.lineOf(span.Start)
		if first < s.lineOf(span.End) && !lineTaken[first] {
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
		if isCommand(item) {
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
