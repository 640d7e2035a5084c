package witness

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/vm"
	"bibls/syntax/bst"
)

// optionValues are tried for each field of a control entry. REVTeX reads numbers as sets of flags.
var optionValues = strings.Fields("yes no true false on off 0 1 -1 2 7 48")

// An option is a control entry with one field, and the integer variables that this changes.
type option struct {
	control   *entry
	variables []*bstscope.Symbol
}

// tryOptions tries each option on the entries that missed a branch in a function that it bears on.
func (x *explorer) tryOptions() {
	const maxTargets, maxRounds = 6, 3 // for one option
	missed := slices.Concat(x.missed, x.targets)
	x.budget = x.steps/x.scale + optionSteps
	for _, kind := range x.controls {
		for _, o := range x.findOptions(kind) {
			x.control = o.control
			x.targets = nil
			var tried []*entry
			for _, t := range missed {
				if t.goal.seen || !o.bearsOn(t.goal.Node.In) || len(tried) == maxTargets {
					continue
				}
				e := t.entry
				if t.goal.Kind == Absent {
					e = e.without(t.goal.Node.Text)
				}
				if !slices.Contains(tried, e) && !x.isControl(e) {
					tried = append(tried, e)
					x.try(e)
				}
			}
			x.flush()
			for range maxRounds {
				x.tryTargets()
			}
		}
	}
	x.control = nil
}

// bearsOn reports whether a function reads a variable that the option changes.
func (o option) bearsOn(function *bstscope.Symbol) bool {
	isRead := func(use *bstscope.Node) bool { return use.In == function && !use.IsAssigned() }
	return slices.ContainsFunc(o.variables, func(v *bstscope.Symbol) bool { return slices.ContainsFunc(v.Uses, isRead) })
}

// findOptions returns the control entries of a type that give some variable a new value.
func (x *explorer) findOptions(kind string) (options []option) {
	const maxValues = 3 // of one variable, with its default
	bare := &entry{kind: kind, fields: map[string]string{}}
	seen := map[*vm.Symbol][]int{}
	for _, v := range x.integersAfter(bare) {
		seen[v.Symbol] = []int{v.Value.Int}
	}
	for _, field := range x.optionFields(kind) {
		for _, value := range field.values {
			o := option{control: bare.with(field.name, value)}
			for _, v := range x.integersAfter(o.control) {
				if values := seen[v.Symbol]; len(values) < maxValues && !slices.Contains(values, v.Value.Int) {
					seen[v.Symbol] = append(values, v.Value.Int)
					o.variables = append(o.variables, x.scope.Lookup(v.Symbol.Name))
				}
			}
			o.variables = slices.DeleteFunc(o.variables, func(v *bstscope.Symbol) bool { return v == nil })
			if len(o.variables) > 0 {
				options = append(options, o)
			}
		}
	}
	return options
}

// An optionField is a field of a control entry, with the values to try.
type optionField struct {
	name   string
	values []string
}

// optionFields returns the fields that the style reads of a control entry. Their
// values are the usual ones, and the constants that they are compared with.
func (x *explorer) optionFields(kind string) (fields []optionField) {
	start := x.invocation
	x.run([]*entry{x.entry(kind, func(string) bool { return true })}, "")
	read := x.nodesWith(func(e *Event) bool { return e.Kind == Reached && e.invocation >= start })
	for _, name := range x.fields {
		uses := x.scope.Lookup(name).Uses
		if !slices.ContainsFunc(uses, func(use *bstscope.Node) bool { return read[use] }) {
			continue
		}
		field := optionField{name: name}
		for _, use := range uses {
			if n := use.Neighbour(1); n != nil && n.Kind == bst.String && isValue(n.Text) && isCompared(n) {
				field.values = append(field.values, n.Text)
			}
		}
		field.values = append(field.values, optionValues...)
		fields = append(fields, field)
	}
	return fields
}

// integersAfter returns the global integer variables after a run on one entry,
// or nothing if BibTeX reports an error or the budget is spent.
func (x *explorer) integersAfter(e *entry) []vm.Variable {
	if !x.canGoOn() {
		return nil
	}
	list, _ := database([]*entry{e})
	job := newJob(vm.Database{Entries: list}, x.limit)
	failed := false
	job.Report = func(m *vm.Message) { failed = failed || m.Severity >= vm.Error }
	m, err := x.program.Open(x.ctx, job)
	if err == nil {
		err = m.Finish(x.ctx)
	}
	x.steps += m.Result().Steps / untracedSpeed
	if err != nil || failed {
		return nil
	}
	return m.Variables(vm.GlobalIntegerClass)
}
