package bibedit

import (
	"strings"

	"bibls/internal/syntax/accent"
	"bibls/internal/syntax/bibfmt"
	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

// A layout is how a file writes its entries. Inserted text follows it.
type layout struct {
	indent                  string
	upperTypes, upperFields bool
	quotes                  bool
	// tight leaves out the blanks around the equals sign.
	tight bool
	// align is what lines up, as in the format settings, at column from the start of the name.
	align  string
	column int
}

// layoutReach is how many items on each side are looked at for an example.
const layoutReach = 200

// layout returns that of the nearest entry that shows one, or else that of the format settings.
func (c *cursor) layout() layout {
	for distance := range layoutReach {
		for _, i := range []int{c.index - distance, c.index + distance} {
			if i < 0 || i >= c.tree.Len() {
				continue
			}
			if l, ok := layoutOf(c.tree.Item(i)); ok {
				return l
			}
		}
	}
	options := c.project.Settings.Format
	l := layout{
		indent:     strings.Repeat(" ", options.Indent),
		upperTypes: options.Types == bibfmt.Upper, upperFields: options.Fields == bibfmt.Upper,
		quotes: options.Delimiters == bibfmt.Quotes,
	}
	if options.Tabs {
		l.indent = "\t"
	}
	return l
}

// layoutOf reads the layout of an entry. That takes two fields that each start a line.
func layoutOf(item *bib.Item) (l layout, ok bool) {
	var fields []bib.Field
	for _, field := range item.Fields {
		indentStart := len(strings.TrimRight(item.Text[:field.Name.Start], " \t"))
		if len(field.Value) > 0 && scan.IsLineEnd(item.Text[indentStart-1]) {
			fields = append(fields, field)
			l.indent = item.Text[indentStart:field.Name.Start]
		}
	}
	if item.Kind != bib.Entry || len(fields) < 2 {
		return l, false
	}
	first := fields[0]
	l.upperTypes = isUpper(item.Slice(item.Type))
	l.upperFields = isUpper(item.Slice(first.Name))
	l.tight = first.Value[0].Span.Start == first.Name.End+1
	equals := func(f bib.Field) int { return f.Equals - f.Name.Start }
	value := func(f bib.Field) int { return f.Value[0].Span.Start - f.Name.Start }
	var quoted, sameEquals, sameValue, sameName int
	for _, field := range fields {
		quoted += oneIf(field.Value[0].Kind == bib.Quoted) - oneIf(field.Value[0].Kind == bib.Braced)
		sameEquals += oneIf(equals(field) == equals(first))
		sameValue += oneIf(value(field) == value(first))
		sameName += oneIf(field.Name.Len() == first.Name.Len())
	}
	l.quotes = quoted > 0
	// Names of equal length line up by chance, so padding shows only if more fields than those do.
	switch {
	case sameEquals > sameName:
		l.align = bibfmt.Equals
		l.column = equals(first)
	case sameValue > sameName:
		l.align = bibfmt.Values
		l.column = value(first)
	}
	return l, true
}

func isUpper(word string) bool { return word == strings.ToUpper(word) }

func upperIf(upper bool, word string) string {
	if upper {
		return strings.ToUpper(word)
	}
	return word
}

// widenedFor moves the column to the right, if a field's name would reach past it.
func (l layout) widenedFor(name string) layout {
	before := name + " "
	if l.align == bibfmt.Values {
		before = name + " = "
	}
	l.column = max(l.column, len(before))
	return l
}

// equals returns what stands between a field's name and its value.
func (l layout) equals(name string) string {
	blanks := func(n int) string { return strings.Repeat(" ", max(n, 1)) }
	switch {
	case l.align == bibfmt.Equals:
		return blanks(l.column-len(name)) + "= "
	case l.align == bibfmt.Values:
		return " =" + blanks(l.column-len(name)-len(" ="))
	case l.tight:
		return "="
	}
	return " = "
}

// delimiters returns what encloses the value of a new field. A month is a bare name.
func (l layout) delimiters(field string) (opener, closer string) {
	switch {
	case field == "month":
		return "", ""
	case l.quotes:
		return `"`, `"`
	}
	return "{", "}"
}

// enclose returns text as a part of a value.
func (l layout) enclose(text string) string {
	if l.quotes && forQuotes(text) == text {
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
		depth += oneIf(unit == "{") - oneIf(unit == "}")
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
