package bibcheck

import (
	"strings"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/values"
	"bibls/syntax/bib"
)

// A value is a field's text with its strings expanded and its white space as it is written.
type value struct {
	text string
	// complete is false if a string is undefined or too long, so that text is only a part.
	complete bool
	field    database.FieldRef
}

// valueOf expands a field of the item, or of one that it inherits from.
func (p *pass) valueOf(ref database.Ref, f *bib.Field) value {
	field := database.FieldRef{Entry: ref, Field: f}
	if ref == p.Ref && isLiteral(f) { // by far the most frequent case
		return value{p.Item.Slice(f.Value[0].Content()), true, field}
	}
	traced := p.DB.Trace(ref, f, p.pieces)
	return value{traced.Text, traced.Complete, field}
}

// pieceAt returns the piece of a value that holds an offset of its text.
func (p *pass) pieceAt(v value, offset int) database.Piece {
	return p.DB.Trace(v.field.Entry, v.field.Field, p.pieces).PieceAt(offset)
}

// isEmpty reports whether the value is sure to hold nothing but white space.
func (v value) isEmpty() bool { return v.complete && strings.TrimLeft(v.text, values.Spaces) == "" }

// isLiteral reports whether a field's value is written out in one piece.
func isLiteral(f *bib.Field) bool { return len(f.Value) == 1 && f.Value[0].Kind != bib.Macro }
