package bstedit

import (
	"context"
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/match"
	"bibls/syntax/bst"
)

func (s *style) outline() []ide.Symbol {
	var symbols []ide.Symbol
	for i := range s.File.All() {
		if symbol, ok := s.describeItem(i); ok {
			symbols = append(symbols, symbol)
		}
	}
	return symbols
}

// describeItem returns a command as the outline shows it.
func (s *style) describeItem(i int) (symbol ide.Symbol, ok bool) {
	item, declared := s.File.Item(i), s.DeclaredIn(i)
	switch {
	case !isCommand(item):
		return ide.Symbol{}, false
	case len(declared) > 0 && item.Name() != nil:
		return s.describe(declared[0]), true
	}
	span := s.itemSpan(i)
	symbol = ide.Symbol{Name: item.Kind.String(), Kind: ide.KindKeyword, Span: span, NameSpan: item.Keyword.Shift(span.Start)}
	if name := item.Name(); name != nil {
		symbol.Name += " " + item.Text[name.Span.Start:name.Span.End]
	}
	var names []string
	for _, child := range declared {
		if child.Name != "" {
			symbol.Children = append(symbol.Children, s.describe(child))
			names = append(names, s.spelling(child))
		}
	}
	if item.Kind != bst.Entry {
		symbol.Detail = strings.Join(names, " ")
	}
	return symbol, true
}

// describe returns a declared name as a symbol of the outline.
func (s *style) describe(declared *bstscope.Symbol) ide.Symbol {
	span := declared.Span
	if declared.Kind == bstscope.Function || declared.Kind == bstscope.Macro {
		span = s.itemSpan(declared.Item)
	}
	return ide.Symbol{Name: s.spelling(declared), Detail: s.detail(declared), Kind: kindOf(declared), Span: span, NameSpan: declared.Span}
}

// search returns the declared names that match a query best.
func search(_ context.Context, r ide.Request, query string, limit int) []ide.Symbol {
	type hit struct {
		symbol *bstscope.Symbol
		score  int
	}
	s := styleOf(r)
	wanted := match.NewQuery(query)
	best := match.NewBest(limit, func(a, b hit) int { return b.score - a.score })
	for _, symbol := range s.Declared() {
		if score, ok := wanted.Score(match.NewTarget(symbol.Name, "", "")); ok && symbol.Name != "" {
			best.Add(hit{symbol, score})
		}
	}
	var symbols []ide.Symbol
	for _, found := range best.Values {
		symbols = append(symbols, s.describe(found.symbol))
	}
	return symbols
}
