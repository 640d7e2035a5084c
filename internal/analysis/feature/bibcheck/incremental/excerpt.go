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
	room := len(r.classes) + 1 // for the counts, and for a finding that sums them up
	r.found = slices.Grow(r.found, room+min(r.all.total(), excerpt.Most+excerpt.Least))
	r.addNearest(excerpt, visited)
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

// addNearest walks away from the focus, always on the side whose next item is nearer, until it has enough of each class.
func (r *report) addNearest(excerpt *ide.Excerpt, visited map[int]bool) {
	q := r.quotaFor(excerpt)
	focus := r.file.tree.IndexAt(excerpt.Focus)
	before := side{report: r, direction: -1, origin: excerpt.Focus}
	after := side{report: r, direction: 1, origin: excerpt.Focus}
	before.seek(focus, q.wanted)
	after.seek(focus, q.wanted)
	for before.hasNext || after.hasNext {
		s := &before
		if !before.hasNext || after.hasNext && after.nearEdge < before.nearEdge {
			s = &after
		}
		q.advanceTo(s.nearEdge)
		i := s.next.index()
		if s.next.slot().classes&q.wanted != 0 && !visited[i] {
			r.addSlot(s.next, q.wanted)
			q.update(s.farEdge)
		}
		s.seek(i+s.direction, q.wanted)
	}
}

// A side is the items on one side of an offset.
type side struct {
	*report
	direction, origin int
	// next is the nearest item that is yet to be visited. Its edges are distances from the origin.
	next              place
	hasNext           bool
	nearEdge, farEdge int
}

// seek finds the next item with a wanted class, from item i on.
func (s *side) seek(i int, wanted classSet) {
	s.next, s.hasNext = s.file.nextWith(wanted, i, s.direction)
	if s.hasNext {
		start := s.file.tree.Start(s.next.index()) - s.origin
		end := s.file.tree.Start(s.next.index()+1) - s.origin
		s.nearEdge = max(start, -end)
		s.farEdge = max(-start, end)
	}
}
