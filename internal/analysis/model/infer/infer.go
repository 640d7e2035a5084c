// Package infer works out what each function of a style does to the stack.
//
// A style has no recursion, so one pass from top to bottom will do. Each body is
// run once, on values that stand for all that the stack could hold. Popping more
// than the body has pushed takes an input from the caller. What the run finds is
// kept as the function's summary, which stands in for it at every call.
//
// A value carries two formulas: when it is a missing field, and its test, which
// is when it is empty or, for an integer, positive. The atoms of formulas are
// facts about the entry's fields, facts about the inputs, and local unknowns.
// if$ adds its condition to the guard of each branch and joins the results under
// that condition, so narrowing needs no knowledge of helpers such as not, and, or.
//
// A path is one possible shape of the stack, with its guard. Paths of equal depth
// are merged. An if$ whose branches differ in depth is a fork: its paths stay
// apart, and a later if$ on the same condition can bring them together again.
//
// A while$ is run once, with all that it changes forgotten. If it has a counter
// that starts from a known number, its first round is run beforehand.
//
// A function that runs one of its inputs has no summary, and its body is run at
// each call. Where the depth cannot be known, as after a loop down to a marker or
// after an error, the path is lost: what lies under its stack is anything at all,
// so checking goes on and nothing is reported in the wake.
package infer

import (
	"slices"
	"sync"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer/logic"
	"bibls/internal/analysis/model/source"
	"bibls/internal/vm/builtin"
)

// Limits past which an effect counts as unknown. The largest styles of TeX Live
// use under a twentieth of the budget.
const (
	maxInputs  = 16
	maxDepth   = 256
	maxPaths   = 6
	maxInline  = 12
	maxNesting = 250
	maxSize    = 48 // of a formula that is kept in a value
	budget     = 4_000_000
)

// A Result holds what is known about one version of a style. Its methods are safe
// for concurrent use.
type Result struct {
	Scope *bstscope.Scope
	Findings

	summaries []*summary // by symbol
	number    []uint8    // by symbol, for variables
	fields    []*bstscope.Symbol
	fieldAtom map[*bstscope.Symbol]logic.Atom
	firstOwn  logic.Atom // the first local atom

	mutex sync.Mutex // guards the rest
	logic *logic.Table
	last  *trace
}

// Findings are what the runs of all bodies have noticed.
type Findings struct {
	Mismatches []Mismatch
	Formats    []Format
	Strays     []Stray
	Forks      []*Fork
	// Hazards are those that an entry type or a command can reach.
	Hazards []*Hazard
	// Agreed counts, for a token that makes or needs a value for other functions,
	// how often the other side had the same type in mind.
	Agreed map[*bstscope.Node]int
	// Dead holds the function literals that their if$ never chooses.
	Dead map[*bstscope.Node]bool
	// Openings holds, for a while$ whose first round alone changes the depth, by how much.
	Openings map[*bstscope.Node]int
	// Indirect is set if some if$ or while$ runs code that it cannot see.
	Indirect bool
}

// Of returns the analysis of a style, which is made once for each version.
func Of(file *source.File) *Result {
	return source.Derived(file, func() *Result { return Analyze(bstscope.Resolve(file.Bst())) })
}

// Analyze infers the effect of every function in a style.
func Analyze(scope *bstscope.Scope) *Result {
	r := &Result{
		Scope: scope, logic: logic.NewTable(budget), summaries: make([]*summary, len(scope.Symbols)),
		fieldAtom: map[*bstscope.Symbol]logic.Atom{}, firstOwn: firstField,
		Findings: newFindings(),
	}
	r.number = make([]uint8, len(scope.Symbols))
	var count uint8
	for _, symbol := range scope.Symbols {
		if symbol.Kind.IsVariable() {
			r.number[symbol.Index] = count
			count++
		}
		if symbol.Kind == bstscope.Field {
			r.fields, r.fieldAtom[symbol] = append(r.fields, symbol), r.firstOwn
			r.firstOwn += 2
		}
	}
	for _, symbol := range scope.Declared() {
		if symbol.Kind != bstscope.Function {
			continue
		}
		into := &r.Findings
		if r.broken(symbol) {
			discarded := newFindings()
			into = &discarded
		}
		r.summaries[symbol.Index] = r.newFrame(symbol, into).analyze()
	}
	r.judgeRoots()
	return r
}

func newFindings() Findings {
	return Findings{Agreed: map[*bstscope.Node]int{}, Dead: map[*bstscope.Node]bool{}, Openings: map[*bstscope.Node]int{}}
}

func (r *Result) broken(function *bstscope.Symbol) bool {
	return r.Scope.File.Item(function.Item).Err != nil
}

// IsRoot reports whether BibTeX itself starts a function: as an entry type, or by
// a command.
func IsRoot(function *bstscope.Symbol) bool {
	return function.EntryType || function.Name == bstscope.DefaultType ||
		slices.ContainsFunc(function.Uses, func(use *bstscope.Node) bool { return use.In == nil })
}

// judgeRoots keeps the hazards and forks that no caller can put right.
func (r *Result) judgeRoots() {
	for _, function := range r.Scope.Declared() {
		s := r.summaries[function.Index]
		if s == nil || !IsRoot(function) && len(function.Uses) > 0 {
			continue
		}
		for _, o := range s.outcomes {
			suspect(o.forks)
		}
		for _, risk := range s.risks {
			h := risk.hazard
			if h.Field == nil || h.Plain || !IsRoot(function) {
				continue
			}
			if h.Root == nil {
				r.Hazards = append(r.Hazards, h)
			}
			if h.Plain = risk.when.must != logic.False; h.Plain {
				h.Root, h.Example = function, r.example(risk.when.must)
			} else if h.Root == nil {
				h.Root, h.Example = function, r.example(risk.when.may)
			}
		}
	}
}

// example returns fields whose presence or absence makes a formula true.
func (r *Result) example(f logic.Formula) map[string]bool {
	values, present := r.logic.Example(f), map[string]bool{}
	for _, field := range r.fields {
		missing, saysMissing := values[r.fieldAtom[field]]
		blank, saysBlank := values[r.fieldAtom[field]+1]
		if saysMissing || saysBlank {
			present[field.Name] = !missing && !blank
		}
	}
	return present
}

// A Mismatch is a value of the wrong type.
type Mismatch struct {
	// At names the built-in or function that is given the value.
	At *bstscope.Node
	// Need is the token that wants another type. It is inside the called function,
	// or is At itself.
	Need *bstscope.Node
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

// A Stray is a pair of function literals that a function leaves on the stack.
type Stray struct{ First, Second *bstscope.Node }

// A Fork is an if$ whose branches differ in depth, or a while$ whose rounds do.
type Fork struct {
	IsLoop bool
	At     *bstscope.Node
	// Code holds the two function literals.
	Code [2]*bstscope.Node
	// Change is how much deeper the stack is after the first branch than after the
	// second, or after a round than before it.
	Change int
	// Suspect is set unless later code is seen to, or may, make up for it.
	Suspect bool
}

// A Hazard is a field that can be missing where a string is needed.
type Hazard struct {
	Field *bstscope.Symbol
	// At pushes the field, and Use, in the same function, consumes it.
	At, Use *bstscope.Node
	// Need is the built-in that wants a string.
	Need *bstscope.Node
	// Root is an entry type or a command's function that reaches the hazard, and
	// Example tells which fields an entry has or lacks when it does.
	Root    *bstscope.Symbol
	Example map[string]bool
	// Plain is set if that is enough, whatever the variables and the fields hold.
	Plain bool

	input int // if Field is nil, the input that must not be missing
}
