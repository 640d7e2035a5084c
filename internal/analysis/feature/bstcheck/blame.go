package bstcheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/feature/bstcheck/ledger"
	"bibls/internal/analysis/feature/bstcheck/witness"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
	"bibls/internal/vm"
	"bibls/internal/vm/builtin"
	"bibls/syntax/bst"
)

// A judge names the cause of a fault at run time: one of the static findings if
// the failing turn went through it, or else a new one.
type judge struct {
	*report
	errorAt   map[*bstscope.Node]*finding
	errorIn   map[*bstscope.Symbol]*finding // any error in the function
	always    map[*bstscope.Symbol]*finding // where each call is at fault
	suspectAt map[*bstscope.Node]*finding
	branches  map[*bstscope.Node]*infer.Fork
	// incomplete holds the functions from which BibTeX drops a name.
	incomplete map[*bstscope.Symbol]bool
	made       map[*bstscope.Node]*finding
}

func newJudge(r *report) *judge {
	j := &judge{
		report: r, errorAt: map[*bstscope.Node]*finding{}, errorIn: map[*bstscope.Symbol]*finding{},
		always: map[*bstscope.Symbol]*finding{}, suspectAt: map[*bstscope.Node]*finding{},
		branches: map[*bstscope.Node]*infer.Fork{}, incomplete: map[*bstscope.Symbol]bool{}, made: map[*bstscope.Node]*finding{},
	}
	for _, f := range r.findings {
		switch derails := f.Rule != badFormat && f.Rule != noEntry; {
		case f.at == nil && f.function != nil:
			j.always[f.function] = f
		case f.Severity == diag.Error && derails && f.function != nil:
			j.errorAt[f.at], j.errorIn[f.function] = f, f
		case f.at != nil:
			j.suspectAt[f.at] = f
		}
	}
	for _, fork := range slices.Concat(ledger.Forks(r.Result), r.Forks) {
		if j.branches[fork.Code[1]] = fork; !fork.IsLoop {
			j.branches[fork.Code[0]] = fork
		}
	}
	for _, n := range r.Scope.Unresolved {
		j.incomplete[n.In] = true
	}
	return j
}

// once returns the finding on a token, which it makes if there is none yet.
func (j *judge) once(at *bstscope.Node, build func() *finding) *finding {
	if f := j.suspectAt[at]; f != nil {
		return f
	}
	if j.made[at] == nil {
		j.made[at] = build()
	}
	return j.made[at]
}

// blame returns the cause of an incident, or nil if it follows from a name that
// is reported as undefined.
func (j *judge) blame(in *witness.Incident) *finding {
	if in.At == nil || slices.ContainsFunc(in.Trail, func(e *witness.Event) bool { return len(j.incomplete) > 0 && j.incomplete[e.Node.In] }) {
		return nil
	}
	for _, cause := range []func(*witness.Incident) *finding{
		j.byKind, j.byHazard, j.byError, j.byLiteral, j.bySuspicion, j.byFork(weakest + 1), j.byField, j.byNovelty, j.byFork(weakest),
	} {
		if f := cause(in); f != nil {
			return f
		}
	}
	return j.byPlace(in)
}

// byKind blames the faults that do not depend on what else is on the stack.
func (j *judge) byKind(in *witness.Incident) *finding {
	switch in.Fault.Kind {
	case vm.NoEntry:
		for _, e := range in.Trail {
			if f := j.suspectAt[e.Node]; f != nil && f.Rule == noEntry {
				return f
			}
		}
		return j.once(in.At, func() *finding { return j.withoutEntry(in.At, in.At) })
	case vm.BadFormat:
		at := in.At
		if n := len(in.Origins); n > 0 && in.Origins[n-1] != nil && in.Origins[n-1].Kind == bst.String {
			at = in.Origins[n-1]
		}
		if f := j.suspectAt[at]; f != nil && f.Rule == badFormat {
			return f
		}
	default:
	}
	return nil
}

// fieldOrigin returns the token that pushed the missing field of an incident, or nil.
func fieldOrigin(in *witness.Incident) *bstscope.Node {
	for _, n := range in.Origins {
		if n != nil && n.Symbol != nil && n.Symbol.Name == in.Fault.Field {
			return n
		}
	}
	return nil
}

// byHazard blames a missing field on the static suspicion that foresaw its way.
func (j *judge) byHazard(in *witness.Incident) *finding {
	origin := fieldOrigin(in)
	if origin == nil {
		return nil
	}
	if f := j.suspectAt[origin]; f != nil && f.hazard != nil {
		return f
	}
	for _, e := range slices.Backward(in.Trail) {
		if f := j.suspectAt[e.Node]; f != nil && f.hazard != nil && f.hazard.Field == origin.Symbol &&
			slices.ContainsFunc(in.Fault.Chain, func(frame vm.Frame) bool { return frame.Token == f.hazard.Use.Span }) {
			return f
		}
	}
	return nil
}

// byError blames the first certain error that the turn went through or is inside.
func (j *judge) byError(in *witness.Incident) *finding {
	for _, e := range in.Trail {
		if f := j.errorAt[e.Node]; f != nil {
			return f
		}
		if f := j.always[e.Node.In]; f != nil && f.Severity == diag.Error {
			return f
		}
	}
	if f := j.errorIn[in.At.In]; f != nil {
		return f
	}
	return nil
}

