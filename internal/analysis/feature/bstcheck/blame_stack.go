package bstcheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/witness"
	"bibls/internal/vm"
)

// blameStack finds the cause of a stack fault, which may lie far before the token
// that fails. It tries the kinds of evidence from the strongest to the weakest.
func (b *blamer) blameStack(failure *witness.Failure) *finding {
	for _, try := range []func(*witness.Failure) *finding{
		b.byError, b.byUnrunLiteral, b.byWrongEffect, b.byLikelyFork, b.byMissingField,
		b.byUnprovenCode, b.byAnyFork, b.byUnusualCall, b.byShortCall,
	} {
		if f := try(failure); f != nil {
			return f
		}
	}
	return b.byFailingToken(failure)
}

// byError blames the first static error that the run went through or is inside.
func (b *blamer) byError(failure *witness.Failure) *finding {
	for _, e := range failure.Trace {
		if f := b.errorAt[e.Node]; f != nil {
			return f
		}
		if f := b.everyCall[e.Node.In]; f != nil && f.Severity == diag.Error {
			return f
		}
	}
	return b.errorIn[failure.At.In]
}

// byUnrunLiteral blames a function literal that another function has left on the stack.
func (b *blamer) byUnrunLiteral(failure *witness.Failure) *finding {
	if failure.At.IsControl() {
		return nil
	}
	for _, n := range slices.Backward(failure.Origins) {
		if n == nil || !n.IsCode() || n.In == failure.At.In || n.Symbol != nil && n.Symbol.Kind.Type() != 0 {
			continue
		}
		if next := n.Neighbour(1); next != nil && next.IsCode() {
			n = next
		}
		if isSecondOfPair(n) {
			return b.intern(stackLeftover, b.unrunPair(n))
		}
		return b.intern(stackLeftover, findingAt(n, "this function literal is never run, and stays on the stack"))
	}
	return nil
}

// byWrongEffect blames a function that the static check takes to have the wrong effect.
func (b *blamer) byWrongEffect(failure *witness.Failure) *finding {
	for _, e := range failure.Trace {
		if f := b.everyCall[e.Node.In]; f != nil && !e.Harmless {
			return f
		}
	}
	return nil
}

// Points for the evidence that a branch or a loop has caused a failure.
const (
	pointsIfFits          = 1 // it changes the depth in the direction of the fault
	pointsIfPredicted     = 1 // inference has found that it may fail
	pointsIfNeverHarmless = 4 // every run through it has failed
	pointsIfBoth          = 2 // it fits, and there is other evidence too
)

func (b *blamer) byLikelyFork(failure *witness.Failure) *finding {
	return b.byFork(failure, pointsIfFits+1)
}
func (b *blamer) byAnyFork(failure *witness.Failure) *finding { return b.byFork(failure, pointsIfFits) }

// byFork blames the last uneven if$ or while$ with the best score, if that is at least minScore.
func (b *blamer) byFork(failure *witness.Failure, minScore int) *finding {
	var best *witness.Event
	for _, e := range failure.Trace {
		if score := b.forkScore(e, failure.Fault.Kind); score >= minScore {
			best, minScore = e, score
		}
	}
	switch {
	case best == nil:
		return nil
	case best.Kind == witness.NoRounds:
		f := findingAt(best.Node, "only the first round of this `while$` pushes its result, so there is none when the loop ends at once")
		return b.intern(unbalancedBranches, f)
	}
	return b.intern(unbalancedBranches, b.unevenFork(b.forkOf[best.Node]))
}

// forkScore rates an event as the cause of a fault. Zero rules it out.
func (b *blamer) forkScore(e *witness.Event, kind vm.Kind) (score int) {
	var surplus int // how many values more the event leaves than its alternative
	fork := b.forkOf[e.Node]
	switch {
	case e.Kind == witness.NoRounds && b.FirstRoundChange[e.Node] != 0:
		surplus = -b.FirstRoundChange[e.Node]
		score += pointsIfPredicted
	case e.Kind != witness.Ran || fork == nil:
		return 0
	case fork.IsLoop || e.Node == fork.Code[0]:
		surplus = fork.Change
	default:
		surplus = -fork.Change
	}
	if fork != nil && fork.MayFail {
		score += pointsIfPredicted
	}
	if !e.Harmless {
		score += pointsIfNeverHarmless
	}
	fits := kind == vm.Leftover && surplus > 0 || kind == vm.EmptyStack && surplus < 0
	switch {
	case fits && score > 0:
		return score + pointsIfFits + pointsIfBoth
	case fits:
		return pointsIfFits
	case kind == vm.Leftover || kind == vm.EmptyStack || e.Harmless:
		return 0
	}
	return score
}

// byMissingField blames a missing field on the token that pushed it.
func (b *blamer) byMissingField(failure *witness.Failure) *finding {
	origin := failure.FieldOrigin()
	if origin == nil {
		return nil
	}
	use := failure.At
	for _, frame := range failure.Fault.Chain {
		if n := b.Scope.NodeAt(frame.Token.Start); n != nil && n.In == origin.In {
			use = n
			break
		}
	}
	return b.intern(maybeMissing, b.untestedField(origin, use, failure.Fault.Field))
}

// byUnprovenCode blames a fault of depth on a function, if all the other code in
// the trace has also run without a fault.
func (b *blamer) byUnprovenCode(failure *witness.Failure) *finding {
	rule, excess := stackLeftover, "pushes more than it pops"
	if failure.Fault.Kind == vm.EmptyStack {
		rule, excess = stackUnderflow, "pops more than it pushes"
	} else if failure.Fault.Kind != vm.Leftover {
		return nil
	}
	var first *bstscope.Node
	for _, e := range failure.Trace {
		switch {
		case e.Harmless || e.Kind != witness.Reached || e.Node.In == nil:
		case first == nil:
			first = e.Node
		case e.Node.In != first.In:
			return nil
		}
	}
	if first == nil {
		return nil
	}
	if first != &first.In.Body.Body[0] && len(b.Balance(first.In).Changes) == 1 {
		return nil // it leaves as many values as the branches that have done no harm
	}
	if call := b.shortCall(failure); call != nil && call.In == first.In && first.In.IsRoot() {
		return b.byShortCall(failure) // which tells the place in the function
	}
	f := findingAt(first, "the code from here on %s", excess)
	if function := first.In; first == &function.Body.Body[0] {
		f.Span = function.Span
		f.Message = functionWords(function) + " " + excess
	}
	return b.intern(rule, f)
}

// byFailingToken is the last resort. Its finding has no message, so it gets that of the run.
func (b *blamer) byFailingToken(failure *witness.Failure) *finding {
	rule := stackType
	switch failure.Fault.Kind {
	case vm.EmptyStack:
		rule = stackUnderflow
	case vm.BadFormat:
		rule = badFormat
	case vm.Leftover:
		rule = stackLeftover
		if origins := failure.Origins; len(origins) > 0 && origins[0] != nil && origins[0] != failure.At {
			return b.intern(rule, findingAt(origins[0], "nothing takes the value that is pushed here"))
		}
	default:
	}
	return b.intern(rule, findingAt(failure.At, ""))
}
