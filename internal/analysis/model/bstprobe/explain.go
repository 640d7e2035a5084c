package bstprobe

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/values"
	"bibls/internal/vm"
)

// An Explanation is a warning, with the fields that would silence it.
type Explanation struct {
	Warning string
	// Missing holds the fields of which any one would do. It is empty if none would.
	Missing schema.Requirement
}

// Explain finds out, for each warning about an entry, which field it lacks. A
// warning that is silenced whenever another one is, is left out. The result
// also tells how many runs it took: none for an entry like one seen before.
func (s *Style) Explain(ctx context.Context, e Entry, warnings []string) (explanations []Explanation, runs int) {
	if len(warnings) == 0 {
		return nil, 0
	}
	absent := s.absentFrom(e)
	cacheKey := strings.Join(slices.Concat([]string{e.Type}, absent, warnings), "\n")
	s.mu.Lock()
	explanations, known := s.explained[cacheKey]
	s.mu.Unlock()
	if known {
		return explanations, 0
	}
	explanations = s.tryFields(ctx, e, warnings, absent)
	if ctx.Err() == nil {
		s.remember(cacheKey, explanations)
	}
	return explanations, len(absent)
}

func (s *Style) remember(cacheKey string, explanations []Explanation) {
	const maxCached = 2048 // bounds the memory; few databases have so many kinds of incomplete entry
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.explained) >= maxCached {
		clear(s.explained)
	}
	s.explained[cacheKey] = explanations
}

// absentFrom returns the style's fields that an entry lacks or leaves blank, except crossref.
func (s *Style) absentFrom(e Entry) []string {
	return slices.DeleteFunc(slices.Clone(s.fields), func(name string) bool {
		isGiven := func(f vm.Field) bool { return f.Name == name && strings.Trim(f.Value, values.Spaces) != "" }
		return name == "crossref" || slices.ContainsFunc(e.Fields, isGiven)
	})
}

// tryFields adds each absent field in turn, and notes which warnings it silences.
func (s *Style) tryFields(ctx context.Context, e Entry, warnings, absent []string) []Explanation {
	// These hold fields by warning. One that causes a new warning counts only if there is no better one.
	silencing, replacing := map[string][]string{}, map[string][]string{}
	for _, name := range absent {
		result := s.Run(ctx, e.With(name, Sample(name)))
		fields := silencing
		if !isSubset(result.Warnings, warnings) {
			fields = replacing
		}
		for _, warning := range warnings {
			if result.Finished && !slices.Contains(result.Warnings, warning) {
				fields[warning] = append(fields[warning], name)
			}
		}
	}
	explanations := make([]Explanation, len(warnings))
	for i, warning := range warnings {
		missing := silencing[warning]
		if len(missing) == 0 {
			missing = replacing[warning]
		}
		// The fields that the warning names come first, in its order.
		slices.SortStableFunc(missing, func(a, b string) int {
			return cmp.Or(compareIndices(strings.Index(warning, a), strings.Index(warning, b)), byUse(a, b))
		})
		explanations[i] = Explanation{warning, missing}
	}
	return withoutImplied(explanations)
}

// withoutImplied drops each warning that any fix for another one silences too. Of equal ones it keeps the first.
func withoutImplied(explanations []Explanation) []Explanation {
	var kept []Explanation
	for i, e := range explanations {
		implied := false
		for k, other := range explanations {
			isStricter := len(other.Missing) < len(e.Missing) || len(other.Missing) == len(e.Missing) && k < i
			if len(other.Missing) > 0 && isStricter && isSubset(other.Missing, e.Missing) {
				implied = true
			}
		}
		if !implied {
			kept = append(kept, e)
		}
	}
	return kept
}

func isSubset(part, whole []string) bool {
	return !slices.ContainsFunc(part, func(text string) bool { return !slices.Contains(whole, text) })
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
	known := schema.Standard()
	return compareIndices(slices.Index(known.Fields(), known.Field(a)), slices.Index(known.Fields(), known.Field(b)))
}

// compareIndices orders the results of two searches. As unsigned, the -1 for "not found" comes last.
func compareIndices(a, b int) int { return cmp.Compare(uint(a), uint(b)) }
