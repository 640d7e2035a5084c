package bib

import (
	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// A Kind tells what an item is.
type Kind uint8

// The kinds of item.
const (
	FreeText Kind = iota // whatever stands between the others
	Entry                // @type{key, name = value, ...}
	String               // @string{name = value}: one field
	Preamble             // @preamble{value}: one field with an empty name
	Comment              // the word @comment, and in biblatex the group after it
)

// An Item is one top-level piece of a database. All its spans are relative to
// Text. Items are shared between versions of a file and must not be changed.
type Item struct {
	Kind Kind
	// Closed reports whether the closing delimiter is there; it then ends Text.
	Closed bool
	Text   string
	// Type is the word after the @.
	Type syntax.Span
	// Body is what stands between the delimiters. Its Start is 0 if there is no opening one.
	Body   syntax.Span
	Key    syntax.Span
	Fields []Field
	// Comments are the % comments between the tokens, without their line ends.
	Comments []syntax.Span
	// Err is the item's first syntax error, or nil.
	Err *syntax.Error
}

// A Field is name = value. In a broken item it may end after the name or the equals sign.
type Field struct {
	Name syntax.Span
	// Equals is the offset of the equals sign, or 0 if there is none.
	Equals int
	// Value holds the parts that # joins.
	Value []Part
}

// A PartKind tells how a part of a value is written.
type PartKind uint8

// The kinds of part.
const (
	Braced PartKind = iota // {text}
	Quoted                 // "text"
	Number                 // 1999
	Macro                  // the name of a @string, or of a style's MACRO
)

// A Part is one operand of a value.
type Part struct {
	Kind PartKind
	// Unclosed reports that the closing brace or quote is missing.
	Unclosed bool
	// Span includes the delimiters.
	Span syntax.Span
}

// Slice returns the text of one of the item's spans.
func (it *Item) Slice(span syntax.Span) string { return it.Text[span.Start:span.End] }

// Field returns the first field of that name in any case, or nil.
func (it *Item) Field(name string) *Field {
	for i := range it.Fields {
		if f := &it.Fields[i]; f.Name.Len() == len(name) && scan.EqualFold(it.Slice(f.Name), name) {
			return f
		}
	}
	return nil
}

// Span returns the span from the name to the end of the value.
func (f *Field) Span() syntax.Span { return syntax.Span{Start: f.Name.Start, End: f.ValueSpan().End} }

// ValueSpan returns the span of all parts, or the empty span where a value is due.
func (f *Field) ValueSpan() syntax.Span {
	if len(f.Value) == 0 {
		end := max(f.Name.End, f.Equals+1)
		return syntax.Span{Start: end, End: end}
	}
	return syntax.Span{Start: f.Value[0].Span.Start, End: f.Value[len(f.Value)-1].Span.End}
}

// Content returns the span of the part without its delimiters.
func (p Part) Content() syntax.Span {
	span := p.Span
	if p.Kind == Braced || p.Kind == Quoted {
		span.Start++
		if !p.Unclosed {
			span.End--
		}
	}
	return span
}
