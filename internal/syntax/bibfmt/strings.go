package bibfmt

import (
	"unicode/utf8"

	"bibls/internal/syntax/lines"
	"bibls/syntax/bib"
)

// A padding is the number of spaces on each side of the equals sign of a
// @string, beyond the one that is always there.
type padding struct{ before, after int }

// A row is a @string in a run of them, which may be a table that is aligned by hand.
type row struct {
	*padding
	nameWidth int
}

func (r row) equalsColumn() int { return r.nameWidth + r.before }
func (r row) valueColumn() int  { return r.equalsColumn() + r.after }

// alignStrings sets the padding of the @strings that line up with another of their run.
func alignStrings(list []block) {
	var run []row
	for i := range list {
		b := &list[i]
		if b.item == nil || b.item.Kind != bib.String {
			keepAligned(run)
			run = run[:0]
		} else if canLayOut(b.item) {
			run = append(run, measure(b))
		}
	}
}

// measure sets the padding of a @string to that which is written.
func measure(b *block) row {
	it := b.item
	field := &it.Fields[0]
	nameEnd := advance(0, it.Text[:field.Name.End])
	equals := advance(nameEnd, it.Text[field.Name.End:field.Equals])
	value := advance(equals, it.Text[field.Equals:field.Value[0].Span.Start])
	if !lines.Several(it.Text[field.Name.End:field.Value[0].Span.Start]) {
		b.padding = padding{max(equals-nameEnd-len(" "), 0), max(value-equals-len("= "), 0)}
	}
	return row{&b.padding, utf8.RuneCountInString(it.Slice(field.Name))}
}

// advance returns the column after a text that starts at a column.
func advance(column int, text string) int {
	const tabStop = 8
	for _, r := range text {
		column++
		if r == '\t' {
			column += (tabStop - column%tabStop) % tabStop
		}
	}
	return column
}

// keepAligned drops the padding that lines nothing up. The equals signs come
// first, since they move the values.
func keepAligned(run []row) {
	for i, r := range run {
		if r.before > 0 && !linesUp(run, i, row.equalsColumn) {
			r.before = 0
		}
	}
	for i, r := range run {
		if r.after > 0 && !linesUp(run, i, row.valueColumn) {
			r.after = 0
		}
	}
}

// linesUp reports whether row i has the same column as one near it.
func linesUp(run []row, i int, column func(row) int) bool {
	const reach = 8 // past a few names that are too long for the table
	for j := max(i-reach, 0); j < min(i+reach+1, len(run)); j++ {
		if j != i && column(run[j]) == column(run[i]) {
			return true
		}
	}
	return false
}
