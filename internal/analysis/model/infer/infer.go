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
// after an error, anything at all may lie under the path's stack. So checking goes
// on, and no further errors follow from the first.
package infer

import (
	"sync"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer/logic"
	"bibls/internal/analysis/model/source"
	"bibls/internal/vm/engine"
)

// Limits past which an effect counts as unknown. The largest styles of TeX Live
// use under a twentieth of the budget.
const (
	maxInputs  = 16        // of a function; value.inputs has a bit for each
	maxDepth   = 256       // of the stack
	maxPaths   = 6         // at one token
	maxInline  = 12        // calls that are run in place, one inside the other
	maxNesting = 250       // of if$ and while$
	maxSize    = 48        // of a formula that is kept in a value
	budget     = 4_000_000 // steps for a whole style
)

// A Result holds what is known about one version of a style. Its methods are safe
// for concurrent use.
type Result struct {
	Scope *bstscope.Scope
	Facts

	summaries  []*summary // by symbol
	number     []uint8    // by symbol: its bit in a set of variables
	fields     []*bstscope.Symbol
	fieldAtom  map[*bstscope.Symbol]logic.Atom // "is missing"; the next atom is "is blank"
	firstLocal logic.Atom                      // the first local atom

	mutex sync.Mutex // guards the rest
	logic *logic.Table
	last  *trace // of the function that was last asked about
}

// Of returns the analysis of a style, which is made once for each version and each engine.
func Of(file *source.File, program engine.Kind) *Result {
	return source.DerivedFor(file, program, func() *Result { return Analyze(bstscope.Resolve(file.Bst(), program)) })
}

// Analyze infers the effect of every function in a style.
func Analyze(scope *bstscope.Scope) *Result {
	r := &Result{
		Scope: scope, logic: logic.NewTable(budget), summaries: make([]*summary, len(scope.Symbols)),
		fieldAtom: map[*bstscope.Symbol]logic.Atom{}, firstLocal: firstField,
		Facts: newFacts(), number: make([]uint8, len(scope.Symbols)),
	}
	var count uint8 // may wrap; see variables
	for _, symbol := range scope.Symbols {
		if symbol.Kind.IsVariable() {
			r.number[symbol.Index] = count
			count++
		}
		if symbol.Kind == bstscope.Field {
			r.fields = append(r.fields, symbol)
			r.fieldAtom[symbol] = r.firstLocal
			r.firstLocal += 2
		}
	}
	for _, symbol := range scope.Declared() {
		if symbol.Kind != bstscope.Function {
			continue
		}
		facts := &r.Facts
		if r.hasSyntaxError(symbol) {
			facts = new(newFacts()) // nothing is reported about such a function
		}
		r.summaries[symbol.Index] = r.newFrame(symbol, facts).analyze()
	}
	r.checkRoots()
	return r
}

func (r *Result) hasSyntaxError(function *bstscope.Symbol) bool {
	return r.Scope.File.Item(function.Item).Err != nil
}

// checkRoots marks the forks, and collects the untested fields, that no caller can put right.
func (r *Result) checkRoots() {
	for _, function := range r.Scope.Declared() {
		s := r.summaries[function.Index]
		if s == nil || !function.IsRoot() && len(function.Uses) > 0 {
			continue
		}
		for _, o := range s.outcomes {
			markMayFail(o.forks)
		}
		for _, u := range s.untested {
			use := u.use
			if use.Field == nil || use.ExampleFails || !function.IsRoot() {
				continue
			}
			if use.Root == nil {
				r.Untested = append(r.Untested, use)
			}
			// Keep the first example, unless a later one is sure to fail.
			use.ExampleFails = u.when.must != logic.False
			if use.ExampleFails {
				use.Root, use.Example = function, r.example(u.when.must)
			} else if use.Root == nil {
				use.Root, use.Example = function, r.example(u.when.may)
			}
		}
	}
}

// example returns fields whose presence or absence makes a formula true.
func (r *Result) example(f logic.Formula) map[string]bool {
	values := r.logic.Example(f)
	present := map[string]bool{}
	for _, field := range r.fields {
		missing, saysMissing := values[r.fieldAtom[field]]
		blank, saysBlank := values[r.fieldAtom[field]+1]
		if saysMissing || saysBlank {
			present[field.Name] = !missing && !blank
		}
	}
	return present
}
