package infer

import (
	"slices"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer/logic"
	"bibls/internal/vm/builtin"
	"bibls/syntax/bst"
)

// A frame runs one function's body.
type frame struct {
	*Result
	summary
	function *bstscope.Symbol
	found    *Findings

	current  *bstscope.Node // the token that is running
	call     *bstscope.Node // the call in this function whose body is being run in place
	inlined  int
	nesting  int
	inLoop   bool
	lowest   int // the least depth that a pop has reached
	nextAtom logic.Atom
	spare    []value
	entered  map[*bstscope.Node]bool // the function literals that have run
	skipped  []*bstscope.Node        // those that an if$ has passed over
	compared map[comparison]logic.Formula
	trace    *trace
}

func (r *Result) newFrame(function *bstscope.Symbol, found *Findings) *frame {
	return &frame{Result: r, function: function, found: found, nextAtom: r.firstOwn, entered: map[*bstscope.Node]bool{}}
}

// own returns the token of this function that answers for n.
func (f *frame) own(n *bstscope.Node) *bstscope.Node {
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
		f.current, f.changes = body, here
		f.changes.addAll(inCalls)
		paths = f.run(body, paths)
		f.checkStrays(paths)
	}
	if f.broken(f.function) {
		paths = paths[:1]
		paths[0].lose(&loss{reason: "has a syntax error"})
		f.summary = summary{changes: allVariables}
	}
	s := f.summarize(paths)
	for _, code := range f.skipped {
		f.found.Dead[code] = !f.entered[code]
	}
	f.runLeftBlocks()
	return s
}

// runLeftBlocks checks the blocks that no if$ or while$ here has run.
func (f *frame) runLeftBlocks() {
	f.function.Body.Walk(func(n *bstscope.Node) {
		if n.Kind == bst.Block && !f.entered[n] {
			f.summary = summary{}
			f.run(n, []*path{{guard: logic.True, lost: &loss{n, "is not run here"}}})
		}
	})
}

