package witness

import (
	"errors"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/vm"
	"bibls/internal/vm/builtin"
)

// Limits on one invocation, in steps.
const (
	invocationSteps    = 400_000 // at first
	minInvocationSteps = 20_000
	maxInvocationSteps = 4_000_000
	// endlessSteps is where a loop counts as endless. Only a run without a tracer
	// goes so far, which is about untracedSpeed times as fast.
	endlessSteps  = 20_000_000
	untracedSpeed = 20
)

// A loopLimit tells endless loops from slow ones, at little cost. The limit rises
// when a slow loop runs into it, and falls when an endless one does.
type loopLimit struct {
	limit   int  // the steps that a traced invocation may take
	longest int  // the most that one has taken to end without a fault
	stopped bool // whether some run has not come to its end
	endless map[*bstscope.Node]bool
}

// endlessLoop returns the failure of a run that was stopped, if a loop is the
// cause and no earlier fault of the invocation explains that.
func (t *tracer) endlessLoop(err error, data vm.Database) []*Failure {
	stop, ok := errors.AsType[*vm.Message](err)
	if !ok || t.faults > 0 {
		return nil
	}
	failure := t.newFailure(stop, nil)
	if failure.At == nil || !failure.At.Names(builtin.While) {
		return nil
	}
	// A loop is tested once, and again on the text that the user will get.
	trusted := t.endless[failure.At] && data.Text == ""
	if !trusted && !t.neverEnds(data, stop.Entry) {
		t.limit = min(8*t.limit, maxInvocationSteps)
		return nil
	}
	t.endless[failure.At] = true
	t.limit = min(max(4*t.longest, minInvocationSteps), t.limit)
	if t.current != nil && t.current.isContrived() {
		return nil
	}
	return []*Failure{failure}
}

// neverEnds reports whether a far longer run is stopped in the same entry.
func (t *tracer) neverEnds(data vm.Database, key string) bool {
	result, err := t.program.Run(t.ctx, newJob(data, endlessSteps))
	t.steps += result.Steps / untracedSpeed
	stop, ok := errors.AsType[*vm.Message](err)
	return ok && stop.Entry == key
}
