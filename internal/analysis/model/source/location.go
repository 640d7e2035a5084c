package source

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"bibls/syntax"
)

// A Location is a span in one version of a file. The zero value is no place.
type Location struct {
	File *File
	Span syntax.Span
}

// A Change is a set of edits to one file. Their spans refer to File and do not overlap.
type Change struct {
	File  *File
	Edits []syntax.Edit
}

// Position returns the line and the column of an offset as people count them:
// from 1, and in characters.
func (f *File) Position(offset int) (line, column int) {
	n := f.Text.LineAt(offset)
	before := f.Text.Clamp(syntax.Span{Start: f.Text.Line(n).Start, End: offset})
	if before.Len() <= countedBlock {
		return n + 1, f.characters(before) + 1
	}
	return n + 1, f.charactersBefore(before.End) - f.charactersBefore(before.Start) + 1
}

func (f *File) characters(span syntax.Span) (count int) {
	for _, c := range []byte(f.Text.Slice(span)) {
		if utf8.RuneStart(c) {
			count++
		}
	}
	return count
}

// blockCounts holds the number of characters before each block, so that many
// places on one very long line do not each count from its start.
type blockCounts []int

const countedBlock = 1 << 10 // bytes

func (f *File) charactersBefore(offset int) int {
	counts := Derived(f, func() blockCounts {
		counts := blockCounts{0}
		for at := 0; at < f.Text.Len(); at += countedBlock {
			counts = append(counts, counts[len(counts)-1]+f.characters(syntax.Span{Start: at, End: at + countedBlock}))
		}
		return counts
	})
	return counts[offset/countedBlock] + f.characters(syntax.Span{Start: offset - offset%countedBlock, End: offset})
}

// Apply returns the changed text. Insertions at one offset keep their order.
func (c Change) Apply() string {
	edits := slices.Clone(c.Edits)
	slices.SortStableFunc(edits, func(a, b syntax.Edit) int {
		return cmp.Or(cmp.Compare(a.Span.Start, b.Span.Start), cmp.Compare(a.Span.End, b.Span.End))
	})
	size := c.File.Text.Len()
	for _, edit := range edits {
		size += len(edit.New)
	}
	var b strings.Builder
	b.Grow(size)
	done := 0
	for _, edit := range edits {
		b.WriteString(c.File.Text.Slice(syntax.Span{Start: done, End: edit.Span.Start}))
		b.WriteString(edit.New)
		done = edit.Span.End
	}
	b.WriteString(c.File.Text.Slice(syntax.Span{Start: done, End: c.File.Text.Len()}))
	return b.String()
}
