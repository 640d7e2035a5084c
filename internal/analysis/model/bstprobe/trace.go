package bstprobe

import (
	"context"
	"slices"
	"sort"

	"bibls/internal/syntax/scan"
	"bibls/internal/vm"
	"bibls/syntax"
)

// A Trace tells from which bytes of an entry the bytes of its [Result.Output] come.
type Trace struct {
	entry Entry
	runs  []vm.Run
	// written has, for each field that has been asked about, what writtenOffsets returns.
	written map[int][]int
}

// An Origin is a byte of an entry.
type Origin struct {
	// Field is an index of the entry's Fields, and Offset one of its value.
	Field, Offset int
}

// Trace runs the style on one entry with provenance, which takes several times as long as [Style.Run].
func (s *Style) Trace(ctx context.Context, e Entry) *Trace {
	job := e.job()
	job.Provenance = true
	job.Offsets = true
	run, _ := s.program.Run(ctx, job) // a run that ends early has traced less
	return &Trace{entry: e, runs: run.Runs, written: map[int][]int{}}
}

// Origin returns the origin of a byte of the output. It fails for text of the style's own.
func (t *Trace) Origin(at int) (Origin, bool) {
	i := t.firstRunAfter(at)
	if i == len(t.runs) || t.runs[i].Span.Start > at {
		return Origin{}, false
	}
	return t.originIn(t.runs[i], at)
}

// FirstOrigin returns the origin of the first byte in a span of the output that comes from a field.
func (t *Trace) FirstOrigin(span syntax.Span) (Origin, bool) {
	for i := t.firstRunAfter(span.Start); i < len(t.runs) && t.runs[i].Span.Start < span.End; i++ {
		origin, ok := t.originIn(t.runs[i], max(span.Start, t.runs[i].Span.Start))
		if ok {
			return origin, true
		}
	}
	return Origin{}, false
}

// Printed returns the offsets in the output at which a byte of the entry is printed.
func (t *Trace) Printed(origin Origin) []int {
	folded, _ := slices.BinarySearch(t.offsetsOf(origin.Field), origin.Offset)
	var offsets []int
	for _, run := range t.runs {
		inRun := folded - run.Offset
		if run.Origin.Field == t.entry.Fields[origin.Field].Name && 0 <= inRun && inRun < run.Span.Len() {
			offsets = append(offsets, run.Span.Start+inRun)
		}
	}
	return offsets
}

// firstRunAfter returns the index of the first run that ends after an offset.
func (t *Trace) firstRunAfter(at int) int {
	return sort.Search(len(t.runs), func(i int) bool { return t.runs[i].Span.End > at })
}

func (t *Trace) originIn(run vm.Run, at int) (Origin, bool) {
	field := slices.IndexFunc(t.entry.Fields, func(f vm.Field) bool { return f.Name == run.Origin.Field })
	if field < 0 {
		return Origin{}, false
	}
	offsets := t.offsetsOf(field)
	folded := run.Offset + at - run.Span.Start
	if folded >= len(offsets) {
		return Origin{}, false
	}
	return Origin{field, offsets[folded]}, true
}

func (t *Trace) offsetsOf(field int) []int {
	if t.written[field] == nil {
		t.written[field] = writtenOffsets(t.entry.Fields[field].Value)
	}
	return t.written[field]
}

// writtenOffsets returns the offset in a value of each byte that a style gets.
// BibTeX drops white space at the start, and keeps one space of each later run.
func writtenOffsets(value string) []int {
	offsets := make([]int, 0, len(value))
	for i := range len(value) {
		dropped := scan.IsSpace(value[i]) && (i == 0 || scan.IsSpace(value[i-1]))
		if !dropped {
			offsets = append(offsets, i)
		}
	}
	return offsets
}
