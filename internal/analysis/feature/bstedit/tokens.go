package bstedit

import (
	"slices"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/vm/builtin"
	"bibls/syntax"
	"bibls/syntax/bst"
)

// tokens returns the semantic tokens in the request's span. An undefined name has none.
func (s *style) tokens() []ide.Token {
	var tokens []ide.Token
	add := func(span syntax.Span, tokenType ide.TokenType, modifiers ide.TokenModifiers) {
		if span.Len() > 0 && span.Meets(s.span) {
			tokens = append(tokens, ide.Token{Span: span, Type: tokenType, Modifiers: modifiers})
		}
	}
	addName := func(span syntax.Span, symbol *bstscope.Symbol, modifiers ide.TokenModifiers) {
		if symbol != nil && symbol.Name != "" {
			tokenType, inherent := tokenTypeOf(symbol)
			add(span, tokenType, inherent|modifiers)
		}
	}
	for i, item := range s.itemsInSpan() {
		start := s.File.Start(i)
		add(item.Keyword.Shift(start), ide.TokenKeyword, 0)
		for _, comment := range item.Comments {
			add(comment.Shift(start), ide.TokenComment, 0)
		}
		for token := range tokensOf(item) {
			if tokenType, ok := literalTypes[token.Kind]; ok {
				add(token.Span.Shift(start), tokenType, 0)
			}
		}
		for _, symbol := range s.DeclaredIn(i) {
			addName(symbol.Span, symbol, ide.Declared)
			symbol.Body.Walk(func(n *bstscope.Node) {
				if n.IsAssigned() {
					addName(n.Span, n.Symbol, ide.Modified)
				} else {
					addName(n.Span, n.Symbol, 0)
				}
			})
		}
		if run := s.runAt(i); run != nil {
			addName(run.Target.Span, run.Target.Symbol, 0)
		}
	}
	slices.SortFunc(tokens, func(a, b ide.Token) int { return a.Span.Start - b.Span.Start })
	return tokens
}

var literalTypes = map[bst.TokenKind]ide.TokenType{bst.String: ide.TokenString, bst.Integer: ide.TokenNumber}

// tokenTypeOf returns the token type of a name, and the modifiers that it has wherever it stands.
func tokenTypeOf(symbol *bstscope.Symbol) (ide.TokenType, ide.TokenModifiers) {
	var modifiers ide.TokenModifiers
	if symbol.Predefined() {
		modifiers = ide.BuiltIn
	}
	switch f := symbol.Builtin; {
	case f != nil && (f.ID == builtin.If || f.ID == builtin.While):
		return ide.TokenKeyword, 0
	case f != nil && f.ID <= builtin.Assign: // the operators come first in the table
		return ide.TokenOperator, 0
	case symbol.Kind == bstscope.Field:
		return ide.TokenField, modifiers | ide.ReadOnly
	case symbol.Kind == bstscope.Macro:
		return ide.TokenMacro, 0
	case symbol.Kind.IsVariable():
		return ide.TokenVariable, modifiers
	case symbol.EntryType:
		return ide.TokenEntryType, 0
	}
	return ide.TokenFunction, modifiers
}
