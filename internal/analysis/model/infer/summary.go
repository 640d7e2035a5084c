package infer

import (
	"slices"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer/logic"
	"bibls/internal/vm/builtin"
)

// A summary is what a caller needs to know about a function.
type summary struct {
	inputs   []input // from the top of the stack down
	outcomes []outcome
	untested []untestedUse
	assigns  variables
	entryUse EntryUse
	// runsInput is set if the effect depends on a function literal among the inputs.
	runsInput bool
	// callsType is set if the function reaches call.type$.
	callsType bool
	// leavesLiterals is set if the function leaves what looks like the branches of an if$.
	leavesLiterals bool
}

// An input is a value that a function takes from its caller.
type input struct {
	value    *value
	firstPop *bstscope.Node // the token that first pops it
	consumer *bstscope.Node // the first built-in that needs a certain type
	// allowed holds the types that work on some path, and wanted those that some
	// built-in asks for.
	allowed, wanted builtin.Type
	formatOf        *builtin.Function // the built-in that takes it for a format, if any
}

// An untestedUse is an untested field with the condition under which a call fails on it.
type untestedUse struct {
	use  *UntestedField
	when bounds
}

// An outcome is one path at the end of a function, without its local atoms.
type outcome struct {
	guard        bounds
	taken, floor int
	results      []result
	unknown      *unknownDepth
	forks        []side
}

// A result is a value that a function leaves, with its formulas in terms that a caller knows.
type result struct {
	*value
	missingIf, testIf bounds
}

// bounds approximate a formula without its local atoms: must implies the formula,
// and the formula implies may.
type bounds struct{ must, may logic.Formula }

func (f *frame) bound(formula logic.Formula) bounds {
	return bounds{f.logic.Forget(formula, f.firstLocal, logic.False), f.logic.Forget(formula, f.firstLocal, logic.True)}
}

func (f *frame) summarize(paths []*path) *summary {
	s := f.summary
	for _, p := range paths {
		o := outcome{guard: f.bound(p.guard), taken: p.taken, floor: p.floor, unknown: p.unknown, forks: p.forks}
		for _, v := range p.stack {
			r := result{value: v, testIf: f.bound(v.test)}
			if f.logic.And(p.guard, v.missing) != logic.False {
				r.missingIf = f.bound(v.missing)
			}
			o.results = append(o.results, r)
		}
		s.outcomes = append(s.outcomes, o)
		for i := range s.inputs {
			s.inputs[i].allowed |= builtin.Any &^ p.ruledOut[i]
		}
	}
	return &s
}

// A call holds the arguments of one call on one path, from the top down.
type call struct {
	*frame
	at   *bstscope.Node
	args []*value
	// depth and floor are those of the path before the call.
	depth, floor int
}

func (f *frame) callFunction(n *bstscope.Node, paths []*path) []*path {
	s := f.summaries[n.Symbol.Index]
	switch {
	case s == nil || n.Early:
		return f.giveUp(paths, n, "calls `"+n.Text+"` before its definition")
	case s.leavesLiterals && !f.Indirect:
		return f.giveUp(paths, n, "calls `"+n.Text+"`, which leaves function literals")
	case s.runsInput && f.inlined < maxInline:
		return f.inline(n, paths)
	}
	if s.entryUse.At != nil {
		f.noteEntryUse(EntryUse{At: f.local(n), Consumer: s.entryUse.Consumer, Certain: s.entryUse.Certain}, paths)
	}
	f.callsType = f.callsType || s.callsType
	var results, failed []*path
	for _, p := range paths {
		c := call{frame: f, at: n, args: make([]*value, len(s.inputs)), depth: p.depth(), floor: p.floor}
		c.checkArguments(s, p)
		if p.failed != nil {
			failed = append(failed, p)
			continue
		}
		c.forget(p, s.assigns)
		results = c.finish(s, p, results)
	}
	return f.reportMismatch(append(f.join(results, logic.False), failed...))
}

// inline runs a function's body in place of its call.
func (f *frame) inline(n *bstscope.Node, paths []*path) []*path {
	outer := f.call
	f.call = f.local(n)
	f.inlined++
	paths = f.run(n.Symbol.Body, paths)
	f.inlined--
	f.call = outer
	return paths
}

