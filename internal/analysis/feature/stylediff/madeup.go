package stylediff

import (
	"context"
	"slices"
	"strings"

	"bibls/internal/analysis/model/witness"
	"bibls/internal/vm"
)

// The budgets of the search, in steps of the interpreter.
const (
	entrySteps  = 2_000_000 // more counts as an endless loop
	searchSteps = 60_000_000
)

// The most examples of one kind of change, and of all kinds together.
const (
	examplesOfKind = 3
	maxExamples    = 40
)

// A search looks among made-up entries for changes that have no example yet.
type search struct {
	ctx    context.Context
	styles styles
	steps  int
	// shown holds the changes that have an example, and examples counts these by kind.
	shown    map[change]bool
	examples map[string]int
	// seen holds every difference that the search has met.
	seen []difference
}

// addMadeUp adds a small example for each change that is not among the known ones.
func (r *Result) addMadeUp(ctx context.Context, pair styles, known []difference) {
	s := &search{ctx: ctx, styles: pair, shown: map[change]bool{}, examples: map[string]int{}}
	for _, d := range known {
		s.markShown(d)
	}
	var found []difference
	for _, sample := range witness.Samples(ctx, pair[0], pair[1]) {
		if len(found) >= maxExamples || s.steps > searchSteps || ctx.Err() != nil {
			r.Notice = strings.TrimSpace(r.Notice + " The styles may differ in more ways than are shown.")
			break
		}
		for _, d := range s.compare(sample) {
			for _, c := range d.changes {
				if !s.shown[c] && s.examples[c.kind] < examplesOfKind {
					found = append(found, s.example(sample, c))
				}
			}
		}
	}
	for _, d := range found {
		r.add(d, s.typesWith(d.kinds()), 0)
	}
}

func (s *search) markShown(d difference) {
	for _, c := range d.changes {
		s.shown[c] = true
	}
	for _, kind := range d.kinds() {
		s.examples[kind]++
	}
}

// example returns the smallest part of a sample that shows a change.
func (s *search) example(sample witness.Sample, c change) difference {
	var smallest difference
	shows := func(candidate witness.Sample) bool {
		found := s.compare(candidate)
		i := slices.IndexFunc(found, func(d difference) bool { return slices.Contains(d.changes, c) })
		if i >= 0 {
			smallest = found[i]
			smallest.Database = candidate.Text()
		}
		return i >= 0
	}
	shows(sample)
	sample.Shrink(shows)
	s.markShown(smallest)
	return smallest
}

// compare runs both styles on a sample. If one does not end, only the errors
// are compared, since the rest of its list is missing.
func (s *search) compare(sample witness.Sample) []difference {
	text := sample.Text()
	var lists [2]*list
	ended := true
	for side, style := range s.styles {
		l := newList(style, sample.TypeOf)
		options := vm.Options{Steps: entrySteps, Provenance: true, Report: l.report}
		everything := vm.Job{Citations: []string{"*"}, Databases: []vm.Database{{Text: text}}, Options: options}
		result, err := style.Program().Run(s.ctx, everything)
		l.Result = result
		ended = ended && err == nil
		s.steps += l.Steps
		lists[side] = l
	}
	found := differences(lists)
	if !ended {
		found = errorsOf(found)
	}
	s.seen = append(s.seen, found...)
	return found
}

func errorsOf(found []difference) []difference {
	var kept []difference
	for _, d := range found {
		d.changes = slices.DeleteFunc(d.changes, func(c change) bool { return c.kind != errorAdded && c.kind != errorGone })
		if len(d.changes) > 0 {
			kept = append(kept, d)
		}
	}
	return kept
}

// typesWith returns the types of the entries that had all of some kinds of change.
func (s *search) typesWith(kinds []string) []string {
	var types []string
	for _, d := range s.seen {
		has := d.kinds()
		if !slices.ContainsFunc(kinds, func(kind string) bool { return !slices.Contains(has, kind) }) {
			types = append(types, d.types()...)
		}
	}
	return types
}
