package infer

import (
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer/logic"
	"bibls/syntax/bst"
)

// A frame runs one function's body.
type frame struct {
	*Result
	summary
	function *bstscope.Symbol
	facts    *Facts

	current  *bstscope.Node // the token that is running
	call     *bstscope.Node // the call in this function whose body is being run in place
	inlined  int            // how many such calls are open
	nesting  int            // how many if$ and while$ are open
	inLoop   bool
	lowest   int // the least depth that a pop has reached
	nextAtom logic.Atom
	pool     []value                 // see alloc
	entered  map[*bstscope.Node]bool // the function literals that have run
	skipped  []*bstscope.Node        // those that an if$ has passed over
	compared map[comparison]logic.Formula
	trace    *trace // nil unless the editor asks for stacks
}

func (r *Result) newFrame(function *bstscope.Symbol, facts *Facts) *frame {
	return &frame{Result: r, function: function, facts: facts, nextAtom: r.firstLocal, entered: map[*bstscope.Node]bool{}}
}

// local returns n if it is in this function, or else the token here that led to it.
func (f *frame) local(n *bstscope.Node) *bstscope.Node {
	switch {
	case n == nil || n.In == f.function:
		return n
	case f.call != nil:
		return f.call
	default:
		return f.current
	}
}

// analyze runs the body and returns its summary.
func (f *frame) analyze() *summary {
	paths := []*path{{guard: logic.True}}
	if body := f.function.Body; body != nil {
		here, inCalls := f.changedBy(body)
		f.assigns = here.union(inCalls)
		f.current = body
		paths = f.run(body, paths)
		f.findUnrunPair(paths)
	}
	if f.hasSyntaxError(f.function) {
		paths = paths[:1]
		paths[0].forgetDepth(&unknownDepth{reason: "has a syntax error"})
		f.summary = summary{assigns: allVariables}
	}
	s := f.summarize(paths)
	for _, code := range f.skipped {
		f.facts.Dead[code] = !f.entered[code]
	}
	f.runRemainingBlocks()
	return s
}

// runRemainingBlocks checks the blocks that no if$ or while$ here has run.
func (f *frame) runRemainingBlocks() {
	f.function.Body.Walk(func(n *bstscope.Node) {
		if n.Kind == bst.Block && !f.entered[n] {
			f.summary = summary{}
			f.run(n, []*path{{guard: logic.True, unknown: &unknownDepth{n, "is not run here"}}})
		}
	})
}

// run runs a function literal on paths, which it may change, and returns the paths after it.
func (f *frame) run(code *bstscope.Node, paths []*path) []*path {
	f.entered[code] = true
	if code.Kind != bst.Block {
		return f.step(code, true, paths)
	}
	f.record(code, atEntry, paths)
	for i := range code.Body {
		n := &code.Body[i]
		f.record(n, before, paths)
		paths = f.step(n, n.Kind == bst.Name, paths)
		f.record(n, after, paths)
	}
	return paths
}

// step pushes a literal or, if invoke is set, does what a name stands for.
func (f *frame) step(n *bstscope.Node, invoke bool, paths []*path) []*path {
	if n.In == f.function {
		f.current = n
	}
	f.logic.Budget -= len(paths)
	switch symbol := n.Symbol; {
	case f.logic.Budget < 0 || len(paths[0].stack) > maxDepth:
		return f.giveUp(paths, n, "is too complex to follow")
	case n.Kind == bst.Invalid:
		return f.giveUp(paths, n, "has a syntax error")
	case !invoke:
		pushAll(paths, f.literal(n))
	case symbol == nil:
		return f.giveUp(paths, n, "uses `"+n.Text+"`, which is not defined")
	case symbol.Kind == bstscope.Builtin:
		return f.reportMismatch(f.builtin(n, paths))
	case symbol.Kind == bstscope.Function:
		return f.callFunction(n, paths)
	case symbol.Kind == bstscope.Field:
		f.useEntry(n, paths)
		pushAll(paths, f.field(n))
	default:
		f.readVariable(n, paths)
	}
	return paths
}

func pushAll(paths []*path, v *value) {
	for _, p := range paths {
		p.push(v)
	}
}

// giveUp makes the depth unknown from here on, which leaves one path.
func (f *frame) giveUp(paths []*path, at *bstscope.Node, reason string) []*path {
	why := &unknownDepth{at, reason}
	for _, p := range paths {
		p.forgetDepth(why)
	}
	return f.join(paths, logic.False)
}

func (f *frame) readVariable(n *bstscope.Node, paths []*path) {
	if n.Symbol.Kind.PerEntry() {
		f.useEntry(n, paths)
	}
	var unknown *value
	for _, p := range paths {
		v := p.lookup(n.Symbol)
		if v == nil {
			if unknown == nil {
				unknown = f.fresh(n.Symbol.Kind.Type(), n)
			}
			v = unknown
			p.bind(n.Symbol, v)
		}
		read := *v
		read.origin, read.producer, read.same = f.local(n), n, v.identity()
		p.push(f.alloc(read))
	}
}

// useEntry notes that a token needs a current entry.
func (f *frame) useEntry(n *bstscope.Node, paths []*path) {
	f.noteEntryUse(EntryUse{At: f.local(n), Consumer: n, Certain: true}, paths)
}

// noteEntryUse keeps the first use of the entry, or the first certain one.
func (f *frame) noteEntryUse(use EntryUse, paths []*path) {
	use.Certain = use.Certain && len(paths) == 1 && paths[0].guard == logic.True && !f.inLoop
	if f.entryUse.At == nil || use.Certain && !f.entryUse.Certain {
		f.entryUse = use
	}
}
