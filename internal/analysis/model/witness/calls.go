package witness

import (
	"slices"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/vm"
)

// A Call is one way in which a function has returned before any fault of the stack.
type Call struct {
	Function *bstscope.Symbol
	// Change is how many values more it has left than it found.
	Change int

	harmless   bool // if it also happens in an invocation that ends without a fault
	invocation int  // the last in which it happened
}

// A record holds how the calls of one function have ended.
type record struct {
	function *bstscope.Symbol
	ways     []*Call
	// returns and faults count the calls that began before any fault of the stack, without and with one.
	returns, faults int
}

// A callLog records how functions change the depth of the stack.
type callLog struct {
	records  map[*bstscope.Symbol]*record
	bySymbol []*record // by the index of the interpreter's symbol
	calls    []*Call   // of this invocation
	heights  []int     // of the stack, at the start of each running function that began before any fault
	depth    int       // the number of running functions
}

func newCallLog(scope *bstscope.Scope, program *vm.Program) callLog {
	log := callLog{records: map[*bstscope.Symbol]*record{}}
	for _, symbol := range program.Symbols {
		r := &record{function: scope.Lookup(symbol.Name)}
		log.records[r.function] = r
		log.bySymbol = append(log.bySymbol, r)
	}
	return log
}

func (t *tracer) noteCall(m *vm.Machine) {
	t.depth++
	if !t.stackSpoilt {
		t.heights = append(t.heights, m.Height())
	}
}

// noteReturn adds a call to the log, once in an invocation.
func (t *tracer) noteReturn(m *vm.Machine, function *vm.Symbol) {
	t.depth--
	if t.depth >= len(t.heights) {
		return
	}
	change := m.Height() - t.heights[t.depth]
	t.heights = t.heights[:t.depth]
	r := t.bySymbol[function.Index]
	switch {
	case t.onNewEvent == nil: // the counts must not change once failures are being blamed
	case t.stackSpoilt:
		r.faults++
	default:
		r.returns++
	}
	if t.stackSpoilt {
		return
	}
	i := slices.IndexFunc(r.ways, func(c *Call) bool { return c.Change == change })
	if i < 0 {
		i = len(r.ways)
		r.ways = append(r.ways, &Call{Function: r.function, Change: change})
	}
	if c := r.ways[i]; c.invocation != t.invocation {
		c.invocation = t.invocation
		t.calls = append(t.calls, c)
	}
}

// MostlyWorks reports whether most calls of a function, for all entries, have ended without a fault of the stack.
func (f *Failure) MostlyWorks(function *bstscope.Symbol) bool {
	r := f.records[function]
	return r != nil && r.returns > r.faults
}

// OtherChanges returns how else the function of a call changes the depth. If it has run in
// invocations without a fault, only those count, and there is nothing if the call is like one of them.
func (f *Failure) OtherChanges(call *Call) (changes []int) {
	ways := f.records[call.Function].ways
	hasHarmless := slices.ContainsFunc(ways, func(c *Call) bool { return c.harmless })
	for _, c := range ways {
		if !call.harmless && c != call && c.harmless == hasHarmless {
			changes = append(changes, c.Change)
		}
	}
	return changes
}
