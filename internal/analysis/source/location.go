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
	before := f.Text.Slice(syntax.Span{Start: f.Text.Line(n).Start, End: offset})
	return n + 1, utf8.RuneCountInString(before) + 1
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
