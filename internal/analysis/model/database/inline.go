package database

import (
	"slices"

	"bibls/syntax/bib"
)

// walkParts calls visit for the parts of a value, with each name of a @string
// replaced by the parts of its definition. It replaces at most *budget names.
func (d *Database) walkParts(at Ref, field *bib.Field, budget *int, visit func(in Ref, part bib.Part)) {
	for _, part := range field.Value {
		var def String
		if part.Kind == bib.Macro && *budget > 0 {
			def, _ = d.String(at.Item().Slice(part.Span), at)
		}
		if def.Field == nil {
			visit(at, part)
			continue
		}
		*budget--
		d.walkParts(def.Ref, def.Field, budget, visit)
	}
}

// Inline returns a field's value in .bib syntax, with the text of each @string in
// place of its name. Other names, such as the months, stay. It fails if the
// value is longer than [MaxExpansion], or uses more strings than that.
func (d *Database) Inline(at Ref, field *bib.Field) (string, bool) {
	item := at.Item()
	usesString := slices.ContainsFunc(field.Value, func(part bib.Part) bool {
		def, _ := d.String(item.Slice(part.Span), at)
		return part.Kind == bib.Macro && def.Field != nil
	})
	if !usesString {
		return item.Slice(field.ValueSpan()), true
	}
	const separator = " # "
	var value []byte
	budget := MaxExpansion
	d.walkParts(at, field, &budget, func(in Ref, part bib.Part) {
		content := in.Item().Slice(part.Content())
		switch last := len(value) - 1; {
		case len(value) > MaxExpansion:
			budget = 0
		case part.Kind == bib.Macro:
			value = append(value, separator+content...)
		case last >= 0 && value[last] == '}': // adjacent texts share their braces
			value = append(value[:last], content+"}"...)
		default:
			value = append(value, separator+"{"+content+"}"...)
		}
	})
	if len(value) == 0 {
		return "{}", budget > 0
	}
	return string(value[len(separator):]), budget > 0 && len(value) <= MaxExpansion
}
