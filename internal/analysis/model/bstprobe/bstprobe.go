// Package bstprobe learns a style's schema by running it on sample entries.
//
// Nothing depends on the wording of a style's code or messages. A field is
// required if giving it silences a warning, and optional if giving it changes
// the output. So a style in any language, for any kind of data, is understood.
package bstprobe

import (
	"context"
	"slices"
	"sync"

	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm"
)

// The budgets of one run, several times what any style of TeX Live needs for an entry.
const (
	maxSteps  = 4_000_000
	maxMemory = 32 << 20
)

// Key is the key that every entry is run with, so that warnings can be compared.
const Key = "probe0entry"

// A Style is a style that loads without fault and comes to an end. It is safe for concurrent use.
type Style struct {
	Name    string
	program *vm.Program
	fields  []string
	types   func() []string
	schema  func() *schema.Schema

	mu        sync.Mutex
	explained map[string][]Explanation    // caches the results of Explain
	misfits   map[misfitKey][]render.Stop // and those of Misfits
}

// Of prepares a style for probing. It returns nil if there is none, or if it cannot be run.
func Of(style *workspace.Style) *Style {
	if style == nil {
		return nil
	}
	return source.DerivedFor(style.File, style.Engine.Engine, func() *Style {
		program := style.Program()
		s := &Style{Name: style.Name, program: program, fields: program.Names(vm.FieldClass), explained: map[string][]Explanation{}}
		reads := slices.ContainsFunc(program.Commands, func(c vm.Command) bool { return c.Kind == vm.Read })
		if !reads || len(program.Faults()) > 0 || !s.Run(context.Background(), Entry{Type: "misc"}).Finished {
			return nil
		}
		s.types = sync.OnceValue(func() []string { return s.findTypes(style.File) })
		s.schema = sync.OnceValue(func() *schema.Schema { return s.learn(style.File) })
		return s
	})
}

// Fields returns the fields that the style declares, in lower case.
func (s *Style) Fields() []string { return s.fields }

// Types returns the functions that are meant as entry types.
func (s *Style) Types() []string { return s.types() }

// HasType reports whether BibTeX takes a name for a type of the style, as it does any function's.
func (s *Style) HasType(name string) bool {
	symbol := s.program.Lookup(scan.Lower(name))
	return symbol != nil && symbol.Class == vm.FunctionClass
}

// An Entry is an entry as a style sees it when it is cited alone: with the
// fields it inherits, and no crossref.
type Entry struct {
	Type   string
	Fields []vm.Field
}

// With returns a copy of the entry in which a field has a value.
func (e Entry) With(name, value string) Entry {
	fields := append(make([]vm.Field, 0, len(e.Fields)+1), vm.Field{Name: name, Value: value})
	for _, f := range e.Fields {
		if f.Name != name {
			fields = append(fields, f)
		}
	}
	return Entry{e.Type, fields}
}

// job returns the job that cites the entry alone.
func (e Entry) job() vm.Job {
	return vm.Job{
		Citations: []string{Key},
		Databases: []vm.Database{{Entries: []vm.Entry{{Type: e.Type, Key: Key, Fields: e.Fields}}}},
		Options:   vm.Options{Steps: maxSteps, Memory: maxMemory},
	}
}

// A Result is what a style made of an entry.
type Result struct {
	Output string
	// Warnings are the style's own, and BibTeX's errors for a missing field that it used.
	Warnings []string
	// Finished is false if the run was cancelled or went over its budget.
	Finished bool
	// faulty is set if the style went wrong for another reason than a missing field.
	faulty bool
}

// Run runs the style on one entry.
func (s *Style) Run(ctx context.Context, e Entry) Result {
	run, err := s.program.Run(ctx, e.job())
	result := Result{Output: run.BBL, Finished: err == nil}
	for _, m := range run.Messages {
		aboutData := m.Kind == vm.StyleWarning || m.Kind == vm.WrongType && m.Field != ""
		if m.Kind.IsStyleFault() && !aboutData {
			result.faulty = true
		}
		if aboutData && m.Entry != "" && !slices.Contains(result.Warnings, m.Text) {
			result.Warnings = append(result.Warnings, m.Text)
		}
	}
	return result
}
