package infer

import (
	"math"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/vm/builtin"
	"bibls/syntax/bst"
)

// variables is a set of variables, by their number. Past 256 they share bits,
// which only makes a run forget more than it must.
type variables [4]uint64

var allVariables = variables{math.MaxUint64, math.MaxUint64, math.MaxUint64, math.MaxUint64}

func (s *variables) add(number uint8)      { s[number/64] |= 1 << (number % 64) }
func (s *variables) has(number uint8) bool { return s[number/64]>>(number%64)&1 != 0 }

func (s variables) union(other variables) variables {
	for i := range s {
		s[i] |= other[i]
	}
	return s
}

// changedBy returns the variables that some function literals may assign to: by
// their own tokens, and through the functions that they call.
func (f *frame) changedBy(code ...*bstscope.Node) (here, inCalls variables) {
	add := func(n *bstscope.Node) {
		switch {
		case n.Symbol == nil:
		case n.Kind == bst.Quoted && n.Symbol.Kind.IsVariable():
			if !isBranch(n) {
				here.add(f.number[n.Symbol.Index])
			}
		case f.summaries[n.Symbol.Index] != nil:
			inCalls = inCalls.union(f.summaries[n.Symbol.Index].assigns)
		case n.Names(builtin.CallType):
			inCalls = allVariables
		}
	}
	for _, c := range code {
		add(c)
		c.Walk(add)
	}
	return here, inCalls
}

// isBranch reports whether a quoted name is plainly an operand of an if$.
func isBranch(n *bstscope.Node) bool {
	next := n.Neighbour(1)
	if next != nil && next.IsCode() {
		next = n.Neighbour(2)
	}
	return next != nil && next.Calls(builtin.If)
}

// A trend tells how a loop treats an integer variable.
type trend uint8

const (
	irregular  trend = iota
	increasing       // it only adds positive literals
	constant         // it only assigns one literal
)

// trendOf reads off the text of a loop what it does to a variable.
func trendOf(variable *bstscope.Symbol, code [2]*bstscope.Node) trend {
	var writes, increments int
	literals := map[string]int{}
	isStep := func(a, b *bstscope.Node) bool {
		return a != nil && b != nil && a.Kind == bst.Name && a.Symbol == variable && b.Kind == bst.Integer && b.Text[0] != '-'
	}
	visit := func(n *bstscope.Node) {
		if n.Kind != bst.Quoted || n.Symbol != variable {
			return
		}
		writes++
		a, b, last := n.Neighbour(-3), n.Neighbour(-2), n.Neighbour(-1) // as in: i #1 + 'i :=
		switch {
		case last == nil:
		case last.Kind == bst.Integer:
			literals[last.Text]++
		case last.Calls(builtin.Add) && (isStep(a, b) || isStep(b, a)):
			increments++
		}
	}
	code[0].Walk(visit)
	code[1].Walk(visit)
	for _, count := range literals {
		if count == writes {
			return constant
		}
	}
	if increments == writes {
		return increasing
	}
	return irregular
}
