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
	_, inComment := s.commentAt(s.cursor)
	if node == nil || node.In == nil || inComment {
		return nil
	}
	if operands := s.operands(node); len(operands) > 0 {
		return s.signatureOf(node.Symbol, operands, len(operands)-1)
	}
	above := 0 // how many values lie on the one at the cursor
	for call := s.nodeAfterCursor(node); call != nil && above >= 0; call = call.Neighbour(1) {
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

// nodeAfterCursor returns the node that runs next, given the node at the cursor. It may be nil.
func (s *style) nodeAfterCursor(node *bstscope.Node) *bstscope.Node {
	if len(node.Body) == 0 || !insideBraces(node.Span, node.Unclosed, s.cursor) {
		return node.Neighbour(1)
	}
	for i := range node.Body {
		if node.Body[i].Span.Start > s.cursor {
			return &node.Body[i]
		}
	}
	return nil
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
	if article, ok := referenceArticle(symbol); ok {
		return ide.Doc{}.Prose(article.Summary)
	}
	return s.docComment(symbol)
}
