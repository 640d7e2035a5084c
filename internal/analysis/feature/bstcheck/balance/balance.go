// Package balance finds the one function behind many faults of depth.
//
// A function that leaves a value too many is not wrong in itself. It shows in its
// callers: their branches turn uneven, and entry types end with values left over.
// This package reduces a style to sums of changes in depth, and to equations that
// must hold: both branches of an if$ change the depth alike, a round of a while$
// does not change it, and nor does a function that BibTeX starts. For each
// function under a broken equation it then asks what would happen if that function
// left one value more, or fewer. The cause is the one that fixes the most
// equations and breaks none.
package balance

import (
	"math/bits"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
	"bibls/internal/vm/builtin"
	"bibls/syntax/bst"
)

// changes is a set of changes in depth, from -32 to 31. The empty set stands for
// an unknown change, which breaks no equation.
type changes uint64

// A change of n is bit zeroBit+n, so adding to all changes is a shift.
const (
	zeroBit          = 32
	noChange changes = 1 << zeroBit
)

func (c changes) shift(by int) changes {
	if by < 0 {
		return c >> -by
	}
	return c << by
}

func (c changes) least() int { return bits.TrailingZeros64(uint64(c)) - zeroBit }

// plus returns every sum of a change from c and one from other.
func (c changes) plus(other changes) (sum changes) {
	for ; other != 0; other &= other - 1 { // clears the lowest bit
		sum |= c.shift(other.least())
	}
	return sum
}

// A sum is what a run of tokens does to the depth.
type sum struct {
	constant changes
	calls    []*bstscope.Symbol
	controls []control
}

// A control is an if$ or a while$ with the sums of its two function literals.
type control struct {
	at                *bstscope.Node // nil if only the first operand can ever run
	loop              bool
	firstRoundDiffers bool
	code              [2]*bstscope.Node
	operands          [2]sum
}

// A function is a function of the style, reduced to its sum.
type function struct {
	symbol *bstscope.Symbol
	sum    sum
	root   bool
	// corrected is set where the sum is less exact than the inferred effect. The
	// function's change is then its least sum plus offset.
	corrected bool
	offset    int

	callers []*function
	change  changes    // as the function stands
	broken  []equation // those in it that do not hold
}

// An equation belongs to an if$ or while$ or, if at is nil, to a whole function.
type equation struct {
	symbol *bstscope.Symbol
	at     *bstscope.Node
}

// A system holds the equations of a style.
type system struct {
	result    *infer.Result
	functions []*function // by symbol
	changes   []changes   // by symbol, under the present hypothesis
}

func newSystem(result *infer.Result, roots []*bstscope.Symbol) *system {
	count := len(result.Scope.Symbols)
	sys := &system{result: result, functions: make([]*function, count), changes: make([]changes, count)}
	for _, symbol := range result.Scope.Declared() {
		if symbol.Body != nil && result.Scope.File.Item(symbol.Item).Err == nil {
			sys.functions[symbol.Index] = &function{symbol: symbol}
		}
	}
	for _, root := range roots {
		if f := sys.functions[root.Index]; f != nil {
			f.root = true
		}
	}
	for _, f := range sys.functions {
		if f != nil {
			f.sum = sys.sumOf(f.symbol.Body, f)
			sys.correct(f)
			f.change, f.broken = sys.evaluate(f, 0, nil)
			sys.changes[f.symbol.Index] = f.change
		}
	}
	return sys
}

// correct brings a function's sum in line with its inferred effect, where that is exact.
func (sys *system) correct(f *function) {
	inferred := sys.result.Balance(f.symbol).Changes
	if len(inferred) != 1 {
		return
	}
	if total := sys.total(&f.sum, f, new([]equation)); total == 0 {
		f.sum = sum{constant: noChange.shift(inferred[0])}
	} else if total != noChange.shift(inferred[0]) {
		f.corrected = true
		f.offset = inferred[0] - total.least()
	}
}

