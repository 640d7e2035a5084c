// Package syntax holds what the parsers of .bib and .bst files share: an
// immutable [Text] with a line index, byte [Span]s in it, and syntax [Error]s.
//
// Both languages are flat lists of top-level items. The parsers in the
// sub-packages keep every position relative to its item, so an edit leaves all
// other items untouched and a new tree shares them with the old one.
//
// This package is implemented here. The code that keeps the parsers' lists up to
// date under edits is in bibls/internal/syntax/items.
package syntax

// A Span is the half-open range of bytes [Start, End).
type Span struct{ Start, End int }

// Len returns the number of bytes in the span.
func (s Span) Len() int { return s.End - s.Start }

// Shift returns the span moved by delta bytes. It turns a span relative to an
// item into one in the file, and back.
func (s Span) Shift(delta int) Span { return Span{s.Start + delta, s.End + delta} }

// Touches reports whether a cursor at offset is inside the span or at either end.
func (s Span) Touches(offset int) bool { return s.Start <= offset && offset <= s.End }

// Meets reports whether the two spans overlap or are adjacent.
func (s Span) Meets(other Span) bool { return s.Start <= other.End && other.Start <= s.End }

// An Edit replaces a span of a text.
type Edit struct {
	Span Span
	New  string
}

// An Error is the first syntax error in an item, at the place to fix it.
type Error struct {
	Span    Span
	Message string
	// Repair fixes the error where there is one clear way, and is nil otherwise.
	Repair *Edit
}