// byLiteral blames a function literal that has strayed from its own function.
func (j *judge) byLiteral(in *witness.Incident) *finding {
	if in.At.Names(builtin.If) || in.At.Names(builtin.While) {
		return nil
	}
	for _, n := range slices.Backward(in.Origins) {
		if n == nil || !n.IsCode() || n.In == in.At.In || n.Symbol != nil && n.Symbol.Kind.Type() != 0 {
			continue
		}
		if next := n.Neighbour(1); next != nil && next.IsCode() {
			n = next
		}
		return j.once(n, func() *finding {
			if isSecondOfPair(n) {
				return j.stray(n)
			}
			return findingAt(stackLeftover, n, "this function literal is never run, and stays on the stack")
		})
	}
	return nil
}

// bySuspicion blames a function that is suspected of the wrong effect.
func (j *judge) bySuspicion(in *witness.Incident) *finding {
	for _, e := range in.Trail {
		if f := j.always[e.Node.In]; f != nil && !e.Harmless {
			return f
		}
	}
	return nil
}

// weakest is the score of a fork that fits the fault but is harmless in other turns.
const weakest = 1

// byFork blames the uneven if$ or while$ that fits the fault best, if it scores enough.
func (j *judge) byFork(least int) func(*witness.Incident) *finding {
	return func(in *witness.Incident) *finding {
		var best *witness.Event
		bestScore := least
		for _, e := range in.Trail {
			if score := j.forkScore(e, in.Fault.Kind); score >= bestScore {
				best, bestScore = e, score
			}
		}
		switch {
		case best == nil:
			return nil
		case best.Kind == witness.NoRounds:
			return j.once(best.Node, func() *finding {
				return findingAt(unbalancedBranches, best.Node, "only the first round of this `while$` pushes its result, so there is none when the loop ends at once")
			})
		}
		fork := j.branches[best.Node]
		return j.once(fork.At, func() *finding { return j.uneven(fork) })
	}
}

// byNovelty blames a fault of depth on a function, if all the code that the turn
// ran outside it is harmless in other turns.
func (j *judge) byNovelty(in *witness.Incident) *finding {
	rule, excess := stackLeftover, "pushes more than it pops"
	if in.Fault.Kind == vm.EmptyStack {
		rule, excess = stackUnderflow, "pops more than it pushes"
	} else if in.Fault.Kind != vm.Leftover {
		return nil
	}
	var first *bstscope.Node
	for _, e := range in.Trail {
		switch {
		case e.Harmless || e.Kind != witness.Passed || e.Node.In == nil:
		case first == nil:
			first = e.Node
		case e.Node.In != first.In:
			return nil
		}
	}
	if first == nil {
		return nil
	}
	return j.once(first, func() *finding {
		f := findingAt(rule, first, "the code from here on %s", excess)
		if function := first.In; first == &function.Body.Body[0] {
			f.Span, f.Message = function.Span, rootWords(function)+" "+excess
		}
		return f
	})
}

// forkScore rates an event as the cause of a fault. Zero rules it out.
func (j *judge) forkScore(e *witness.Event, kind vm.Kind) int {
	var surplus, score int
	switch fork := j.branches[e.Node]; {
	case e.Kind == witness.NoRounds && j.Openings[e.Node] != 0:
		surplus, score = -j.Openings[e.Node], 1
	case e.Kind != witness.Ran || fork == nil:
		return 0
	case fork.IsLoop || e.Node == fork.Code[0]:
		surplus = fork.Change
	default:
		surplus = -fork.Change
	}
	if fork := j.branches[e.Node]; fork != nil && fork.Suspect {
		score++
	}
	if !e.Harmless {
		score += 4
	}
	switch {
	case kind == vm.Leftover && surplus > 0, kind == vm.EmptyStack && surplus < 0:
		if score > 0 {
			score += 2
		}
		score += weakest
	case kind == vm.Leftover || kind == vm.EmptyStack || e.Harmless:
		return 0
	}
	return score
}

// byField blames a missing field on the token that pushed it.
func (j *judge) byField(in *witness.Incident) *finding {
	origin := fieldOrigin(in)
	if origin == nil {
		return nil
	}
	use := in.At
	for _, frame := range in.Fault.Chain {
		if n := j.Scope.NodeAt(frame.Token.Start); n != nil && n.In == origin.In {
			use = n
			break
		}
	}
	return j.once(origin, func() *finding { return j.unguarded(origin, use, in.Fault.Field) })
}

// byPlace is the last resort: it blames the token at which the fault shows.
func (j *judge) byPlace(in *witness.Incident) *finding {
	at, rule := in.At, stackType
	switch in.Fault.Kind {
	case vm.EmptyStack:
		rule = stackUnderflow
	case vm.BadFormat:
		rule = badFormat
	case vm.Leftover:
		if rule = stackLeftover; len(in.Origins) > 0 && in.Origins[0] != nil {
			at = in.Origins[0]
		}
	default:
	}
	return j.once(at, func() *finding {
		f := findingAt(rule, at, "")
		if at != in.At {
			f.Message = "nothing takes the value that is pushed here"
		}
		return f
	})
}
