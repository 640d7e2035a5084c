package bstprobe

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/values"
)

// A Explanation is a warning, with what would silence it.
type Explanation struct {
	Warning string
	// Missing holds the fields of which any one would do. It is empty if none would.
	Missing schema.Requirement
}

// Explain finds out, for each warning about an entry, which field it lacks. A
// complaint that is silenced whenever another one is, is left out. The result
// also tells how many runs it took: none for an entry like one seen before.
func (s *Style) Explain(ctx context.Context, e Entry, warnings []string) (complaints []Explanation, runs int) {
	if len(warnings) == 0 {
		return nil, 0
	}
	absent := s.absentFrom(e)
	likeness := strings.Join(slices.Concat([]string{e.Type}, absent, warnings), "\n")
	s.mu.Lock()
	complaints, known := s.explained[likeness]
	s.mu.Unlock()
	if known {
		return complaints, 0
	}
	complaints = s.tryFields(ctx, e, warnings, absent)
	if ctx.Err() == nil {
		s.remember(likeness, complaints)
	}
	return complaints, len(absent)
}

func (s *Style) remember(likeness string, complaints []Explanation) {
	const mostRemembered = 2048
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.explained) >= mostRemembered {
		clear(s.explained)
	}
	s.explained[likeness] = complaints
}

func (s *Style) absentFrom(e Entry) []string {
	absent := slices.DeleteFunc(slices.Clone(s.fields), func(name string) bool { return name == "crossref" })
	for _, f := range e.Fields {
		if i := slices.Index(absent, f.Name); i >= 0 && strings.Trim(f.Value, values.Spaces) != "" {
			absent = slices.Delete(absent, i, i+1)
		}
	}
	return absent
}

func (s *Style) tryFields(ctx context.Context, e Entry, warnings, absent []string) []Explanation {
	// A field that only trades a warning for another counts if there is no better one.
	clean, trading := make([][]string, len(warnings)), make([][]string, len(warnings))
	for _, name := range absent {
		outcome := s.Run(ctx, e.With(name, Sample(name)))
		remedies := clean
		if slices.ContainsFunc(outcome.Warnings, func(w string) bool { return !slices.Contains(warnings, w) }) {
			remedies = trading
		}
		for i, warning := range warnings {
			if outcome.Finished && !slices.Contains(outcome.Warnings, warning) {
				remedies[i] = append(remedies[i], name)
			}
		}
	}
	complaints := make([]Explanation, len(warnings))
	for i, warning := range warnings {
		lacking := clean[i]
		if len(lacking) == 0 {
			lacking = trading[i]
		}
		// The fields that the warning names come first, in its order.
		slices.SortStableFunc(lacking, func(a, b string) int {
			return cmp.Or(cmp.Compare(uint(strings.Index(warning, a)), uint(strings.Index(warning, b))), byUse(a, b))
		})
		complaints[i] = Explanation{warning, lacking}
	}
	return withoutImplied(complaints)
}

func withoutImplied(complaints []Explanation) []Explanation {
	var kept []Explanation
	for i, c := range complaints {
		implied := false
		for k, other := range complaints {
			isStricter := len(other.Missing) < len(c.Missing) || len(other.Missing) == len(c.Missing) && k < i
			isPart := !slices.ContainsFunc(other.Missing, func(name string) bool { return !slices.Contains(c.Missing, name) })
			implied = implied || len(other.Missing) > 0 && isStricter && isPart
		}
		if !implied {
			kept = append(kept, c)
		}
	}
	return kept
}

// Sample returns a value that a style is likely to accept for a field.
func Sample(field string) string {
	switch kind := schema.KindOf(field); {
	case kind == schema.Names:
		return "Odo Velra"
	case kind == schema.Pages:
		return "11--19"
	case kind == schema.Date, field == "year":
		return "2031"
	case slices.Contains([]string{"volume", "number", "chapter", "edition", "day", "month", "numpages"}, field):
		return "2"
	}
	return "Sample " + field
}

// byUse orders fields with the most usual first.
func byUse(a, b string) int {
	rank := func(name string) uint {
		return uint(slices.IndexFunc(schema.Standard().Fields(), func(f *schema.Field) bool { return f.Name == name }))
	}
	return cmp.Compare(rank(a), rank(b))
}
