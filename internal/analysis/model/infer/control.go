package infer

import (
	"slices"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer/logic"
	"bibls/internal/vm/builtin"
)

// A group holds the paths on which an if$ or while$ has the same two function
// literals, each with the condition that an if$ has popped.
type group struct {
	code  [2]*bstscope.Node
	paths []*path
	conds []logic.Formula
}

// control runs an if$ or a while$.
func (f *frame) control(n *bstscope.Node, paths []*path) []*path {
	var groups []group
	var failed []*path
	count := len(n.Symbol.Builtin.In)
	for _, p := range paths {
		args := f.popOperands(p, n)
		if p.failed != nil {
			failed = append(failed, p)
			continue
		}
		code := [2]*bstscope.Node{args[count-2].code(), args[count-1].code()}
		f.runsInput = f.runsInput || args[count-2].inputs|args[count-1].inputs != 0
		i := slices.IndexFunc(groups, func(g group) bool { return g.code == code })
		if i < 0 {
			i = len(groups)
			groups = append(groups, group{code: code})
		}
		groups[i].paths = append(groups[i].paths, p)
		groups[i].conds = append(groups[i].conds, args[0].test)
	}
	var results []*path
	for _, g := range groups {
		switch {
		case g.code[0] == nil || g.code[1] == nil || f.nesting > maxNesting:
			f.facts.Indirect = true
			results = append(results, f.giveUp(g.paths, n, "runs a function that it is given")...)
		case n.Names(builtin.If):
			results = append(results, f.branch(n, g)...)
		default:
			results = append(results, f.runLoop(n, g)...)
		}
	}
	if len(groups) > 1 {
		results = f.join(results, logic.False)
	}
	return append(results, failed...)
}

// nested runs a function literal for the if$ or while$ at n.
func (f *frame) nested(n, code *bstscope.Node, paths []*path) []*path {
	f.nesting++
	paths = f.run(code, paths)
	f.nesting--
	f.current = f.local(n)
	return paths
}

// branch runs both sides of an if$, each on the paths that can take it.
func (f *frame) branch(n *bstscope.Node, g group) []*path {
	depthsBefore := 1 // the usual case, which needs no allocation
	if len(g.paths) > 1 {
		depthsBefore = len(depths(g.paths))
	}
	var sides [2][]*path
	for i, p := range g.paths {
		yes, no := f.logic.And(p.guard, g.conds[i]), f.logic.If(g.conds[i], logic.False, p.guard)
		if no != logic.False && yes != logic.False {
			other := p.clone()
			other.guard = no
			sides[1] = append(sides[1], other)
		}
		if yes != logic.False {
			p.guard = yes
			sides[0] = append(sides[0], p)
		} else {
			sides[1] = append(sides[1], p)
		}
	}
	for i, code := range g.code {
		if len(sides[i]) > 0 {
			sides[i] = f.nested(n, code, sides[i])
		} else if n.In == f.function && code.In == f.function {
			f.skipped = append(f.skipped, code)
		}
	}
	if len(sides[0]) == 0 || len(sides[1]) == 0 {
		return append(sides[0], sides[1]...)
	}
	f.noteFork(n, g.code, sides, depthsBefore)
	cond := logic.False
	if len(g.paths) == 1 {
		cond = g.conds[0]
	}
	return f.join(append(sides[0], sides[1]...), cond)
}

// noteFork marks the paths of an if$ that has added to the number of depths.
func (f *frame) noteFork(n *bstscope.Node, code [2]*bstscope.Node, sides [2][]*path, depthsBefore int) {
	if len(sides[0]) == 1 && len(sides[1]) == 1 && sides[0][0].depth() == sides[1][0].depth() {
		return
	}
	if sides[0][0].unknown != nil || sides[1][0].unknown != nil {
		return
	}
	yes, no := depths(sides[0]), depths(sides[1])
	if len(union(yes, no)) <= max(depthsBefore, len(yes), len(no)) {
		return
	}
	fork := &Fork{At: f.local(n), Code: code, Change: yes[0] - no[0]}
	if fork.Change == 0 {
		fork.Change = yes[len(yes)-1] - no[len(no)-1]
	}
	f.facts.Forks = append(f.facts.Forks, fork)
	for i := range sides {
		for _, p := range sides[i] {
			p.forks = append(slices.Clip(p.forks), side{fork, i == 0})
		}
	}
}
