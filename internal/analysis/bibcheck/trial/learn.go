package trial

import (
	"context"
	"slices"
	"strings"

	"bibls/internal/analysis/bstscope"
	"bibls/internal/analysis/schema"
	"bibls/internal/analysis/source"
)

// Schema returns the style's types and fields, which it learns on the first call.
func (s *Style) Schema() *schema.Schema { return s.schema() }

// findTypes returns the functions that look like entry types, and those that
// nothing calls and that print a full entry without fault.
func (s *Style) findTypes(file *source.File) []string {
	full := s.fill(Entry{})
	var types []string
	for _, symbol := range bstscope.Resolve(file.Bst()).Declared() {
		isType := symbol.EntryType
		if !isType && symbol.Kind == bstscope.Function && len(symbol.Uses) == 0 && !strings.Contains(symbol.Name, ".") {
			outcome := s.Run(context.Background(), Entry{symbol.Name, full.Fields})
			isType = outcome.Finished && !outcome.faulty && outcome.Output != s.Run(context.Background(), Entry{Type: symbol.Name}).Output
		}
		if isType {
			types = append(types, symbol.Name)
		}
	}
	return types
}

// fill returns an entry with a sample in each field that it lacks.
func (s *Style) fill(e Entry) Entry {
	for _, field := range s.absentFrom(e) {
		e = e.With(field, Sample(field))
	}
	return e
}

func (s *Style) learn() *schema.Schema {
	var types []*schema.Type
	for _, name := range s.Types() {
		types = append(types, s.learnType(name))
	}
	return schema.OfStyle(s.Name, types, s.fields)
}

// learnType gives an empty entry the fields that the style asks for, until it
// asks for no more, and then tries each of the others.
func (s *Style) learnType(name string) *schema.Type {
	// The result is kept for all who ask, so no request may cancel it.
	ctx := context.Background()
	t, e := &schema.Type{Name: name}, Entry{Type: name}
	outcome := s.Run(ctx, e)
	for asked := true; asked && outcome.Finished; outcome = s.Run(ctx, e) {
		complaints, _ := s.Explain(ctx, e, outcome.Warnings)
		asked = false
		for _, c := range complaints {
			if len(c.Lacking) > 0 {
				t.Required, asked = append(t.Required, c.Lacking), true
				e = e.With(c.Lacking[0], Sample(c.Lacking[0]))
			}
		}
	}
	if !outcome.Finished {
		return t
	}
	// Some fields are printed only beside another, as a book's series is.
	full := s.fill(e)
	fullOutput := s.Run(ctx, full).Output
	for _, field := range s.absentFrom(e) {
		matters := s.Run(ctx, e.With(field, Sample(field))).Output != outcome.Output || s.Run(ctx, full.With(field, "")).Output != fullOutput
		if matters && !t.Requires(field) {
			t.Optional = append(t.Optional, field)
		}
	}
	slices.SortStableFunc(t.Optional, byUse)
	t.Optional = append(t.Optional, "crossref")
	return t
}
