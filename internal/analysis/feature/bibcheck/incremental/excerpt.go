package incremental

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/syntax"
)

// addExcerpt adds the findings that an excerpt needs, and for each class the number of the others.
func (r *report) addExcerpt(excerpt *ide.Excerpt) {
	visited := r.addMeeting(append(slices.Clip(excerpt.Spans), syntax.Span{Start: excerpt.Focus, End: excerpt.Focus}))
	quotas := r.quotas(excerpt)
	room := len(r.classes) + 1 // for the counts, and for a finding that sums them up
	for n := range r.classes {
		room += min(r.all[n], 2*quotas[n])
	}
	r.found = slices.Grow(r.found, room)

	focus := r.file.tree.IndexAt(excerpt.Focus)
	r.addNearest(focus, -1, &quotas, visited)
	r.addNearest(focus, 1, &quotas, visited)
	for n, c := range r.classes {
		if omitted := r.all[n] - r.added[n]; omitted > 0 {
			r.found = append(r.found, diag.Diagnostic{Rule: c.rule, Severity: c.severity, Omitted: omitted})
		}
	}
}

// addMeeting adds all findings that may meet some spans, and returns the indices of the items that it has visited.
func (r *report) addMeeting(spans []syntax.Span) map[int]bool {
	tree := r.file.tree
	visited := map[int]bool{}
	for _, span := range spans {
		// The findings of an item's neighbours can touch the span too.
		first := max(tree.IndexAt(span.Start)-1, 0)
		last := min(tree.IndexAt(span.End)+1, tree.Len()-1)
		for i := first; i <= last; i++ {
			if !visited[i] {
				visited[i] = true
				r.addSlot(r.file.at(i), r.reportable)
			}
		}
	}
	return visited
}

// quotas returns how many findings of each class are needed on either side of the focus.
// Those that have been added already may be ignored later, so they crowd out no others.
func (r *report) quotas(excerpt *ide.Excerpt) (quotas classCounts) {
	severities := make([]diag.Severity, len(r.classes))
	for n, c := range r.classes {
		if excerpt.Severity != nil {
			severities[n] = excerpt.Severity(c.rule, c.severity)
		}
	}
	for n, severity := range severities {
		left := excerpt.Most
		for other := range severities {
			if severities[other] < severity {
				left -= r.all[other] - r.added[other]
			}
		}
		if severity != diag.Off {
			quotas[n] = max(left, excerpt.Least)
		}
	}
	return quotas
}

// addNearest walks away from the focus in one direction, and adds findings of each class until it has enough of that.
func (r *report) addNearest(focus, direction int, quotas *classCounts, visited map[int]bool) {
	addedBefore := r.added
	wanted := r.reportable
	dropFull := func() {
		for n := range r.classes {
			if r.added[n]-addedBefore[n] >= quotas[n] {
				wanted &^= 1 << n
			}
		}
	}
	dropFull()
	for p := range r.file.walk(focus, direction, func(b *block) bool { return b.classes&wanted != 0 }) {
		if p.slot().classes&wanted != 0 && !visited[p.index()] {
			r.addSlot(p, wanted)
			dropFull()
		}
	}
}
