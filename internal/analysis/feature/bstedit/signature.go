package bstedit

import (
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/bstscope"
	"bibls/syntax"
	"bibls/syntax/bst"
)

// signature describes the call under the cursor or, since operands come before
// their call, the call further on that takes the value at the cursor.
func (s *style) signature() *ide.Signature {
	node := s.NodeAt(s.cursor)
	if _, inComment := s.commentAt(s.cursor); node == nil || node.In == nil || inComment {
		return nil
	}
	if operands := s.operands(node); len(operands) > 0 {
		return s.signatureOf(node.Symbol, operands, len(operands)-1)
	}
	next := following(node)
	if node.Kind == bst.Block && inside(node, s.cursor) && len(node.Body) > 0 {
		next = node.Body[firstAfter(node, s.cursor):]
	}
	above := 0 // how many values lie on the one at the cursor
	for i := 0; i < len(next) && above >= 0; i++ {
		call := &next[i]
		if operands := s.operands(call); len(operands) > above {
			return s.signatureOf(call.Symbol, operands, len(operands)-1-above)
		}
		before, after := s.inferred.Before(call), s.inferred.After(call)
		if before.Open != after.Open || after.Uneven {
			break
		}
		above += len(after.Values) - len(before.Values)
	}
	return nil
}

// inside reports whether an offset lies between the delimiters of a block or a string.
func inside(n *bstscope.Node, offset int) bool {
	return n.Span.Start < offset && (offset < n.Span.End || offset == n.Span.End && n.Unclosed)
}

// operands returns what a node pops, as its effect writes it.
func (s *style) operands(n *bstscope.Node) []string {
	var words []string
	switch {
	case n.Kind != bst.Name || n.Symbol == nil:
	case n.Symbol.Builtin != nil:
		for _, operand := range n.Symbol.Builtin.In {
			words = append(words, operand.String())
		}
	case n.Symbol.Body != nil:
		for _, value := range s.inferred.Effect(n.Symbol).In {
			words = append(words, value.String())
		}
	}
	return words
}

func (s *style) signatureOf(callee *bstscope.Symbol, operands []string, active int) *ide.Signature {
	name := s.spelling(callee)
	signature := &ide.Signature{Label: name + " " + s.detail(callee), Doc: s.summary(callee), Active: active}
	end := len(name)
	for _, operand := range operands {
		start := end + strings.Index(signature.Label[end:], operand)
		end = start + len(operand)
		signature.Parameters = append(signature.Parameters, syntax.Span{Start: start, End: end})
	}
	return signature
}

// summary returns the short documentation of a name.
func (s *style) summary(symbol *bstscope.Symbol) ide.Doc {
	if article, ok := articleOn(symbol); ok {
		return ide.Doc{}.Prose(article.Summary)
	}
	return s.commentOn(symbol)
}
