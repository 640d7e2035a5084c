package trial

import (
	"context"
	"slices"

	"bibls/internal/analysis/schema"
)

// Schema returns the style's types and fields, which it learns on the first call.
func (s *Style) Schema() *schema.Schema { return s.schema() }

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
	absent, full := s.absentFrom(e), e
	for _, field := range absent {
		full = full.With(field, Sample(field))
	}
	fullOutput := s.Run(ctx, full).Output
	for _, field := range absent {
		matters := s.Run(ctx, e.With(field, Sample(field))).Output != outcome.Output || s.Run(ctx, full.With(field, "")).Output != fullOutput
		if matters && !t.Requires(field) {
			t.Optional = append(t.Optional, field)
		}
	}
	slices.SortStableFunc(t.Optional, byUse)
	t.Optional = append(t.Optional, "crossref")
	return t
}
