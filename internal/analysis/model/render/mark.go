package render

import (
	"slices"

	"bibls/internal/syntax/display"
	"bibls/syntax"
)

// MarkFault gives the mark [Fault] to the text that a span of the .bbl prints.
// If it prints none, as most undefined commands do, the span itself is shown.
func (e *Entry) MarkFault(bbl string, span syntax.Span) {
	var runs []Run
	marked := false
	for _, run := range e.Runs {
		for _, part := range run.splitAt(span) {
			if span.Start <= part.Source.Start && part.Source.Start < span.End {
				part.Marks |= Fault
				marked = true
			}
			runs = append(runs, part)
		}
	}
	if !marked {
		at := slices.IndexFunc(runs, func(run Run) bool { return span.End <= run.Source.Start && run.Source.Start < e.Source.End })
		if at < 0 {
			at = len(runs)
		}
		runs = slices.Insert(runs, at, Run{Text: display.Printable(bbl[span.Start:span.End]), Marks: Mono | Fault, Source: span})
	}
	e.Runs = runs
}

// splitAt divides a run at the ends of a span, if it is a copy of its source.
func (r Run) splitAt(span syntax.Span) []Run {
	var parts []Run
	for _, at := range []int{span.Start, span.End} {
		if len(r.Text) == r.Source.Len() && r.Source.Start < at && at < r.Source.End {
			first := r
			first.Text, r.Text = r.Text[:at-r.Source.Start], r.Text[at-r.Source.Start:]
			first.Source.End, r.Source.Start = at, at
			parts = append(parts, first)
		}
	}
	return append(parts, r)
}
