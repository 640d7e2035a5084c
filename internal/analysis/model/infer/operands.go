package infer

import (
	"cmp"
	"slices"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer/logic"
	"bibls/internal/vm/builtin"
)

// need checks that v, the operand of at that lies position values down, has one
// of the wanted types. A missing field counts as a string here.
func (f *frame) need(p *path, v *value, want builtin.Type, at, consumer *bstscope.Node, position int) {
	if want == builtin.Any {
		return
	}
	tolerated := want
	if want&builtin.String != 0 {
		tolerated |= builtin.Absent
	}
	types := p.types(v)
	known := v.types != builtin.Any
	if types&tolerated == 0 || known && v.types&^tolerated != 0 {
		m := Mismatch{At: f.local(at), Consumer: consumer, Position: position, Want: want, Got: f.describe(p, v)}
		m.Certain = types&tolerated == 0
		if !m.Certain {
			f.facts.Mismatches = append(f.facts.Mismatches, m)
		} else if p.failed == nil {
			p.failed = &m
		}
		return
	}
	if known && v.inputs == 0 {
		f.countMatch(consumer)
		f.countMatch(v.producer)
	}
	if i, ok := v.input(); ok {
		p.ruledOut[i] |= builtin.Any &^ want
	}
	for i := range f.inputs {
		if in := &f.inputs[i]; v.mayBeInput(i) {
			in.wanted |= want
			in.consumer = cmp.Or(in.consumer, consumer)
		}
	}
}

// countMatch notes that a token of another function has got or given the right type.
func (f *frame) countMatch(n *bstscope.Node) {
	if n != nil && n.In != f.function {
		f.facts.Matches[n]++
	}
}

// needPresent notes that v must not be a missing field when cond holds.
func (f *frame) needPresent(cond logic.Formula, v *value, at, consumer *bstscope.Node) {
	cond = f.logic.And(cond, v.missing)
	if cond == logic.False {
		return
	}
	for _, use := range v.fields {
		when := f.logic.And(cond, f.logic.Atom(f.fieldAtom[use.field]))
		f.addUntested(&UntestedField{Field: use.field, At: use.at, Use: f.local(at), Consumer: consumer}, when)
	}
	for i, in := range f.inputs {
		if v.mayBeInput(i) {
			f.addUntested(&UntestedField{input: i, Consumer: consumer}, f.logic.And(cond, in.value.missing))
		}
	}
}

// addUntested records that a call of this function fails at use when cond holds.
func (f *frame) addUntested(use *UntestedField, cond logic.Formula) {
	const maxUntested, maxCondition = 64, 4 * maxSize // every call pays for each
	if cond == logic.False {
		return
	}
	when := f.bound(cond)
	for i := range f.untested {
		if r := &f.untested[i]; r.use.Field == use.Field && r.use.At == use.At && r.use.input == use.input {
			wider := bounds{f.logic.Or(r.when.must, when.must), f.logic.Or(r.when.may, when.may)}
			if f.logic.Size(wider.may) <= maxSize {
				r.when = wider
			}
			return
		}
	}
	if len(f.untested) < maxUntested && f.logic.Size(when.may) <= maxCondition {
		f.untested = append(f.untested, untestedUse{use, when})
	}
}

// reportMismatch deals with the paths on which the last token failed. If that is all of
// them, it is an error. Otherwise the forks that led there are to blame.
func (f *frame) reportMismatch(paths []*path) []*path {
	first := slices.IndexFunc(paths, func(p *path) bool { return p.failed != nil })
	if first < 0 {
		return paths
	}
	m := *paths[first].failed
	certain := !slices.ContainsFunc(paths, func(p *path) bool { return p.failed == nil })
	for _, p := range paths {
		if p.failed != nil && !certain {
			markMayFail(p.forks)
		}
		p.failed = nil
	}
	if !certain {
		return f.giveUp(paths, m.At, "has uneven branches")
	}
	f.facts.Mismatches = append(f.facts.Mismatches, m)
	return f.giveUp(paths, m.At, "has a type error")
}

// findUnrunPair looks for the two branches of a forgotten if$ among the results.
func (f *frame) findUnrunPair(paths []*path) {
	for _, p := range paths {
		for i := 1; i < len(p.stack); i++ {
			a, b := p.stack[i-1].code(), p.stack[i].code()
			if a != nil && b != nil && a != b && a.In == f.function && b.In == f.function {
				f.facts.Unrun = append(f.facts.Unrun, b)
				f.leavesLiterals = true
				return
			}
		}
	}
}
