package bstedit

import (
	"context"
	"slices"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/source"
	"bibls/internal/vm/builtin"
	"bibls/syntax"
)

// definition leads to a name's declaration, and from call.type$ to every
// function that it can run.
func (s *style) definition() []source.Location {
	symbol, _ := s.SymbolAt(s.cursor)
	if symbol == nil {
		return nil
	}
	var places []source.Location
	for _, target := range s.targets(symbol) {
		places = append(places, source.Location{File: s.source, Span: target.Span})
	}
	return places
}

// targets returns the declared symbols that a name leads to.
func (s *style) targets(symbol *bstscope.Symbol) []*bstscope.Symbol {
	switch {
	case symbol == s.builtin(builtin.CallType):
		return slices.DeleteFunc(slices.Clone(s.Declared()), func(f *bstscope.Symbol) bool { return !formatsEntries(f) })
	case symbol.Predefined():
		return nil
	}
	return []*bstscope.Symbol{symbol}
}

// formatsEntries reports whether call.type$ is meant to run the function.
func formatsEntries(f *bstscope.Symbol) bool {
	return f.EntryType || f.Kind == bstscope.Function && f.Name == bstscope.DefaultType
}

func occurrences(_ context.Context, r ide.Request, _ bool) ([]ide.Occurrence, error) {
	s := styleOf(r)
	symbol, _ := s.SymbolAt(s.cursor)
	if symbol == nil {
		return nil, nil
	}
	var all []ide.Occurrence
	add := func(span syntax.Span, role ide.Role) {
		all = append(all, ide.Occurrence{Location: source.Location{File: s.source, Span: span}, Role: role})
	}
	if !symbol.Predefined() {
		add(symbol.Span, ide.Declaration)
	}
	for _, use := range symbol.Uses {
		if use.IsAssigned() {
			add(use.NameSpan(), ide.Assignment)
		} else {
			add(use.NameSpan(), ide.Use)
		}
	}
	return all, nil
}