// checkArguments pops the arguments and checks them against the summary.
func (c call) checkArguments(s *summary, p *path) {
	for i := range c.args {
		c.args[i] = c.pop(p)
	}
	for i, in := range s.inputs {
		v := c.args[i]
		alwaysPopped := len(s.outcomes) == 1 && i < -s.outcomes[0].floor
		switch {
		case in.allowed != builtin.Any:
			c.need(p, v, in.allowed, c.at, in.consumer, i)
		case alwaysPopped && in.wanted != 0 && v.inputs == 0 && v.types&in.wanted == 0: // only some branches fail
			m := Mismatch{At: c.local(c.at), Consumer: in.consumer, Position: i, Want: in.wanted, Got: c.describe(p, v)}
			c.facts.Mismatches = append(c.facts.Mismatches, m)
		}
		if in.formatOf != nil {
			c.needFormat(c.args[i], in.formatOf.ID)
		}
	}
	for _, r := range s.untested {
		when := c.logic.And(p.guard, c.instantiate(r.when))
		if r.use.Field == nil {
			c.needPresent(when, c.args[r.use.input], c.at, r.use.Consumer)
		} else {
			c.addUntested(r.use, when)
		}
	}
}

// finish appends to results the paths that the function's outcomes make of p.
func (c call) finish(s *summary, p *path, results []*path) []*path {
	for i, o := range s.outcomes {
		next := p
		last := i == len(s.outcomes)-1
		if !last {
			cond := c.instantiate(o.guard)
			chosen, rest := c.logic.And(p.guard, cond), c.logic.If(cond, logic.False, p.guard)
			if chosen == logic.False {
				continue
			}
			last = rest == logic.False
			if !last {
				next = p.clone()
				next.guard, p.guard = chosen, rest
			}
		}
		c.pushResults(o, next)
		results = append(results, next)
		if last {
			break
		}
	}
	return results
}

func (c call) pushResults(o outcome, p *path) {
	if p.unknown == nil {
		p.floor = min(c.floor, c.depth+o.floor)
	}
	if o.unknown != nil {
		p.forgetDepth(o.unknown)
	} else {
		for _, v := range slices.Backward(c.args[min(o.taken, len(c.args)):]) {
			p.push(v)
		}
	}
	p.forks = union(p.forks, o.forks)
	first := len(p.stack)
	for i, r := range o.results {
		// Copies of one value stay one value, so that a test of one tells about the other.
		same := slices.IndexFunc(o.results[:i], func(other result) bool { return other.identity() == r.identity() })
		if same >= 0 {
			p.push(p.stack[first+same])
		} else {
			p.push(c.result(r))
		}
	}
}

func (c call) result(r result) *value {
	if i, ok := r.input(); ok && r.test == c.summaries[c.at.Symbol.Index].inputs[i].value.test {
		return c.args[i]
	}
	v := value{types: r.types, flag: r.flag, literal: r.literal, number: r.number, origin: c.local(c.at), producer: r.producer}
	v.missing = c.instantiate(r.missingIf)
	v.test = c.logic.Or(v.missing, c.instantiate(r.testIf))
	if c.logic.Size(v.test) > maxSize {
		v.test = c.logic.Or(v.missing, c.newAtom())
	}
	for _, use := range r.fields {
		v.fields = append(v.fields, fieldUse{use.field, v.origin})
	}
	for i, arg := range c.args {
		if r.mayBeInput(i) {
			v.types |= arg.types
			v.inputs |= arg.inputs
			v.fields = union(v.fields, arg.fields)
		}
	}
	if v.missing == logic.False && v.types != builtin.Any {
		v.types &^= builtin.Absent
		v.fields = nil
	}
	return c.alloc(v)
}

// substitute puts facts about the arguments in place of those about the inputs.
func (c call) substitute(formula logic.Formula) logic.Formula {
	return c.logic.Substitute(formula, firstField, func(atom logic.Atom) logic.Formula {
		if atom%2 == 0 {
			return c.args[atom/2].missing
		}
		return c.args[atom/2].test
	})
}

// instantiate returns a formula for this call that lies somewhere between the bounds.
func (c call) instantiate(b bounds) logic.Formula {
	if b.must == b.may {
		return c.substitute(b.must)
	}
	return c.logic.If(c.newAtom(), c.substitute(b.may), c.substitute(b.must))
}
