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
	risks    []risk
	changes  variables
	entryUse EntryUse
	// runsInput is set if the effect hangs on a function literal among the inputs.
	runsInput bool
	// dispatches is set if the function reaches call.type$.
	dispatches bool
	// strays is set if the function leaves what looks like the branches of an if$.
	strays bool
}

type input struct {
	value  *value
	taker  *bstscope.Node // the token that first pops it
	needer *bstscope.Node // the first built-in that minds its type
	// allowed holds the types that work on some path, and wanted those that some
	// built-in asks for.
	allowed, wanted builtin.Type
	formatOf        *builtin.Function
}

// A risk is a hazard with the condition under which a call runs into it.
type risk struct {
	hazard *Hazard
	when   bounds
}

// An outcome is one path at the end of a function, without its local atoms.
type outcome struct {
	guard        bounds
	taken, floor int
	results      []result
	lost         *loss
	forks        []side
}

type result struct {
	*value
	missingIf, testIf bounds
}

// bounds stand for a formula that must hold in some cases and may in more.
type bounds struct{ must, may logic.Formula }

func (f *frame) bound(formula logic.Formula) bounds {
	return bounds{f.logic.Forget(formula, f.firstOwn, logic.False), f.logic.Forget(formula, f.firstOwn, logic.True)}
}

func (f *frame) summarize(paths []*path) *summary {
	s := f.summary
	for _, p := range paths {
		o := outcome{guard: f.bound(p.guard), taken: p.taken, floor: p.floor, lost: p.lost, forks: p.forks}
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
		return f.loseAll(paths, n, "calls `"+n.Text+"` before its definition")
	case s.strays && !f.Indirect:
		return f.loseAll(paths, n, "calls `"+n.Text+"`, which leaves function literals")
	case s.runsInput && f.inlined < maxInline:
		return f.inline(n, paths)
	}
	if s.entryUse.At != nil {
		f.noteEntryUse(EntryUse{At: f.own(n), Need: s.entryUse.Need, Certain: s.entryUse.Certain}, paths)
	}
	f.dispatches = f.dispatches || s.dispatches
	var results, failed []*path
	for _, p := range paths {
		c := call{frame: f, at: n, args: make([]*value, len(s.inputs)), depth: p.depth(), floor: p.floor}
		if c.checkArguments(s, p); p.failed != nil {
			failed = append(failed, p)
			continue
		}
		c.forget(p, s.changes)
		results = c.finish(s, p, results)
	}
	return f.settle(append(f.join(results, logic.False), failed...))
}

func (f *frame) inline(n *bstscope.Node, paths []*path) []*path {
	outer := f.call
	f.call = f.own(n)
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
		switch v := c.args[i]; {
		case in.allowed != builtin.Any:
			c.need(p, v, in.allowed, c.at, in.needer, i)
		case len(s.outcomes) == 1 && i < -s.outcomes[0].floor && in.wanted != 0 && v.inputs == 0 && v.types&in.wanted == 0:
			m := Mismatch{At: c.own(c.at), Need: in.needer, Position: i, Want: in.wanted, Got: c.describe(p, v)}
			c.found.Mismatches = append(c.found.Mismatches, m)
		}
		if in.formatOf != nil {
			c.needFormat(c.args[i], in.formatOf.ID)
		}
	}
	for _, r := range s.risks {
		when := c.logic.And(p.guard, c.instantiate(r.when))
		if r.hazard.Field == nil {
			c.needPresent(when, c.args[r.hazard.input], c.at, r.hazard.Need)
		} else {
			c.addRisk(r.hazard, when)
		}
	}
}

// finish appends to results the paths that the function's outcomes make of p.
func (c call) finish(s *summary, p *path, results []*path) []*path {
	for i, o := range s.outcomes {
		next, last := p, i == len(s.outcomes)-1
		if !last {
			cond := c.instantiate(o.guard)
			chosen, rest := c.logic.And(p.guard, cond), c.logic.If(cond, logic.False, p.guard)
			if chosen == logic.False {
				continue
			}
			if last = rest == logic.False; !last {
				next = p.clone()
				next.guard, p.guard = chosen, rest
			}
		}
		c.pushResults(o, next)
		if results = append(results, next); last {
			break
		}
	}
	return results
}

func (c call) pushResults(o outcome, p *path) {
	if p.lost == nil {
		p.floor = min(c.floor, c.depth+o.floor)
	}
	if o.lost != nil {
		p.lose(o.lost)
	} else {
		for _, v := range slices.Backward(c.args[min(o.taken, len(c.args)):]) {
			p.push(v)
		}
	}
	p.forks = union(p.forks, o.forks)
	first := len(p.stack)
	for i, r := range o.results {
		if twin := slices.IndexFunc(o.results[:i], func(other result) bool { return other.identity() == r.identity() }); twin >= 0 {
			p.push(p.stack[first+twin])
		} else {
			p.push(c.result(r))
		}
	}
}

func (c call) result(r result) *value {
	if i, ok := r.input(); ok && r.test == c.summaries[c.at.Symbol.Index].inputs[i].value.test {
		return c.args[i]
	}
	v := value{types: r.types, flag: r.flag, literal: r.literal, number: r.number, origin: c.own(c.at), maker: r.maker, missing: c.instantiate(r.missingIf)}
	v.test = c.logic.Or(v.missing, c.instantiate(r.testIf))
	if c.logic.Size(v.test) > maxSize {
		v.test = c.logic.Or(v.missing, c.unknown())
	}
	for _, use := range r.fields {
		v.fields = append(v.fields, fieldUse{use.field, v.origin})
	}
	for i, arg := range c.args {
		if r.inputs>>i&1 != 0 {
			v.types, v.inputs, v.fields = v.types|arg.types, v.inputs|arg.inputs, union(v.fields, arg.fields)
		}
	}
	if v.missing == logic.False && v.types != builtin.Any {
		v.types, v.fields = v.types&^builtin.Absent, nil
	}
	return c.keep(v)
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

func (c call) instantiate(b bounds) logic.Formula {
	if b.must == b.may {
		return c.substitute(b.must)
	}
	return c.logic.If(c.unknown(), c.substitute(b.may), c.substitute(b.must))
}
