package bstcheck

import (
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/witness"
	"bibls/internal/vm"
)

// byUnusualCall blames the first function that has changed the depth in another
// way than it does otherwise, and in the direction of the fault.
func (b *blamer) byUnusualCall(failure *witness.Failure) *finding {
	for _, call := range failure.Calls {
		others := failure.OtherChanges(call)
		if len(others) != 1 || call.Function == nil || call.Function.IsRoot() {
			continue
		}
		rule, surplus := stackUnderflow, call.Change-others[0]
		if surplus > 0 && failure.Fault.Kind == vm.Leftover {
			rule = stackLeftover
		} else if surplus >= 0 || failure.Fault.Kind != vm.EmptyStack {
			continue
		}
		f := findingAt(call.Function.Body, "%s leaves %s than it does for other entries", code(call.Function.Name), moreOrFewer(surplus))
		f.Span = call.Function.Span
		return b.intern(rule, f)
	}
	return nil
}

// byShortCall blames an empty stack on the first call in a function that lacks a value.
func (b *blamer) byShortCall(failure *witness.Failure) *finding {
	if failure.Fault.Kind != vm.EmptyStack {
		return nil
	}
	for _, call := range failure.Calls {
		if f := b.shortCallIn[call.Function]; f != nil && call.Change < 0 {
			return f // this time that function has got by on a value that was not meant for it
		}
	}
	call := b.shortCall(failure)
	if call == nil {
		return nil
	}
	if b.shortCallIn[call.In] == nil {
		f := findingAt(call, "%s is called with too few values on the stack", code(call.Text))
		b.shortCallIn[call.In] = b.intern(stackUnderflow, f)
	}
	return b.shortCallIn[call.In]
}

// shortCall follows an empty stack out through the helpers that work elsewhere.
// It returns the call of the outermost, or nil.
func (b *blamer) shortCall(failure *witness.Failure) (call *bstscope.Node) {
	if failure.Fault.Kind != vm.EmptyStack {
		return nil
	}
	helper := failure.At.In
	for _, frame := range failure.Fault.Chain[1:] {
		outer := b.Scope.NodeAt(frame.Token.Start)
		if helper == nil || helper.IsRoot() || len(helper.Uses) < 2 || !failure.MostlyWorks(helper) || outer == nil {
			break
		}
		call, helper = outer, outer.In
	}
	return call
}
