package bibcheck

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"bibls/internal/analysis/model/bstprobe"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/values"
	"bibls/internal/vm"
	"bibls/syntax"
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

// A tracked is a span of a field's value, followed into the style's output.
type tracked struct {
	fieldSource
	span syntax.Span
	// outputs holds, for each place where the span is printed, all output up to its end.
	outputs []string
}

func (t *tracked) text() string { return t.value.text[t.span.Start:t.span.End] }

// track follows the spans that a function picks from each field into the output.
// The spans must be in order. It runs the style once more, with a marker after each.
func (r *styleRun) track(pick func(fieldSource) []syntax.Span) []tracked {
	var all []tracked
	marked := r.input
	for i, source := range r.sources {
		spans := pick(source)
		spans = spans[:min(len(spans), maxFindings-len(all))]
		if len(spans) == 0 {
			continue
		}
		var text strings.Builder
		done := 0
		for _, span := range spans {
			text.WriteString(source.value.text[done:span.End] + marker(len(all)))
			done = span.End
			all = append(all, tracked{fieldSource: source, span: span})
		}
		marked = marked.With(r.input.Fields[i].Name, text.String()+source.value.text[done:])
	}
	if len(all) == 0 {
		return nil
	}
	output := values.Squeeze(r.outputFor(marked))
	for n := range all {
		mark := marker(n)
		for from := 0; strings.Contains(output[from:], mark); from++ {
			from += strings.Index(output[from:], mark)
			all[n].outputs = append(all[n].outputs, output[:from])
		}
	}
	return all
}

// marker returns the text that follows tracked span n. It is made of digits, which
// neither a change of case nor purify$ touches, and is unlikely to occur in an
// entry. All markers have the same length, so none is the start of another.
func marker(n int) string { return fmt.Sprintf("975311%03d", n) }
