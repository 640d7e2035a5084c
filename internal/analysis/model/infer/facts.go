package infer

import (
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/vm/builtin"
)

// Facts are what the runs of all bodies have noticed.
type Facts struct {
	Mismatches []Mismatch
	Formats    []Format
	Forks      []*Fork
	// Unrun holds the second of two function literals that a function leaves on the stack.
	Unrun []*bstscope.Node
	// Untested holds the untested fields that an entry type or a command can reach.
	Untested []*UntestedField
	// Matches counts, for a token that makes or needs a value for other functions,
	// how often the other side had the same type.
	Matches map[*bstscope.Node]int
	// Dead holds the function literals that their if$ never chooses.
	Dead map[*bstscope.Node]bool
	// FirstRoundChange holds, for a while$ whose first round alone changes the depth, by how much.
	FirstRoundChange map[*bstscope.Node]int
	// Indirect is set if some if$ or while$ runs code that it cannot see.
	Indirect bool
}

func newFacts() Facts {
	return Facts{Matches: map[*bstscope.Node]int{}, Dead: map[*bstscope.Node]bool{}, FirstRoundChange: map[*bstscope.Node]int{}}
}

// A Mismatch is a value of the wrong type.
type Mismatch struct {
	// At names the built-in or function that is given the value.
	At *bstscope.Node
	// Consumer is the token that wants another type. It is inside the called function,
	// or is At itself.
	Consumer *bstscope.Node
	// Position counts At's operands from the top of the stack, from 0.
	Position int
	Want     builtin.Type
	Got      Value
	// Target is the variable or other literal that a := assigns to.
	Target *bstscope.Node
	// Other is the value that an = compares Got with.
	Other *Value
	// Certain is set if the type is wrong whenever At runs.
	Certain bool
}

// ResultOfTest is the position of the value that the test of a while$ leaves.
const ResultOfTest = -1

// A Format is a string literal that reaches format.name$ or change.case$ as its
// last operand.
type Format struct {
	Literal *bstscope.Node
	Of      builtin.ID
}

// A Fork is an if$ whose branches differ in depth, or a while$ whose rounds do.
type Fork struct {
	IsLoop bool
	At     *bstscope.Node
	// Code holds the two function literals.
	Code [2]*bstscope.Node
	// Change is how much deeper the stack is after the first branch than after the
	// second, or after a round than before it.
	Change int
	// MayFail is set unless later code is seen to, or may, make up for it.
	MayFail bool
}

// An UntestedField is a field that can be missing where a string is needed.
type UntestedField struct {
	Field *bstscope.Symbol
	// At pushes the field, and Use, in the same function, consumes it.
	At, Use *bstscope.Node
	// Consumer is the built-in that wants a string.
	Consumer *bstscope.Node
	// Root is an entry type or a command's function that gets here, and
	// Example tells which fields an entry has or lacks when it does.
	Root    *bstscope.Symbol
	Example map[string]bool
	// ExampleFails is set if every such entry fails, whatever the variables and the fields hold.
	ExampleFails bool

	input int // if Field is nil, the input that must not be missing
}
