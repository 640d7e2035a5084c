package infer

import (
	"sort"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer/logic"
	"bibls/syntax/bst"
)

// A Stack is what is known of the stack at one place in a body.
type Stack struct {
	// Values run from the deepest to the top. They start with the function's inputs.
	Values []Value
	// Open is set if an unknown number of values lies under them.
	Open bool
	// Uneven is set if the depth depends on a condition. Values is then one case.
	Uneven bool
}

type moment uint8

const (
	before moment = iota
	after
	atEntry // of a block
)

type place struct {
	node   *bstscope.Node
	moment moment
}

// A trace holds the stacks in one function. Only the editor asks for them, so
// they come from a run of their own.
type trace struct {
	function *bstscope.Symbol
	stacks   map[place]Stack
}

func (f *frame) record(n *bstscope.Node, at moment, paths []*path) {
	if f.trace == nil || n.In != f.function {
		return
	}
	p := paths[0]
	s := f.summaries[f.function.Index]
	stack := Stack{Open: p.unknown != nil, Uneven: len(depths(paths)) > 1}
	for i := len(s.inputs) - 1; i >= p.taken && p.unknown == nil; i-- {
		stack.Values = append(stack.Values, s.describe(s.inputs[i].value, true))
	}
	for _, v := range p.stack {
		stack.Values = append(stack.Values, s.describe(v, f.logic.And(p.guard, v.missing) != logic.False))
	}
	f.trace.stacks[place{n, at}] = stack
}

func (r *Result) stack(n *bstscope.Node, at moment) Stack {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if n.In == nil {
		return Stack{}
	}
	if r.last == nil || r.last.function != n.In {
		f := r.newFrame(n.In, new(newFacts())) // the facts are known already
		f.trace = &trace{function: n.In, stacks: map[place]Stack{}}
		r.logic.Budget = budget
		f.analyze()
		r.last = f.trace
	}
	return r.last.stacks[place{n, at}]
}

// Before returns the stack just before a token of a body runs.
func (r *Result) Before(n *bstscope.Node) Stack { return r.stack(n, before) }

// After returns the stack just after a token of a body has run.
func (r *Result) After(n *bstscope.Node) Stack { return r.stack(n, after) }

// StackAt returns the stack that a token typed at offset would find. If a word
// touches offset, that is the stack before the word. It reports false outside
// the bodies of functions.
func (r *Result) StackAt(offset int) (Stack, bool) {
	function := r.Scope.FunctionAt(offset)
	if function == nil || function.Body == nil || !inside(function.Body, offset) {
		return Stack{}, false
	}
	for block := function.Body; ; {
		i := sort.Search(len(block.Body), func(i int) bool { return block.Body[i].Span.Start >= offset }) - 1
		if i < 0 {
			return r.stack(block, atEntry), true
		}
		switch n := &block.Body[i]; {
		case n.Kind == bst.Block && inside(n, offset):
			block = n
		case n.Kind != bst.Block && n.Span.End >= offset:
			return r.Before(n), true
		default:
			return r.After(n), true
		}
	}
}

func inside(block *bstscope.Node, offset int) bool {
	return block.Span.Start < offset && (offset < block.Span.End || offset == block.Span.End && block.Unclosed)
}
