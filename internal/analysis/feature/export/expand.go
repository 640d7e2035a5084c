package export

import (
	"fmt"
	"strings"

	"bibls/internal/analysis/model/database"
	"bibls/syntax/bib"
)

// A piece is literal text, or a name that no @string defines.
type piece struct {
	text   string
	isName bool
}

// An expander replaces the names of @strings by their text.
type expander struct {
	db      *database.Database
	strings map[*bib.Field][]piece // the definitions expanded so far
}

// item returns an item's text with its values expanded.
func (x *expander) item(ref database.Ref) (string, error) {
	item := ref.Item()
	var out strings.Builder
	done := 0
	for i := range item.Fields {
		field := &item.Fields[i]
		pieces, changed, err := x.value(ref, field)
		if err != nil {
			return "", err
		}
		if changed {
			span := field.ValueSpan()
			out.WriteString(item.Text[done:span.Start] + join(pieces))
			done = span.End
		}
	}
	return out.String() + item.Text[done:], nil
}

func (x *expander) value(ref database.Ref, field *bib.Field) (pieces []piece, changed bool, err error) {
	size := 0
	for _, part := range field.Value {
		text := ref.Item().Slice(part.Content())
		more := []piece{{text, part.Kind == bib.Macro}}
		if def, _ := x.db.String(text, ref); part.Kind == bib.Macro && def.Field != nil {
			if more, err = x.definition(def); err != nil {
				return nil, false, err
			}
			changed = true
		}
		for _, p := range more {
			if last := len(pieces) - 1; last >= 0 && !p.isName && !pieces[last].isName {
				pieces[last].text += p.text
			} else {
				pieces = append(pieces, p)
			}
			size += len(p.text)
		}
		if changed && size > database.MaxExpansion {
			return nil, false, fmt.Errorf("%s: a value expands to more than the limit of %d MiB", place(ref), database.MaxExpansion>>20)
		}
	}
	return pieces, changed, nil
}

func (x *expander) definition(def database.String) (pieces []piece, err error) {
	pieces, known := x.strings[def.Field]
	if !known {
		pieces, _, err = x.value(def.Ref, def.Field)
		x.strings[def.Field] = pieces
	}
	return pieces, err
}

func join(pieces []piece) string {
	if len(pieces) == 0 {
		return "{}"
	}
	parts := make([]string, len(pieces))
	for i, p := range pieces {
		if parts[i] = p.text; !p.isName {
			parts[i] = "{" + p.text + "}"
		}
	}
	return strings.Join(parts, " # ")
}