// run runs a function literal on paths, which it may change, and returns the paths after it.
func (f *frame) run(code *bstscope.Node, paths []*path) []*path {
	if f.entered[code] = true; code.Kind != bst.Block {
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
		return f.loseAll(paths, n, "is too complex to follow")
	case n.Kind == bst.Invalid:
		return f.loseAll(paths, n, "has a syntax error")
	case symbol == nil && (n.Kind == bst.Name || n.Kind == bst.Quoted):
		return f.undefined(n, invoke, paths)
	case !invoke:
		pushAll(paths, f.literal(n))
	case symbol.Kind == bstscope.Builtin:
		return f.settle(f.builtin(n, paths))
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

func (f *frame) undefined(n *bstscope.Node, invoke bool, paths []*path) []*path {
	if invoke {
		return f.loseAll(paths, n, "uses `"+n.Text+"`, which is not defined")
	}
	pushAll(paths, f.literal(n))
	return paths
}

func (f *frame) loseAll(paths []*path, at *bstscope.Node, reason string) []*path {
	why := &loss{at, reason}
	for _, p := range paths {
		p.lose(why)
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
		read.origin, read.maker, read.same = f.own(n), n, v.identity()
		p.push(f.keep(read))
	}
}

// useEntry notes that a token needs a current entry.
func (f *frame) useEntry(n *bstscope.Node, paths []*path) {
	f.noteEntryUse(EntryUse{At: f.own(n), Need: n, Certain: true}, paths)
}

func (f *frame) noteEntryUse(use EntryUse, paths []*path) {
	use.Certain = use.Certain && len(paths) == 1 && paths[0].guard == logic.True && !f.inLoop
	if f.entryUse.At == nil || use.Certain && !f.entryUse.Certain {
		f.entryUse = use
	}
}

// need checks that v, the operand of at that lies position values down, has one
// of the wanted types. A missing field counts as a string here.
func (f *frame) need(p *path, v *value, want builtin.Type, at, needer *bstscope.Node, position int) {
	if want == builtin.Any {
		return
	}
	tolerated := want
	if want&builtin.String != 0 {
		tolerated |= builtin.Absent
	}
	types, known := p.types(v), v.types != builtin.Any
	if types&tolerated == 0 || known && v.types&^tolerated != 0 {
		m := Mismatch{At: f.own(at), Need: needer, Position: position, Want: want, Got: f.describe(p, v), Certain: types&tolerated == 0}
		if !m.Certain {
			f.found.Mismatches = append(f.found.Mismatches, m)
		} else if p.failed == nil {
			p.failed = &m
		}
		return
	}
	if known && v.inputs == 0 {
		f.agree(needer)
		f.agree(v.maker)
	}
	if i, ok := v.input(); ok {
		p.ruledOut[i] |= builtin.Any &^ want
	}
	for i := range f.inputs {
		if in := &f.inputs[i]; v.inputs>>i&1 != 0 {
			if in.wanted |= want; in.needer == nil {
				in.needer = needer
			}
		}
	}
}

func (f *frame) agree(n *bstscope.Node) {
	if n != nil && n.In != f.function {
		f.found.Agreed[n]++
	}
}

// needPresent notes the hazard that v is a missing field when cond holds.
func (f *frame) needPresent(cond logic.Formula, v *value, at, needer *bstscope.Node) {
	if cond = f.logic.And(cond, v.missing); cond == logic.False {
		return
	}
	for _, use := range v.fields {
		f.addRisk(&Hazard{Field: use.field, At: use.at, Use: f.own(at), Need: needer}, f.logic.And(cond, f.logic.Atom(f.fieldAtom[use.field])))
	}
	for i, in := range f.inputs {
		if v.inputs>>i&1 != 0 {
			f.addRisk(&Hazard{input: i, Need: needer}, f.logic.And(cond, in.value.missing))
		}
	}
}

func (f *frame) addRisk(h *Hazard, cond logic.Formula) {
	const most = 64
	if cond == logic.False {
		return
	}
	when := f.bound(cond)
	for i := range f.risks {
		if r := &f.risks[i]; r.hazard.Field == h.Field && r.hazard.At == h.At && r.hazard.input == h.input {
			wider := bounds{f.logic.Or(r.when.must, when.must), f.logic.Or(r.when.may, when.may)}
			if f.logic.Size(wider.may) <= maxSize {
				r.when = wider
			}
			return
		}
	}
	if len(f.risks) < most && f.logic.Size(when.may) <= 4*maxSize {
		f.risks = append(f.risks, risk{h, when})
	}
}

// settle deals with the paths on which the last token failed. If that is all of
// them, it is an error. Otherwise the forks that led there are to blame.
func (f *frame) settle(paths []*path) []*path {
	hasFailed := func(p *path) bool { return p.failed != nil }
	if !slices.ContainsFunc(paths, hasFailed) {
		return paths
	}
	m, certain := *paths[slices.IndexFunc(paths, hasFailed)].failed, true
	for _, p := range paths {
		certain = certain && p.failed != nil
	}
	for _, p := range paths {
		if p.failed != nil && !certain {
			suspect(p.forks)
		}
		p.failed = nil
	}
	if !certain {
		return f.loseAll(paths, m.At, "has uneven branches")
	}
	f.found.Mismatches = append(f.found.Mismatches, m)
	return f.loseAll(paths, m.At, "has a type error")
}

// checkStrays looks for the two branches of a forgotten if$ among the results.
func (f *frame) checkStrays(paths []*path) {
	for _, p := range paths {
		for i := 1; i < len(p.stack); i++ {
			a, b := p.stack[i-1].code(), p.stack[i].code()
			if a != nil && b != nil && a != b && a.In == f.function && b.In == f.function {
				f.found.Strays = append(f.found.Strays, Stray{a, b})
				f.strays = true
				return
			}
		}
	}
}
