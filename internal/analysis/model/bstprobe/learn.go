package bstprobe

import (
	"context"
	"slices"
	"strings"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

// SchemaOf returns the types and fields that hold in a project: those learnt
// from its style if that can be run, and else those of its dialect.
func SchemaOf(project *workspace.Project) *schema.Schema {
	if style := Of(project.Style); style != nil {
		return style.Schema()
	}
	return schema.OfDialect(project.Dialect)
}

// Schema returns the style's types and fields, which it learns on the first call.
func (s *Style) Schema() *schema.Schema { return s.schema() }

// findTypes returns the functions that look like entry types, and those that
// nothing calls and that print or read a full entry without fault.
func (s *Style) findTypes(file *source.File) []string {
	var types []string
	scope := bstscope.Resolve(file.Bst(), s.program.Engine.Kind)
	for _, symbol := range scope.Declared() {
		isCandidate := symbol.Kind == bstscope.Function && len(symbol.Uses) == 0 && !strings.Contains(symbol.Name, ".")
		if symbol.EntryType || isCandidate && s.usesEntry(scope, symbol) {
			types = append(types, symbol.Name)
		}
	}
	return types
}

// usesEntry reports whether a function, run as an entry type, reads or prints fields without fault.
func (s *Style) usesEntry(scope *bstscope.Scope, function *bstscope.Symbol) bool {
	empty := Entry{Type: function.Name}
	result := s.Run(context.Background(), s.fill(empty))
	if !result.Finished || result.faulty {
		return false
	}
	return len(fieldsRead(scope, function)) > 0 || result.Output != s.Run(context.Background(), empty).Output
}

func fieldsRead(scope *bstscope.Scope, function *bstscope.Symbol) (fields []string) {
	for _, symbol := range scope.Reach(function) {
		if symbol.Kind == bstscope.Field && symbol.Name != "crossref" {
			fields = append(fields, symbol.Name)
		}
	}
	return fields
}

// fill returns an entry with a sample in each field that it lacks.
func (s *Style) fill(e Entry) Entry {
	for _, field := range s.absentFrom(e) {
		e = e.With(field, Sample(field))
	}
	return e
}

func (s *Style) learn(file *source.File) *schema.Schema {
	scope := bstscope.Resolve(file.Bst(), s.program.Engine.Kind)
	var types []*schema.Type
	for _, name := range s.Types() {
		t := s.learnType(name)
		if s.printsNothing(name) { // such a type sets the style's options
			t.Optional = slices.DeleteFunc(fieldsRead(scope, scope.Lookup(name)), t.Requires)
		}
		types = append(types, t)
	}
	return schema.OfStyle(s.Name, types, s.fields)
}

// printsNothing reports whether a type adds no item to the list, in a style whose @misc does.
func (s *Style) printsNothing(name string) bool {
	return !strings.Contains(s.Run(context.Background(), s.fill(Entry{Type: name})).Output, Key) &&
		strings.Contains(s.Run(context.Background(), Entry{Type: "misc"}).Output, Key)
}

// learnType gives an empty entry the fields that the style asks for, until it
// asks for no more, and then tries each of the others.
func (s *Style) learnType(name string) *schema.Type {
	// The result is kept for all who ask, so no request may cancel it.
	ctx := context.Background()
	t := &schema.Type{Name: name}
	e := Entry{Type: name}
	result := s.Run(ctx, e)
	for result.Finished {
		explanations, _ := s.Explain(ctx, e, result.Warnings)
		known := len(t.Required)
		for _, explanation := range explanations {
			if missing := explanation.Missing; len(missing) > 0 {
				t.Required = append(t.Required, missing)
				e = e.With(missing[0], Sample(missing[0]))
			}
		}
		if len(t.Required) == known {
			break
		}
		result = s.Run(ctx, e)
	}
	if !result.Finished {
		return t
	}
	// Some fields are printed only beside another, as a book's series is.
	full := s.fill(e)
	fullOutput := s.Run(ctx, full).Output
	for _, field := range s.absentFrom(e) {
		matters := s.Run(ctx, e.With(field, Sample(field))).Output != result.Output
		if !matters {
			matters = s.Run(ctx, full.With(field, "")).Output != fullOutput
		}
		if matters && !t.Requires(field) {
			t.Optional = append(t.Optional, field)
		}
	}
	slices.SortStableFunc(t.Optional, byUse)
	t.Optional = append(t.Optional, "crossref")
	return t
}
