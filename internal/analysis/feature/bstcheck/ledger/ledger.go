// Package ledger finds the one function behind many faults of depth.
//
// A function that leaves a value too many is not wrong in itself. It shows in its
// callers: their branches turn uneven, and entry types end with values to spare.
// The ledger reduces a style to sums of changes in depth, and to equations that
// must hold: both branches of an if$ change the depth alike, a round of a while$
// does not change it, and nor does a function that BibTeX starts. For each
// function under a broken equation it then asks what would happen if that function
// left one value more, or fewer. The culprit mends the most and breaks nothing.
package ledger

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

const none changes = 1 << 32

func (c changes) shift(by int) changes {
	if by < 0 {
		return c >> -by
	}
	return c << by
}

func (c changes) least() int { return bits.TrailingZeros64(uint64(c)) - 32 }

func (c changes) plus(other changes) (sum changes) {
	for ; other != 0; other &= other - 1 {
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
	at       *bstscope.Node // nil if only the first operand can ever run
	loop     bool
	opens    bool // the first round differs from the others
	code     [2]*bstscope.Node
	operands [2]sum
}

// An account holds the sum of one function.
type account struct {
	function *bstscope.Symbol
	sum      sum
	root     bool
	// pinned is set where the sum is less exact than the inferred effect. The
	// function's change is then its least sum plus offset.
	pinned bool
	offset int

	callers []*account
	change  changes
	broken  []equation
}

// An equation belongs to an if$ or while$ or, if at is nil, to a whole function.
type equation struct {
	function *bstscope.Symbol
	at       *bstscope.Node
}

type ledger struct {
	result   *infer.Result
	accounts []*account // by symbol
	changes  []changes  // by symbol, under the present supposition
}

func open(result *infer.Result, roots []*bstscope.Symbol) *ledger {
	count := len(result.Scope.Symbols)
	l := &ledger{result: result, accounts: make([]*account, count), changes: make([]changes, count)}
	for _, function := range result.Scope.Declared() {
		if function.Body != nil && result.Scope.File.Item(function.Item).Err == nil {
			l.accounts[function.Index] = &account{function: function}
		}
	}
	for _, root := range roots {
		if a := l.accounts[root.Index]; a != nil {
			a.root = true
		}
	}
	for _, a := range l.accounts {
		if a != nil {
			a.sum = l.sumOf(a.function.Body, a)
			l.pin(a)
			a.change, a.broken = l.audit(a, 0, nil)
			l.changes[a.function.Index] = a.change
		}
	}
	return l
}

func (l *ledger) pin(a *account) {
	inferred := l.result.Balance(a.function).Changes
	if len(inferred) != 1 {
		return
	}
	if total := l.total(&a.sum, a, new([]equation)); total == 0 {
		a.sum = sum{constant: none.shift(inferred[0])}
	} else if total != none.shift(inferred[0]) {
		a.pinned, a.offset = true, inferred[0]-total.least()
	}
}

func (l *ledger) sumOf(code *bstscope.Node, owner *account) sum {
	s := sum{constant: none}
	if code.Kind != bst.Block {
		l.invoke(&s, code, owner)
		return s
	}
	for i := 0; i < len(code.Body); i++ {
		switch n, rest := &code.Body[i], code.Body[i+1:]; {
		case n.IsCode() && len(rest) > 1 && rest[0].IsCode() && (rest[1].Calls(builtin.If) || rest[1].Calls(builtin.While)):
			l.addControl(&s, &rest[1], n, &rest[0], owner)
			i += 2
		case n.Kind == bst.Name:
			l.invoke(&s, n, owner)
		default:
			s.constant = s.constant.shift(1)
		}
	}
	return s
}

func (l *ledger) addControl(s *sum, at, first, second *bstscope.Node, owner *account) {
	var c control
	switch {
	case l.result.Dead[first]:
		c.operands[0] = l.sumOf(second, owner)
	case l.result.Dead[second]:
		c.operands[0] = l.sumOf(first, owner)
	default:
		c = control{at: at, loop: at.Calls(builtin.While), code: [2]*bstscope.Node{first, second}}
		c.operands = [2]sum{l.sumOf(first, owner), l.sumOf(second, owner)}
	}
	opening, opens := l.result.Openings[at]
	c.opens = opens
	s.constant, s.controls = s.constant.shift(opening-1), append(s.controls, c)
}

func (l *ledger) invoke(s *sum, n *bstscope.Node, owner *account) {
	switch symbol := n.Symbol; {
	case symbol == nil || n.Early && symbol.Kind == bstscope.Function:
		s.constant = 0
	case symbol.Kind == bstscope.Function:
		s.calls = append(s.calls, symbol)
		if callee := l.accounts[symbol.Index]; callee != nil && (len(callee.callers) == 0 || callee.callers[len(callee.callers)-1] != owner) {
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

// audit returns a function's change if it left extra values more than it does,
// and appends the equations that would be broken in it.
func (l *ledger) audit(a *account, extra int, broken []equation) (changes, []equation) {
	change := l.total(&a.sum, a, &broken)
	if a.pinned && change != 0 {
		change = none.shift(change.least() + a.offset)
	}
	if change = change.shift(extra); a.root && change != 0 && change&none == 0 {
		broken = append(broken, equation{function: a.function})
	}
	return change, broken
}

func (l *ledger) total(s *sum, a *account, broken *[]equation) changes {
	total := s.constant
	for _, callee := range s.calls {
		total = total.plus(l.changes[callee.Index])
	}
	for i := range s.controls {
		c := &s.controls[i]
		first := l.total(&c.operands[0], a, broken)
		if c.at == nil {
			total = total.plus(first)
			continue
		}
		second := l.total(&c.operands[1], a, broken)
		change, holds := first&second, first&second != 0
		switch {
		case first == 0 || second == 0:
			change, holds = 0, true
		case c.loop:
			change, holds = first, first.plus(second).shift(-1)&none != 0
			if second&(second-1) != 0 && !c.opens {
				change = 0
			}
		case !holds:
			change = first | second
		}
		if !holds {
			if *broken = append(*broken, equation{a.function, c.at}); c.loop {
				change = 0
			}
		}
		total = total.plus(change)
	}
	return total
}