// sumOf reduces a function literal in owner to its sum.
func (sys *system) sumOf(code *bstscope.Node, owner *function) sum {
	s := sum{constant: noChange}
	if code.Kind != bst.Block {
		sys.invoke(&s, code, owner)
		return s
	}
	for i := 0; i < len(code.Body); i++ {
		n, rest := &code.Body[i], code.Body[i+1:]
		switch {
		case n.IsCode() && len(rest) > 1 && rest[0].IsCode() && rest[1].Kind == bst.Name && rest[1].IsControl():
			sys.addControl(&s, &rest[1], n, &rest[0], owner)
			i += 2
		case n.Kind == bst.Name:
			sys.invoke(&s, n, owner)
		default:
			s.constant = s.constant.shift(1)
		}
	}
	return s
}

func (sys *system) addControl(s *sum, at, first, second *bstscope.Node, owner *function) {
	var c control
	switch {
	case sys.result.Dead[first]:
		c.operands[0] = sys.sumOf(second, owner)
	case sys.result.Dead[second]:
		c.operands[0] = sys.sumOf(first, owner)
	default:
		c = control{at: at, loop: at.Calls(builtin.While), code: [2]*bstscope.Node{first, second}}
		c.operands = [2]sum{sys.sumOf(first, owner), sys.sumOf(second, owner)}
	}
	firstRound := sys.result.FirstRoundChange[at]
	c.firstRoundDiffers = firstRound != 0
	s.constant = s.constant.shift(firstRound - 1) // the condition is popped
	s.controls = append(s.controls, c)
}

// invoke adds to a sum what running a name does.
func (sys *system) invoke(s *sum, n *bstscope.Node, owner *function) {
	switch symbol := n.Symbol; {
	case symbol == nil || n.Early && symbol.Kind == bstscope.Function:
		s.constant = 0
	case symbol.Kind == bstscope.Function:
		s.calls = append(s.calls, symbol)
		callee := sys.functions[symbol.Index]
		// Functions are summed one by one, so owner can only be the last caller.
		if callee != nil && (len(callee.callers) == 0 || callee.callers[len(callee.callers)-1] != owner) {
			callee.callers = append(callee.callers, owner)
		}
	case symbol.Kind != bstscope.Builtin:
		s.constant = s.constant.shift(1)
	case symbol.Builtin.Open && symbol.Builtin.ID != builtin.CallType:
		s.constant = 0
	default:
		s.constant = s.constant.shift(len(symbol.Builtin.Out) - len(symbol.Builtin.In))
	}
}

// evaluate returns a function's change if it left extra values more than it does,
// and appends the equations that would be broken in it.
func (sys *system) evaluate(f *function, extra int, broken []equation) (changes, []equation) {
	change := sys.total(&f.sum, f, &broken)
	if f.corrected && change != 0 {
		change = noChange.shift(change.least() + f.offset)
	}
	change = change.shift(extra)
	if f.root && change != 0 && change&noChange == 0 {
		broken = append(broken, equation{symbol: f.symbol})
	}
	return change, broken
}

// total returns the changes of a sum in f, and appends the equations that it breaks.
func (sys *system) total(s *sum, f *function, broken *[]equation) changes {
	total := s.constant
	for _, callee := range s.calls {
		total = total.plus(sys.changes[callee.Index])
	}
	for i := range s.controls {
		c := &s.controls[i]
		first := sys.total(&c.operands[0], f, broken)
		if c.at == nil {
			total = total.plus(first)
			continue
		}
		second := sys.total(&c.operands[1], f, broken)
		change := first & second
		holds := change != 0
		switch {
		case first == 0 || second == 0: // unknown
			holds = true
		case c.loop:
			// A round is the test, the pop of its result, and the body. The last test comes on top.
			holds = first.plus(second).shift(-1)&noChange != 0
			change = first
			if !holds || bits.OnesCount64(uint64(second)) > 1 && !c.firstRoundDiffers {
				change = 0
			}
		case !holds:
			change = first | second
		}
		if !holds {
			*broken = append(*broken, equation{f.symbol, c.at})
		}
		total = total.plus(change)
	}
	return total
}
