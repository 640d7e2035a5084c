package database

import (
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

// Field returns the value of an entry's own first field of that name.
func (d *Database) Field(entry Ref, name string) (string, bool) {
	field := entry.Item().Field(name)
	if field == nil {
		return "", false
	}
	return d.Value(entry, field), true
}

// Value returns a field of an item as a style sees it: strings expanded, parts
// joined, white space folded and trimmed. An undefined string is empty.
func (d *Database) Value(at Ref, field *bib.Field) string {
	value, _ := d.Expand(at, field)
	return value
}

// Expand is Value, and also reports whether the value stops short at [MaxExpansion].
func (d *Database) Expand(at Ref, field *bib.Field) (value string, tooLong bool) {
	value, tooLong = expand(at.Item(), field, MaxExpansion, func(name string) (string, bool) {
		return d.stringValue(name, at)
	})
	return strings.Trim(value, " "), tooLong
}

// expand joins a field's parts. Strings may add at most budget bytes.
func expand(item *bib.Item, field *bib.Field, budget int, lookup func(name string) (string, bool)) (value string, tooLong bool) {
	var joined strings.Builder
	for _, part := range field.Value {
		text := item.Slice(part.Content())
		if part.Kind == bib.Macro {
			var cut bool
			text, cut = lookup(scan.Lower(text))
			budget -= len(text)
			if budget < 0 {
				text = ""
				cut = true
			}
			tooLong = tooLong || cut
		} else {
			text = foldSpace(text)
		}
		if len(field.Value) == 1 {
			return text, tooLong
		}
		if strings.HasSuffix(joined.String(), " ") {
			text = strings.TrimPrefix(text, " ")
		}
		joined.WriteString(text)
	}
	return joined.String(), tooLong
}

// foldSpace makes each run of white space one blank, and allocates only if it must.
func foldSpace(text string) string {
	var folded []byte
	done := 0
	for i := 0; i < len(text); i++ {
		// The first test is redundant, but rules out most bytes more quickly.
		if text[i] > ' ' || !scan.IsSpace(text[i]) {
			continue
		}
		end := scan.Spaces(text, i)
		if end > i+1 || text[i] != ' ' {
			if folded == nil {
				folded = make([]byte, 0, len(text))
			}
			folded = append(folded, text[done:i]...)
			folded = append(folded, ' ')
			done = end
		}
		i = end - 1
	}
	if folded == nil {
		return text
	}
	return string(append(folded, text[done:]...))
}

// PreambleValues returns the value of each of the [Database.Preambles].
func (d *Database) PreambleValues() []string {
	preambles := d.Preambles()
	texts := make([]string, len(preambles))
	for i, ref := range preambles {
		if fields := ref.Item().Fields; len(fields) > 0 {
			texts[i] = d.Value(ref, &fields[0])
		}
	}
	return texts
}
