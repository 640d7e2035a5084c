package bstedit

import (
	"context"
	"slices"
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
	"bibls/internal/vm/builtin"
	"bibls/syntax/bst"
)

// stackText shows a stack on one line, with its top on the right.
func stackText(stack infer.Stack) string {
	const mostValues = 8
	var words []string
	if stack.Open || len(stack.Values) > mostValues {
		words = append(words, "…")
	}
	for _, v := range stack.Values[max(0, len(stack.Values)-mostValues):] {
		words = append(words, valueText(v))
	}
	text := "[" + strings.Join(words, " ") + "]"
	if stack.Uneven {
		text += " or another depth"
	}
	return text
}

// valueText shows a literal as it is written, and any other value by its type,
// behind the name of the field or variable that it comes from.
func valueText(v infer.Value) string {
	const longestLiteral = 20
	label := v.Label()
	switch {
	case label == "":
		return v.String()
	case v.Origin.Symbol != nil && v.Type != builtin.Quoted: // also a quoted name that an if$ has run
		return label + ":" + v.Type.String()
	case v.Origin.Kind == bst.String && len(label) > longestLiteral:
		return strings.ToValidUTF8(label[:longestLiteral-2], "") + `…"`
	}
	return label
}

// stackDoc shows what a token of a body finds on the stack and what it leaves.
func (s *style) stackDoc(n *bstscope.Node) ide.Doc {
	if n == nil || n.In == nil {
		return ide.Doc{}
	}
	return ide.Doc{}.Code("text", "stack before  "+stackText(s.inferred.Before(n))+"\nstack after   "+stackText(s.inferred.After(n)))
}

// hints shows each function's effect after its name, and the stack at the end of each line.
func hints(_ context.Context, r ide.Request) ([]ide.Hint, error) {
	s := styleOf(r)
	wanted := r.Snapshot.Settings(r.File.Path).Hints
	var all []ide.Hint
	for i, item := range s.itemsInSpan() {
		if item.Body() == nil {
			continue
		}
		f := s.DeclaredIn(i)[0]
		if wanted.Effects {
			effect := s.inferred.Effect(f)
			afterName := s.File.Start(i) + item.Groups[0].Span.End
			all = append(all, ide.Hint{Offset: afterName, Label: effect.String(), Tooltip: effectNote(f, effect).Plain})
		}
		if wanted.Stack {
			all = s.appendStackHints(all, f.Body)
		}
	}
	return slices.DeleteFunc(all, func(hint ide.Hint) bool { return !s.span.Touches(hint.Offset) }), nil
}

// appendStackHints adds a hint after the last token of each line in a block. For
// a line that ends by closing blocks, that is the stack with which the innermost
// one ends, which is what an author compares between the branches of an if$.
func (s *style) appendStackHints(hints []ide.Hint, body *bstscope.Node) []ide.Hint {
	lastLine := -1
	body.Walk(func(n *bstscope.Node) {
		if n.Kind == bst.Block {
			return
		}
		line := s.text.LineAt(n.Span.Start)
		if line == lastLine { // a later token of the line replaces the hint
			hints = hints[:len(hints)-1]
		}
		lastLine = line
		hints = append(hints, ide.Hint{Offset: s.endOfCode(line), Label: stackText(s.inferred.After(n))})
	})
	return hints
}

// endOfCode returns the end of a line, before any comment and white space.
func (s *style) endOfCode(line int) int {
	span := s.text.Line(line)
	if comment, ok := s.commentAt(span.End); ok {
		span.End = comment.Start
	}
	return span.Start + len(strings.TrimRight(s.text.Slice(span), " \t"))
}
