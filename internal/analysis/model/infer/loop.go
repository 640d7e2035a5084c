package infer

import (
	"slices"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer/logic"
	"bibls/internal/vm/builtin"
)

// A loop is one run of a while$.
type loop struct {
	*frame
	at      *bstscope.Node
	code    [2]*bstscope.Node
	changed variables
	// invariants holds what is true of counters and flags in every round but the first.
	invariants []binding
}

// runLoop runs the test and the body of a while$ on values that stand for any round.
func (f *frame) runLoop(n *bstscope.Node, g group) []*path {
	here, inCalls := f.changedBy(g.code[:]...)
	l := loop{frame: f, at: n, code: g.code, changed: here.union(inCalls)}
	paths := g.paths
	if counters := l.counters(paths, here, inCalls); len(counters) > 0 {
		after, ended := l.firstRound(paths[0], counters)
		if ended {
			return after
		}
		paths = after
	}
	return l.laterRounds(paths)
}

// counters returns the variables that can tell the first round from the others.
func (l *loop) counters(paths []*path, here, inCalls variables) (counters []*bstscope.Symbol) {
	if len(paths) > 1 {
		return nil
	}
	for _, b := range paths[0].known {
		number := l.number[b.variable.Index]
		if b.value.exact && here.has(number) && !inCalls.has(number) && trendOf(b.variable, l.code) != irregular {
			counters = append(counters, b.variable)
		}
	}
	return counters
}

// firstRound runs the first round by itself. A loop over a list of names often
// pushes the first and joins the others to it, and takes for granted that there is
// a first. So does this: no path goes round zero times.
func (l *loop) firstRound(p *path, counters []*bstscope.Symbol) (paths []*path, ended bool) {
	before := *p
	exits, rounds := l.test([]*path{p})
	if len(rounds) == 0 {
		return exits, true
	}
	paths = l.body(rounds)
	if len(paths) > 1 {
		for _, p := range paths {
			markMayFail(p.forks)
		}
		return l.giveUp(paths, l.at, unevenLoop), true
	}
	p = paths[0]
	p.guard = before.guard
	if before.unknown == nil && p.unknown == nil && p.depth() != before.depth() {
		l.facts.FirstRoundChange[l.at] = p.depth() - before.depth()
	}
	for _, variable := range counters {
		switch v := p.lookup(variable); {
		case v == nil || !v.bounded:
		case trendOf(variable, l.code) == increasing:
			l.invariants = append(l.invariants, binding{variable, l.atLeast(v.least, nil)})
		case v.exact:
			l.invariants = append(l.invariants, binding{variable, v})
		}
	}
	return paths, false
}

const unevenLoop = "has a loop that changes the depth of the stack"

// laterRounds runs one round that stands for all, having forgotten what a round may change.
func (l *loop) laterRounds(paths []*path) []*path {
	start := depths(paths)
	wasUnknown := paths[0].unknown != nil
	outerLowest := l.lowest
	for _, p := range paths {
		l.forget(p, l.changed)
		p.known = append(p.known, l.invariants...)
		for i, v := range p.stack {
			if v.literal != nil || v.bounded || v.test.IsConstant() {
				p.stack[i] = l.widen(v)
			}
		}
	}
	l.lowest = start[0]
	exits, rounds := l.test(paths)
	readsStack := l.lowest < start[0]
	if len(rounds) == 0 {
		l.lowest = min(l.lowest, outerLowest)
		return exits
	}
	rounds = l.body(rounds)
	for _, p := range exits {
		l.forget(p, l.changed)
		for p.unknown == nil && p.taken < rounds[0].taken {
			l.takeInput(p)
		}
		// The slots that a round has popped may hold other values after the loop.
		for i := max(l.lowest+p.taken, 0); i < len(p.stack); i++ {
			p.stack[i] = l.widen(p.stack[i])
		}
	}
	l.lowest = min(l.lowest, outerLowest)
	switch {
	case wasUnknown || rounds[0].unknown != nil:
		for _, p := range exits {
			p.forgetDepth(rounds[0].unknown)
		}
		return l.join(exits, logic.False)
	case slices.Equal(depths(rounds), start):
		return exits
	}
	l.noteUneven(start, rounds, readsStack)
	return l.giveUp(exits, l.at, unevenLoop)
}

// test returns the paths that leave the loop and those that enter its body.
func (l *loop) test(paths []*path) (exits, rounds []*path) {
	exits = l.nested(l.at, l.code[0], paths)
	for _, p := range exits {
		v := l.pop(p)
		l.need(p, v, builtin.Integer, l.at, l.at, ResultOfTest)
		if guard := l.logic.And(p.guard, v.test); p.failed == nil && guard != logic.False {
			round := p.clone()
			round.guard = guard
			rounds = append(rounds, round)
		}
	}
	return l.reportMismatch(exits), rounds
}

func (l *loop) body(paths []*path) []*path {
	outer := l.inLoop
	l.inLoop = true
	paths = l.nested(l.at, l.code[1], paths)
	l.inLoop = outer
	return paths
}

// noteUneven marks the forks in the body, or else the loop. A loop whose test
// looks at the stack is most likely working its way down to a marker.
func (l *loop) noteUneven(start []int, rounds []*path, readsStack bool) {
	delete(l.facts.FirstRoundChange, l.at)
	if len(depths(rounds)) <= len(start) {
		fork := &Fork{At: l.local(l.at), IsLoop: true, Code: l.code, Change: depths(rounds)[0] - start[0], MayFail: !readsStack}
		l.facts.Forks = append(l.facts.Forks, fork)
	} else if !readsStack {
		for _, p := range rounds {
			markMayFail(p.forks)
		}
	}
}
