// Package bstedit gives an editor its features for styles: hovers, hints,
// completion, navigation, rename and the structure of the text.
//
// It keeps no state. Every feature reads three things that are worked out once
// for each version of a file, and shared with the checker: the syntax tree, the
// resolved names (package bstscope), and the stack effects (package infer). All
// three tolerate errors, so the features work in half-typed text.
package bstedit

import (
	"context"
	"iter"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
	"bibls/internal/analysis/model/source"
	"bibls/internal/vm/builtin"
	"bibls/syntax"
	"bibls/syntax/bst"
)

// Editor holds the editing features for .bst files.
var Editor = ide.Editor{
	Hover:         feature((*style).hover),
	Complete:      feature((*style).complete),
	Signature:     feature((*style).signature),
	Definition:    feature((*style).definition),
	Occurrences:   occurrences,
	PrepareRename: prepareRename,
	Rename:        rename,
	Outline:       feature((*style).outline),
	Search:        search,
	Folds:         feature((*style).folds),
	Selections:    feature((*style).selections),
	Tokens:        feature((*style).tokens),
	Hints:         hints,
	Callable:      feature((*style).callable),
	Callers:       feature((*style).callers),
	Callees:       feature((*style).callees),
}

// feature adapts a method that is quick and cannot fail, and so needs no context.
func feature[T any](answer func(*style) T) ide.Feature[T] {
	return func(_ context.Context, r ide.Request) (T, error) { return answer(styleOf(r)), nil }
}

// A style is the analysed file of one request.
type style struct {
	*bstscope.Scope
	inferred *infer.Result
	source   *source.File
	text     *syntax.Text
	span     syntax.Span // that the request is about
	cursor   int
}

func styleOf(r ide.Request) *style {
	inferred := infer.Of(r.File, r.Snapshot.Project(r.File).Engine.Kind)
	return &style{Scope: inferred.Scope, inferred: inferred, source: r.File, text: r.File.Text, span: r.Span, cursor: r.Offset()}
}

func (s *style) builtin(id builtin.ID) *bstscope.Symbol { return s.Lookup(id.String()) }

// lineOf returns the line of an offset, counted from 1.
func (s *style) lineOf(offset int) int { return s.text.LineAt(offset) + 1 }

// lineAround returns the line that holds an offset.
func (s *style) lineAround(offset int) syntax.Span { return s.text.Line(s.text.LineAt(offset)) }

// isCommand tells commands from white space, comments and junk.
func isCommand(item *bst.Item) bool { return item.Kind >= bst.Entry }

func (s *style) itemSpan(i int) syntax.Span {
	return syntax.Span{Start: s.File.Start(i), End: s.File.Start(i + 1)}
}

// itemAtCursor returns the item that the cursor touches, or -1 in an empty file.
// At the end of a command it is that command, not the white space after it.
func (s *style) itemAtCursor() int {
	i := s.File.IndexAt(s.cursor)
	if i > 0 && s.File.Item(i).Kind == bst.Trivia && s.File.Start(i) == s.cursor {
		return i - 1
	}
	return i
}

// itemsInSpan yields the items that meet the request's span.
func (s *style) itemsInSpan() iter.Seq2[int, *bst.Item] {
	return func(yield func(int, *bst.Item) bool) {
		last := s.File.IndexAt(s.span.End)
		for i := max(s.File.IndexAt(s.span.Start), 0); i <= last; i++ {
			if !yield(i, s.File.Item(i)) {
				return
			}
		}
	}
}

// spelling returns a symbol's name as its declaration writes it.
func (s *style) spelling(symbol *bstscope.Symbol) string {
	if symbol.Predefined() {
		return symbol.Name
	}
	return s.text.Slice(symbol.Span)
}

// detail says in a few words what a symbol is: a function's effect, a macro's
// text, or else its kind.
func (s *style) detail(symbol *bstscope.Symbol) string {
	switch {
	case symbol.Builtin != nil:
		return symbol.Builtin.Effect()
	case symbol.Body != nil:
		return s.inferred.Effect(symbol).String()
	case symbol.Kind == bstscope.Macro:
		if groups := s.File.Item(symbol.Item).Groups; len(groups) == 2 && len(groups[1].Body) > 0 {
			return `"` + groups[1].Body[0].Text + `"`
		}
	}
	return symbol.Kind.String()
}

func kindOf(symbol *bstscope.Symbol) ide.Kind {
	switch {
	case symbol.EntryType:
		return ide.KindType
	case symbol.Kind == bstscope.Function:
		return ide.KindFunction
	case symbol.Kind == bstscope.Builtin:
		return ide.KindBuiltin
	case symbol.Kind == bstscope.Field:
		return ide.KindField
	case symbol.Kind == bstscope.Macro:
		return ide.KindString
	}
	return ide.KindVariable
}

// tokensOf yields the tokens inside an item's groups, at every depth.
func tokensOf(item *bst.Item) iter.Seq[*bst.Token] {
	return func(yield func(*bst.Token) bool) {
		for i := range item.Groups {
			for token := range item.Groups[i].Walk() {
				if !yield(token) {
					return
				}
			}
		}
	}
}
