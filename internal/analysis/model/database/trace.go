package database

import (
	"strings"

	"bibls/syntax"
	"bibls/syntax/bib"
)

// A Traced is a field's value with its strings expanded and its white space as
// it is written, so that each byte can be traced to the place it comes from.
type Traced struct {
	Text   string
	Pieces []Piece
	// Complete is false if a string is undefined or too long, or an item is broken, so that Text is only a part.
	Complete bool
}

// A Piece is a part of a traced value that is written out, or is the name of a macro known beforehand.
type Piece struct {
	In   Ref
	Part bib.Part
	text string
	// offset is where the text starts in the value.
	offset int
}

// Limits on one traced value, far beyond any real one. They keep the check of each entry cheap.
const (
	maxTracedStrings = 1000
	maxTracedString  = MaxExpansion / 16 // bytes
)

// Trace expands a field of an item. The pieces overwrite buffer, which may be nil, if they fit in it.
func (d *Database) Trace(at Ref, field *bib.Field, buffer []Piece) Traced {
	t := tracer{db: d, pieces: buffer[:0], complete: true}
	t.add(at, field)
	v := Traced{Pieces: t.pieces, Complete: t.complete}
	if len(v.Pieces) == 1 {
		v.Text = v.Pieces[0].text
		return v
	}
	var text strings.Builder
	for i := range v.Pieces {
		v.Pieces[i].offset = text.Len()
		text.WriteString(v.Pieces[i].text)
	}
	v.Text = text.String()
	return v
}

// A tracer collects the pieces of one value.
type tracer struct {
	db       *Database
	pieces   []Piece
	strings  int
	complete bool
}

func (t *tracer) add(at Ref, field *bib.Field) {
	item := at.Item()
	t.complete = t.complete && item.Err == nil
	for _, part := range field.Value {
		text := item.Slice(part.Content())
		if part.Kind != bib.Macro {
			t.pieces = append(t.pieces, Piece{In: at, Part: part, text: text})
			continue
		}
		t.strings++
		if t.strings > maxTracedStrings {
			t.complete = false
			return
		}
		switch def, ok := t.db.String(text, at); {
		case !ok || def.TooLong || len(def.Value) > maxTracedString:
			t.complete = false
		case def.Field == nil:
			t.pieces = append(t.pieces, Piece{In: at, Part: part, text: def.Value})
		default:
			t.add(def.Ref, def.Field)
		}
	}
}

// PieceAt returns the piece that holds an offset of the text, or the last one.
func (v Traced) PieceAt(offset int) Piece {
	var piece Piece
	for _, piece = range v.Pieces {
		if offset < piece.offset+len(piece.text) {
			break
		}
	}
	return piece
}

// Written turns a span of the value into one of the piece's item, cut off at
// the piece's end. It also reports whether the span lies within the piece.
func (p Piece) Written(span syntax.Span) (syntax.Span, bool) {
	content := p.Part.Content()
	span = span.Shift(content.Start - p.offset)
	within := content.Start <= span.Start && span.End <= content.End
	span.End = min(span.End, content.End)
	return span, within
}
