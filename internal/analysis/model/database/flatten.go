package database

import (
	"strings"

	"bibls/syntax/bib"
)

// A piece is a part of a value that is written out, in an item or in a @string that it uses.
type piece struct {
	in   Ref
	part bib.Part
	// offset is where its content starts in the flattened value.
	offset int
}

// maxFlattened bounds the @strings that are traced in one value. Further ones
// add their text, but no pieces.
const maxFlattened = 256

// flatten returns a field's value with its strings expanded and its white space
// as it is written, and the pieces that tell where the text comes from. A value
// that is too long to expand is empty.
func (d *Database) flatten(at Ref, field *bib.Field) (string, []piece) {
	if len(field.Value) == 1 && field.Value[0].Kind != bib.Macro {
		return at.Item().Slice(field.Value[0].Content()), []piece{{in: at, part: field.Value[0]}}
	}
	if _, tooLong := d.Expand(at, field); tooLong {
		return "", nil
	}
	f := flattener{db: d}
	f.add(at, field)
	return f.text.String(), f.pieces
}

type flattener struct {
	db      *Database
	text    strings.Builder
	pieces  []piece
	strings int
}

func (f *flattener) add(at Ref, field *bib.Field) {
	for _, part := range field.Value {
		text := at.Item().Slice(part.Content())
		if part.Kind != bib.Macro {
			f.pieces = append(f.pieces, piece{at, part, f.text.Len()})
			f.text.WriteString(text)
			continue
		}
		f.strings++
		if def, _ := f.db.String(text, at); def.Field != nil && f.strings <= maxFlattened {
			f.add(def.Ref, def.Field)
		} else {
			f.text.WriteString(def.Value)
		}
	}
}
