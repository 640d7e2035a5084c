package balance

import (
	"cmp"
	"slices"
	"strings"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
)

// A Cause is a function that changes the depth by the wrong amount.
type Cause struct {
	Function *bstscope.Symbol
	// Surplus is how many values it leaves too many. It is negative for too few.
	Surplus int
	// Roots and Controls are what it unbalances: functions that BibTeX starts, and
	// if$ and while$ tokens.
	Roots    []*bstscope.Symbol
	Controls []*bstscope.Node
	// Callers holds the functions that reach it.
	Callers map[*bstscope.Symbol]bool
}

// Bounds on the search, for styles with very many faults.
const (
	maxCauses      = 12
	maxEvaluations = 400_000
)

// Blame returns the causes for the roots that are out of balance and for the
// forks that may fail. A fork that is its own cause has none. Functions that are
// known to have an error are preferred.
func Blame(result *infer.Result, roots []*bstscope.Symbol, hasError map[*bstscope.Symbol]bool) []Cause {
	s := search{system: newSystem(result, roots), hasError: hasError, mayFail: map[*bstscope.Node]bool{}}
	for _, fork := range result.Forks {
		s.mayFail[fork.At] = s.mayFail[fork.At] || fork.MayFail
	}
	s.usualChange = usualChanges(s.functions)
	var causes []Cause
	for len(causes) < maxCauses {
		best, ok := s.best()
		if !ok {
			break
		}
		causes = append(causes, s.accept(best))
	}
	return causes
}

type search struct {
	*system
	hasError    map[*bstscope.Symbol]bool
	mayFail     map[*bstscope.Node]bool
	usualChange map[string]int // by the prefix of a name
	evaluations int
}

// A hypothesis is that a function should leave extra values more than it does.
type hypothesis struct {
	function *function
	extra    int
	fixed    []equation
	// likelihood, then size, ranks hypotheses that fix equally much.
	likelihood, size int
}

// matters reports whether a broken equation stands for a fault that would be reported.
func (s *search) matters(e equation) bool {
	return e.at == nil || s.mayFail[e.at] || s.hasError[e.symbol]
}

// best returns the hypothesis that fixes the most equations.
func (s *search) best() (best hypothesis, ok bool) {
	for _, f := range s.candidates() {
		affected := affectedBy(f)
		maxExtra := 2 // one wrong token seldom does more, unless it is a type error too
		if s.hasError[f.symbol] {
			maxExtra = 4
		}
		for extra := -maxExtra; extra <= maxExtra && s.evaluations < maxEvaluations; extra++ {
			if extra == 0 {
				continue
			}
			next := hypothesis{function: f, extra: extra, fixed: s.try(affected, extra)}
			if !slices.ContainsFunc(next.fixed, s.matters) {
				continue
			}
			s.rate(&next)
			if len(next.fixed) == 1 && next.fixed[0].at != nil && next.likelihood <= 0 {
				continue // the branch is as likely at fault as what it calls
			}
			order := cmp.Or(len(next.fixed)-len(best.fixed), next.likelihood-best.likelihood, next.size-best.size)
			if !ok || order > 0 {
				best, ok = next, true
			}
		}
	}
	return best, ok
}

// candidates returns the functions that hold a broken equation or are called from one that does.
func (s *search) candidates() (candidates []*function) {
	wanted := make([]bool, len(s.functions))
	for i, f := range slices.Backward(s.functions) {
		if f == nil {
			continue
		}
		wanted[i] = slices.ContainsFunc(f.broken, s.matters) ||
			slices.ContainsFunc(f.callers, func(caller *function) bool { return wanted[caller.symbol.Index] })
		if wanted[i] && f.change != 0 {
			candidates = append(candidates, f)
		}
	}
	return candidates
}

// affectedBy returns a function and all that reach it, callees first.
func affectedBy(f *function) []*function {
	affected := []*function{f}
	seen := map[*function]bool{}
	for i := 0; i < len(affected); i++ {
		for _, caller := range affected[i].callers {
			if !seen[caller] {
				seen[caller] = true
				affected = append(affected, caller)
			}
		}
	}
	slices.SortFunc(affected, func(a, b *function) int { return a.symbol.Index - b.symbol.Index })
	return affected
}

// try returns the equations that would be fixed if the first function left
// extra values more, or nil if that would break another.
func (s *search) try(affected []*function, extra int) (fixed []equation) {
	defer func() {
		for _, f := range affected {
			s.changes[f.symbol.Index] = f.change
		}
	}()
	var broken []equation
	for _, f := range affected {
		s.evaluations++
		s.changes[f.symbol.Index], broken = s.evaluate(f, extra, broken[:0])
		extra = 0
		if slices.ContainsFunc(broken, func(e equation) bool { return !slices.Contains(f.broken, e) }) {
			return nil
		}
		for _, e := range f.broken {
			if !slices.Contains(broken, e) {
				fixed = append(fixed, e)
			}
		}
	}
	return fixed
}

// rate weighs how unusual a function is as it stands against how it would be. An
// error in it counts most, then a change unlike that of functions with like names,
// then leaving several values.
func (s *search) rate(h *hypothesis) {
	symbol := h.function.symbol
	change := h.function.change.least()
	if s.hasError[symbol] {
		h.likelihood += 8
	}
	if usual, ok := s.usualChange[namePrefix(symbol)]; ok && change == usual {
		h.likelihood -= 2
	} else if ok && change+h.extra == usual {
		h.likelihood += 2
	}
	if change > 1 && h.extra < 0 {
		h.likelihood++
	} else if change+h.extra > 1 {
		h.likelihood--
	}
	if h.likelihood > 0 {
		// An unusual function makes its callers unusual, so the innermost is to blame.
		h.size = -symbol.Index
	} else {
		// With no other evidence, the longest function is the likeliest to hold a mistake.
		symbol.Body.Walk(func(*bstscope.Node) { h.size++ })
	}
}

// namePrefix returns the part of a name before its first dot, as in "format.title".
func namePrefix(symbol *bstscope.Symbol) string {
	if first, _, dotted := strings.Cut(symbol.Name, "."); dotted {
		return first
	}
	return ""
}

// usualChanges returns the change that the functions with one prefix make, where at
// least three and at least two thirds of them agree.
func usualChanges(functions []*function) map[string]int {
	type key struct {
		prefix string
		change changes
	}
	members, counts := map[string]int{}, map[key]int{}
	for _, f := range functions {
		if f != nil && f.change != 0 && namePrefix(f.symbol) != "" {
			members[namePrefix(f.symbol)]++
			counts[key{namePrefix(f.symbol), f.change}]++
		}
	}
	usualChange := map[string]int{}
	for h, count := range counts {
		if count >= 3 && 3*count >= 2*members[h.prefix] {
			usualChange[h.prefix] = h.change.least()
		}
	}
	return usualChange
}

// accept takes a hypothesis for true, so that the next cause is sought among the faults that remain.
func (s *search) accept(h hypothesis) Cause {
	c := Cause{Function: h.function.symbol, Surplus: -h.extra, Callers: map[*bstscope.Symbol]bool{}}
	for _, e := range h.fixed {
		if e.at == nil {
			c.Roots = append(c.Roots, e.symbol)
		} else {
			c.Controls = append(c.Controls, e.at)
		}
	}
	h.function.sum.constant = h.function.sum.constant.shift(h.extra)
	for _, f := range affectedBy(h.function) {
		f.change, f.broken = s.evaluate(f, 0, nil)
		s.changes[f.symbol.Index] = f.change
		c.Callers[f.symbol] = f != h.function
	}
	return c
}
