package bibcheck

import (
	"maps"
	"slices"

	"bibls/internal/analysis/model/bstprobe"
	"bibls/internal/analysis/model/database"
	"bibls/internal/vm"
)

// A styleRun is a run of the style on the entry of a pass.
type styleRun struct {
	*pass
	// input has the entry's own and inherited fields, and sources has an element for each of them.
	input   bstprobe.Entry
	sources []fieldSource
	result  bstprobe.Result
	// explanations are filled by warnings.
	explanations []bstprobe.Explanation
	// traced is filled by trace.
	traced *bstprobe.Trace
	// foundStops is filled by stops, which sets typeset.
	foundStops []stop
	typeset    bool
}

// A fieldSource says where a field that the style gets comes from.
type fieldSource struct {
	*field
	value value
	own   bool // not inherited
}

// checkPrinted runs the style on the entry, and calls the rules that look at the result.
func (p *pass) checkPrinted() {
	if p.Hurried {
		p.Postpone()
		return
	}
	run := &styleRun{pass: p, input: bstprobe.Entry{Type: p.typeName()}}
	for i := range p.fields {
		run.addField(&p.fields[i], p.Ref)
	}
	if len(p.links) > 0 {
		run.addInherited()
	}
	before := len(p.Findings())
	run.result = p.style.Run(p.Ctx, run.input)
	if run.result.Finished {
		for _, r := range p.printedRules {
			p.rule = r
			r.printed(run)
		}
		p.checkStops(run.stops())
	}
	if p.Ctx.Err() != nil { // a run that was cancelled proves nothing
		p.Retract(before)
		p.Postpone()
	}
}

// addInherited adds the fields that the entry gets from its parent.
func (r *styleRun) addInherited() {
	all, _ := r.allFields()
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if f := all[name]; f.Entry != r.Ref && f.Entry.Item().Err == nil {
			r.addField(&field{Field: f.Field, fieldInfo: r.infoOf(f.Name()), intended: name}, f.Entry)
		}
	}
}

// addField gives the style a field of an entry, if it reads that field and has not got it yet.
func (r *styleRun) addField(f *field, entry database.Ref) {
	misspelt := f.intended != f.name
	if !f.read && !misspelt || f.overridden || f.name == "crossref" || r.index(f.intended) >= 0 {
		return
	}
	v := r.valueOf(entry, f.Field)
	text := v.text
	if !v.complete || misspelt { // that has been reported, and a sound value keeps the style from saying more
		v = value{}
		text = bstprobe.Sample(f.intended)
	}
	r.input.Fields = append(r.input.Fields, vm.Field{Name: f.intended, Value: text})
	r.sources = append(r.sources, fieldSource{f, v, entry == r.Ref})
}

// index returns the place of a field in input and in sources, or -1.
func (r *styleRun) index(name string) int {
	return slices.IndexFunc(r.input.Fields, func(f vm.Field) bool { return f.Name == name })
}

// outputFor runs the style on a variant of the entry.
func (r *styleRun) outputFor(variant bstprobe.Entry) string {
	r.Spend(1)
	return r.style.Run(r.Ctx, variant).Output
}

// trace tells where the output comes from. The first call runs the style again, slowly.
func (r *styleRun) trace() *bstprobe.Trace {
	const cost = 5 // in plain runs
	if r.traced == nil {
		r.Spend(cost)
		r.traced = r.style.Trace(r.Ctx, r.input)
	}
	return r.traced
}

// warnings returns the style's warnings, each with the fields that would silence it.
// It returns none if they may come from a fault that is reported in another way.
func (r *styleRun) warnings() []bstprobe.Explanation {
	if r.explanations == nil && len(r.result.Warnings) > 0 && r.canTellMissing() {
		explanations, runs := r.style.Explain(r.Ctx, r.input, r.result.Warnings)
		r.explanations = explanations
		r.Spend(runs)
	}
	return r.explanations
}
