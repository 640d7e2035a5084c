package infer

import (
	"cmp"
	"slices"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer/logic"
	"bibls/internal/vm/builtin"
)

// A path is the state of a run under a guard.
type path struct {
	guard logic.Formula
	stack []*value
	taken int // how many inputs have been brought onto the stack
	// floor is the least depth that the run is sure to have reached.
	floor int
	// unknown says why the depth is unknown, if it is.
	unknown *unknownDepth
	// ruledOut holds, for each input, the types that would have failed by now.
	ruledOut [maxInputs]builtin.Type
	known    []binding // the oldest first
	forks    []side    // the uneven branches that the path has taken
	// failed is set while a token runs, if it is given a wrong type on this path.
	failed *Mismatch
}

// A binding is the value of a variable, if no code since may have changed it.
type binding struct {
	variable *bstscope.Symbol
	value    *value
}

// A side is the branch that a path took at a fork.
type side struct {
	fork  *Fork
	first bool
}

// An unknownDepth is the reason why a depth is unknown.
type unknownDepth struct {
	at     *bstscope.Node
	reason string
}

func (p *path) depth() int { return len(p.stack) - p.taken }

func (p *path) push(v *value) { p.stack = append(p.stack, v) }

func (p *path) clone() *path {
	c := *p
	c.stack = append(make([]*value, 0, len(p.stack)+4), p.stack...) // with room for the next pushes
	c.known = slices.Clone(p.known)
	return &c
}

func (p *path) forgetDepth(why *unknownDepth) {
	p.unknown = cmp.Or(p.unknown, why)
	p.stack, p.known, p.forks = p.stack[:0], nil, nil
}

// types returns the types that v can have on this path.
func (p *path) types(v *value) builtin.Type {
	types := v.types
	for i := 0; v.inputs>>i != 0; i++ {
		if v.mayBeInput(i) {
			types |= builtin.Any &^ p.ruledOut[i]
		}
	}
	return types
}

func (p *path) lookup(variable *bstscope.Symbol) *value {
	for _, b := range p.known {
		if b.variable == variable {
			return b.value
		}
	}
	return nil
}

func (p *path) bind(variable *bstscope.Symbol, v *value) {
	const remembered = 24 // each if$ copies the list, so it is kept short
	p.known = slices.DeleteFunc(p.known, func(b binding) bool { return b.variable == variable })
	p.known = append(p.known[max(len(p.known)-remembered, 0):], binding{variable, v})
}

func (f *frame) forget(p *path, changed variables) {
	p.known = slices.DeleteFunc(p.known, func(b binding) bool { return changed.has(f.number[b.variable.Index]) })
}

func markMayFail(forks []side) {
	for _, s := range forks {
		s.fork.MayFail = true
	}
}

func (f *frame) pop(p *path) *value {
	if len(p.stack) == 0 {
		f.takeInput(p)
	}
	v := p.stack[len(p.stack)-1]
	p.stack = p.stack[:len(p.stack)-1]
	f.lowest = min(f.lowest, p.depth())
	if p.unknown == nil {
		p.floor = min(p.floor, p.depth())
	}
	return v
}

// takeInput puts the caller's next value under the stack.
func (f *frame) takeInput(p *path) {
	if p.unknown == nil && p.taken == maxInputs {
		p.unknown = &unknownDepth{f.current, "takes too many values to follow"}
	}
	if p.unknown != nil {
		p.stack = slices.Insert(p.stack, 0, f.alloc(value{types: builtin.Any, test: f.newAtom()}))
		return
	}
	if p.taken == len(f.inputs) {
		v := value{inputs: 1 << p.taken}
		v.missing, v.test = f.atomsOf(logic.Atom(2 * p.taken))
		f.inputs = append(f.inputs, input{value: f.alloc(v), firstPop: f.current})
	}
	p.stack = slices.Insert(p.stack, 0, f.inputs[p.taken].value)
	p.taken++
}

// join merges the paths that have the same shape. If there are just two, cond may
// tell them apart more simply than their guards do; otherwise it is False.
func (f *frame) join(paths []*path, cond logic.Formula) []*path {
	if len(paths) < 2 {
		return paths
	}
	if len(paths) > 2 {
		cond = logic.False
	}
	anyUnknown := slices.ContainsFunc(paths, func(p *path) bool { return p.unknown != nil })
	joined := paths[:0]
	for _, p := range paths {
		if i := slices.IndexFunc(joined, func(q *path) bool { return anyUnknown || sameShape(p, q) }); i >= 0 {
			f.merge(joined[i], p, cond)
		} else {
			joined = append(joined, p)
		}
	}
	if len(joined) > maxPaths {
		for _, p := range joined {
			markMayFail(p.forks)
		}
		joined[0].forgetDepth(&unknownDepth{f.current, "has too many uneven branches to follow"})
		return f.join(joined, logic.False)
	}
	return joined
}

// sameShape reports whether two paths have one depth and no different function
// literals in one slot, which a later if$ could not run.
func sameShape(a, b *path) bool {
	if a.depth() != b.depth() {
		return false
	}
	for i := 1; i <= min(len(a.stack), len(b.stack)); i++ {
		if x, y := a.stack[len(a.stack)-i].code(), b.stack[len(b.stack)-i].code(); x != nil && y != nil && x != y {
			return false
		}
	}
	return true
}

// merge makes a stand for both a and b.
func (f *frame) merge(a, b *path, cond logic.Formula) {
	if cond == logic.False {
		cond = a.guard
	}
	a.unknown = cmp.Or(a.unknown, b.unknown)
	if a.unknown != nil {
		common := min(len(a.stack), len(b.stack))
		a.stack, b.stack = a.stack[len(a.stack)-common:], b.stack[len(b.stack)-common:]
		a.taken = max(a.taken, b.taken)
		a.forks, b.forks = nil, nil
	}
	for len(a.stack) < len(b.stack) {
		f.takeInput(a)
	}
	for len(b.stack) < len(a.stack) {
		f.takeInput(b)
	}
	for i := range a.stack {
		a.stack[i] = f.either(cond, a.stack[i], b.stack[i])
	}
	for i := range a.ruledOut {
		a.ruledOut[i] &= b.ruledOut[i]
	}
	known := a.known[:0]
	for _, bound := range a.known {
		// A merged string is seldom tested again, and there are many.
		if other := b.lookup(bound.variable); other == bound.value || other != nil && other.types == builtin.Integer {
			known = append(known, binding{bound.variable, f.either(cond, bound.value, other)})
		}
	}
	a.known = known
	a.guard = f.logic.Or(a.guard, b.guard)
	a.floor = max(a.floor, b.floor)
	if len(a.forks)+len(b.forks) > 0 {
		// A fork whose two sides have met again does no harm.
		both := union(a.forks, b.forks)
		a.forks = slices.DeleteFunc(slices.Clone(both), func(s side) bool { return slices.Contains(both, side{s.fork, !s.first}) })
	}
}

// depths returns the distinct depths of paths, in order.
func depths(paths []*path) []int {
	all := make([]int, len(paths))
	for i, p := range paths {
		all[i] = p.depth()
	}
	slices.Sort(all)
	return slices.Compact(all)
}
