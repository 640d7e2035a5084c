package bstcheck

import (
	"slices"

	"bibls/internal/analysis/feature/bstcheck/balance"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
	"bibls/internal/vm/builtin"
)

// stackFaults lists the mistakes in a style's use of the stack. One mistake often
// shows as faults of both type and depth, and in many functions, so they are
// traced to their causes together, and each is listed once.
type stackFaults struct {
	types []typeFault
	// unrun holds the second of each two function literals that nothing runs.
	unrun []*bstscope.Node
	// depths holds the functions that change the depth by the wrong amount.
	depths []depthFault
	// forks holds each uneven if$ or while$ that no such function explains.
	forks []*infer.Fork
}

// A depthFault is a function that leaves too many values, or too few.
type depthFault struct {
	balance.Cause
	certain bool
	// isRoot is set if BibTeX itself starts the function. Cause then holds only Function.
	isRoot    bool
	underflow bool
}

func findStackFaults(result *infer.Result) stackFaults {
	s := stackFaults{types: findTypeFaults(result)}
	if !result.Indirect { // else some if$ elsewhere may run them
		s.unrun = slices.Clone(result.Unrun)
	}
	s.forks = slices.DeleteFunc(slices.Clone(result.Forks), func(fork *infer.Fork) bool { return !fork.MayFail })
	roots := findRoots(result)
	unbalanced := slices.DeleteFunc(slices.Clone(roots), func(root *bstscope.Symbol) bool { return !isUnbalanced(result, root) })
	if len(s.types)+len(s.unrun)+len(s.forks)+len(unbalanced) == 0 {
		return s
	}
	hasError := map[*bstscope.Symbol]bool{}
	for _, n := range s.certainTokens() {
		hasError[n.In] = true
	}
	for _, c := range balance.Blame(result, roots, hasError) {
		// Drop the faults that the cause explains. It is as certain as they were.
		errorsBefore := len(s.certainTokens()) + len(unbalanced)
		forksBefore := len(s.forks)
		if len(c.Roots)+len(c.Controls) > 1 || hasError[c.Function] {
			s.types = slices.DeleteFunc(s.types, func(t typeFault) bool { return c.Callers[t.at.In] })
			s.unrun = slices.DeleteFunc(s.unrun, func(n *bstscope.Node) bool { return c.Callers[n.In] })
		}
		unbalanced = slices.DeleteFunc(unbalanced, func(root *bstscope.Symbol) bool { return slices.Contains(c.Roots, root) })
		s.forks = slices.DeleteFunc(s.forks, func(fork *infer.Fork) bool { return slices.Contains(c.Controls, fork.At) })
		certain := len(s.certainTokens())+len(unbalanced) < errorsBefore
		switch {
		case hasError[c.Function]: // it is reported for that error
		case !certain && len(s.forks) == forksBefore: // it explains nothing
		case slices.Contains(c.Roots, c.Function) && isUnbalanced(result, c.Function):
			s.depths = append(s.depths, rootFault(result, c.Function, certain))
		default:
			s.depths = append(s.depths, depthFault{Cause: c, certain: certain, underflow: c.Surplus < 0})
		}
	}
	for _, root := range unbalanced {
		s.depths = append(s.depths, rootFault(result, root, true))
	}
	return s
}

// certainTokens returns the tokens with a fault whenever they run.
func (s *stackFaults) certainTokens() []*bstscope.Node {
	tokens := slices.Clone(s.unrun)
	for _, t := range s.types {
		if t.certain {
			tokens = append(tokens, t.at)
		}
	}
	return tokens
}

// findRoots returns the functions that must leave the stack as they found it. A
// style that calls call.type$ from a function may pass values to its entry types
// and back; then neither side can be checked alone.
func findRoots(result *infer.Result) (roots []*bstscope.Symbol) {
	var types, wrappers []*bstscope.Symbol
	for _, symbol := range result.Scope.Declared() {
		switch {
		case symbol.Kind != bstscope.Function || !symbol.IsRoot():
		case symbol.IsCalledByType():
			types = append(types, symbol)
		case result.Balance(symbol).CallsType:
			wrappers = append(wrappers, symbol)
		default:
			roots = append(roots, symbol)
		}
	}
	leavesStackAlone := func(f *bstscope.Symbol) bool {
		b := result.Balance(f)
		return b.FirstPop == nil && slices.Equal(b.Changes, []int{0})
	}
	direct := slices.ContainsFunc(result.Scope.Runs, func(run bstscope.Run) bool { return run.Target.Names(builtin.CallType) })
	if direct || slices.ContainsFunc(types, leavesStackAlone) {
		return slices.Concat(roots, types, wrappers)
	}
	return roots
}

// isUnbalanced reports whether a function fails on every path when it starts on an empty stack.
func isUnbalanced(result *infer.Result, root *bstscope.Symbol) bool {
	b := result.Balance(root)
	return len(b.Changes) > 0 && (b.AlwaysPops || !slices.Contains(b.Changes, 0))
}

func rootFault(result *infer.Result, root *bstscope.Symbol, certain bool) depthFault {
	b := result.Balance(root)
	underflow := b.AlwaysPops || slices.Max(b.Changes) < 0
	return depthFault{Cause: balance.Cause{Function: root}, certain: certain, isRoot: true, underflow: underflow}
}

// wrongEffect returns the finding for a function whose callers expect another
// depth. The outcome is what happens in the roots that reach it.
func (s *style) wrongEffect(c balance.Cause, outcome string) *finding {
	var affected []string
	for _, root := range c.Roots {
		affected = append(affected, code(root.Name))
	}
	if len(affected) == 0 {
		outcome = "branches turn uneven"
		for _, n := range c.Controls {
			affected = append(affected, code(n.In.Name))
		}
	}
	effect := s.Effect(c.Function)
	f := newFinding(c.Function.Span, "%s has the effect %s, which is %s than its callers expect, so %s in %s",
		code(c.Function.Name), effect, moreOrFewer(c.Surplus), outcome, list(slices.Compact(affected), "and"))
	f.function = c.Function
	if pop := s.Balance(c.Function).FirstPop; c.Surplus < 0 && pop != nil {
		s.relate(f, pop.Span, "this is the first token to take a value from the caller")
	}
	for _, v := range effect.Out {
		if c.Surplus > 0 && v.Origin != nil {
			s.relate(f, head(v.Origin), "it leaves %s", valueWords(v))
		}
	}
	for _, use := range c.Function.Uses {
		s.relate(f, use.Span, "called here")
	}
	return f
}
