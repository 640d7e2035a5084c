package bibfmt

import (
	"fmt"
	"slices"
	"strings"
)

// Options say how to lay a file out. Start from [Defaults]: the zero value is
// not valid. A .bst file uses only Indent and Tabs.
type Options struct {
	Indent     int      `toml:"indent" json:"indent"`         // columns a level
	Tabs       bool     `toml:"tabs" json:"tabs"`             // indent with one tab a level
	Align      string   `toml:"align" json:"align"`           // what lines up within an entry
	Types      string   `toml:"types" json:"types"`           // the case of entry types
	Fields     string   `toml:"fields" json:"fields"`         // the case of field names
	Comma      bool     `toml:"comma" json:"comma"`           // a comma after the last field
	Delimiters string   `toml:"delimiters" json:"delimiters"` // what encloses text
	Order      []string `toml:"order" json:"order"`           // fields that come first, in this order
	Width      int      `toml:"width" json:"width"`           // the column to wrap values at; 0 keeps their line breaks
	Sort       []string `toml:"sort" json:"sort"`             // "key", "type" or field names; a leading - reverses one
}

// The values of the options that are words.
const (
	Keep   = "keep"   // Types, Fields, Delimiters
	Lower  = "lower"  // Types, Fields
	Upper  = "upper"  // Types, Fields
	Braces = "braces" // Delimiters
	Quotes = "quotes" // Delimiters
	Equals = "equals" // Align
	Values = "values" // Align
	None   = "none"   // Align
)

const (
	maxIndent = 16
	minWidth  = 20
)

// Defaults returns the options that hold when nothing is set.
func Defaults() Options {
	return Options{Indent: 2, Align: Equals, Types: Lower, Fields: Lower, Comma: true, Delimiters: Keep}
}

// Level returns the white space of one level of indentation.
func (o *Options) Level() string {
	if o.Tabs {
		return "\t"
	}
	return strings.Repeat(" ", o.Indent)
}

// Validate returns an error that names the first wrong option, as "format.NAME: ...".
func (o *Options) Validate() error {
	if o.Indent < 0 || o.Indent > maxIndent {
		return fmt.Errorf("format.indent: %d is not between 0 and %d", o.Indent, maxIndent)
	}
	if o.Width != 0 && o.Width < minWidth {
		return fmt.Errorf("format.width: %d is too narrow; use %d or more, or 0 for no wrapping", o.Width, minWidth)
	}
	for _, choice := range []struct {
		name, value string
		allowed     []string
	}{
		{"align", o.Align, []string{Equals, Values, None}},
		{"types", o.Types, []string{Lower, Upper, Keep}},
		{"fields", o.Fields, []string{Lower, Upper, Keep}},
		{"delimiters", o.Delimiters, []string{Keep, Braces, Quotes}},
	} {
		if !slices.Contains(choice.allowed, choice.value) {
			return fmt.Errorf("format.%s: %q is not one of %s", choice.name, choice.value, strings.Join(choice.allowed, ", "))
		}
	}
	if err := validateFieldNames("order", o.Order); err != nil {
		return err
	}
	return validateFieldNames("sort", o.Sort)
}

func validateFieldNames(option string, names []string) error {
	for _, name := range names {
		if strings.TrimPrefix(name, "-") == "" || strings.ContainsAny(name, " \t,={}") {
			return fmt.Errorf("format.%s: %q is not a field name; give each name as an element of the list", option, name)
		}
	}
	return nil
}
