package bibedit

import (
	"strings"

	"bibls/internal/syntax/accent"
	"bibls/internal/syntax/bibfmt"
	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

// A habit is the way that a file lays out its entries, which inserted text follows.
type habit struct {
	indent                  string
	upperTypes, upperFields bool
	quotes                  bool
	// tight leaves out the blanks around the equals sign.
	tight bool
	// align is what lines up, as in the format settings, at column from the start of the name.
	align  string
	column int
}

// habitReach is how many items on each side are looked at for an example.
const habitReach = 200

// habit learns from the nearest entry that has something to teach, or else from the format settings.
func (c *cursor) habit() habit {
	for distance := range habitReach {
		for _, i := range []int{c.index - distance, c.index + distance} {
			if i < 0 || i >= c.tree.Len() {
				continue
			}
			if h, ok := habitOf(c.tree.Item(i)); ok {
				return h
			}
		}
	}
	options := c.project.Settings.Format
	h := habit{
		indent:     strings.Repeat(" ", options.Indent),
		upperTypes: options.Types == bibfmt.Upper, upperFields: options.Fields == bibfmt.Upper,
		quotes: options.Delimiters == bibfmt.Quotes,
	}
	if options.Tabs {
		h.indent = "\t"
	}
	return h
}

func habitOf(item *bib.Item) (h habit, ok bool) {
	var fields []bib.Field
	for _, field := range item.Fields {
		indentStart := len(strings.TrimRight(item.Text[:field.Name.Start], " \t"))
		if len(field.Value) > 0 && scan.IsLineEnd(item.Text[indentStart-1]) {
			fields, h.indent = append(fields, field), item.Text[indentStart:field.Name.Start]
		}
	}
	if item.Kind != bib.Entry || len(fields) < 2 {
		return h, false
	}
	first := fields[0]
	h.upperTypes, h.upperFields = isUpper(item.Slice(item.Type)), isUpper(item.Slice(first.Name))
	h.tight = first.Value[0].Span.Start == first.Name.End+1
	equals := func(f bib.Field) int { return f.Equals - f.Name.Start }
	value := func(f bib.Field) int { return f.Value[0].Span.Start - f.Name.Start }
	var quoted, sameEquals, sameValue, sameName int
	for _, field := range fields {
		quoted += count(field.Value[0].Kind == bib.Quoted) - count(field.Value[0].Kind == bib.Braced)
		sameEquals += count(equals(field) == equals(first))
		sameValue += count(value(field) == value(first))
		sameName += count(field.Name.Len() == first.Name.Len())
	}
	h.quotes = quoted > 0
	switch {
	case sameEquals > sameName:
		h.align, h.column = bibfmt.Equals, equals(first)
	case sameValue > sameName:
		h.align, h.column = bibfmt.Values, value(first)
	}
	return h, true
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

func isUpper(word string) bool { return word == strings.ToUpper(word) }

func upperIf(upper bool, word string) string {
	if upper {
		return strings.ToUpper(word)
	}
	return word
}

// equals returns what stands between a field's name and its value.
func (h habit) equals(name string) string {
	blanks := func(n int) string { return strings.Repeat(" ", max(n, 1)) }
	switch {
	case h.align == bibfmt.Equals:
		return blanks(h.column-len(name)) + "= "
	case h.align == bibfmt.Values:
		return " =" + blanks(h.column-len(name)-len(" ="))
	case h.tight:
		return "="
	}
	return " = "
}

// delimiters returns what encloses the value of a new field. A month is a bare name.
func (h habit) delimiters(field string) (opener, closer string) {
	switch {
	case field == "month":
		return "", ""
	case h.quotes:
		return `"`, `"`
	}
	return "{", "}"
}

// enclose returns text as a part of a value.
func (h habit) enclose(text string) string {
	if h.quotes && forQuotes(text) == text {
		return `"` + text + `"`
	}
	return "{" + text + "}"
}

// forQuotes puts braces around each quote that would end a quoted value.
func forQuotes(text string) string {
	var safe strings.Builder
	for depth := 0; text != ""; {
		size := 1
		if strings.HasPrefix(text, `\"`) && depth == 0 {
			_, size = accent.Decode(text)
			size = max(size, len(`\"`))
		}
		unit := text[:size]
		depth += count(unit == "{") - count(unit == "}")
		if depth == 0 && strings.Contains(unit, `"`) {
			unit = "{" + unit + "}"
		}
		safe.WriteString(unit)
		text = text[size:]
	}
	return safe.String()
}

// commaAfter returns the comma to insert at an offset of the item, unless one follows there.
func (c *cursor) commaAfter(offset int) string {
	if strings.HasPrefix(c.item.Text[scan.Spaces(c.item.Text, offset):], ",") {
		return ""
	}
	return ","
}
