package bstedit

import (
	"maps"
	"slices"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/vm/builtin"
	"bibls/syntax"
	"bibls/syntax/bst"
)

// The call hierarchy links items: functions, and the commands that run them.
// A quoted function counts as called, and call.type$ calls every entry type.

func (s *style) callable() *ide.Symbol {
	item := s.callableItem()
	if item < 0 {
		return nil
	}
	symbol, _ := s.describeItem(item)
	return &symbol
}

// callableItem returns the item of the function that the cursor names, or else
// the function or running command that the cursor is in, or -1.
func (s *style) callableItem() int {
	if symbol, _ := s.SymbolAt(s.cursor); symbol != nil && symbol.Kind == bstscope.Function && symbol.Name != "" {
		return symbol.Item
	}
	if f := s.FunctionAt(s.cursor); f != nil && f.Name != "" {
		return f.Item
	}
	if run := s.runAt(s.File.IndexAt(s.cursor)); run != nil {
		return run.Item
	}
	return -1
}

// runAt returns the EXECUTE, ITERATE or REVERSE at an item, or nil.
func (s *style) runAt(item int) *bstscope.Run {
	if i := slices.IndexFunc(s.Runs, func(run bstscope.Run) bool { return run.Item == item }); i >= 0 {
		return &s.Runs[i]
	}
	return nil
}

func (s *style) callers() []ide.Call {
	item := s.callableItem()
	if item < 0 || s.File.Item(item).Kind != bst.Function {
		return nil
	}
	f := s.DeclaredIn(item)[0]
	uses := f.Uses
	if formatsEntries(f) {
		uses = slices.Concat(uses, s.builtin(builtin.CallType).Uses)
	}
	sites := map[int][]syntax.Span{}
	for _, use := range uses {
		caller := s.File.IndexAt(use.Span.Start)
		sites[caller] = append(sites[caller], use.NameSpan())
	}
	return s.calls(slices.Sorted(maps.Keys(sites)), sites)
}

func (s *style) callees() []ide.Call {
	var order []int
	sites := map[int][]syntax.Span{}
	visit := func(n *bstscope.Node) {
		if n.Symbol == nil {
			return
		}
		for _, callee := range s.targets(n.Symbol) {
			if callee.Kind != bstscope.Function {
				continue
			}
			if sites[callee.Item] == nil {
				order = append(order, callee.Item)
			}
			sites[callee.Item] = append(sites[callee.Item], n.NameSpan())
		}
	}
	item := s.callableItem()
	if run := s.runAt(item); run != nil {
		visit(run.Target)
	} else if item >= 0 {
		s.DeclaredIn(item)[0].Body.Walk(visit)
	}
	return s.calls(order, sites)
}

// calls pairs each item with the places of its calls.
func (s *style) calls(items []int, sites map[int][]syntax.Span) []ide.Call {
	var calls []ide.Call
	for _, item := range items {
		if other, ok := s.describeItem(item); ok {
			calls = append(calls, ide.Call{Other: other, Sites: sites[item]})
		}
	}
	return calls
}
