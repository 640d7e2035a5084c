package witness

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm/bibtext"
	"bibls/internal/vm/builtin"
)

// A generator holds the types and fields that entries for one style are made of.
type generator struct {
	types []string // the standard ones first
	// controls are the types whose entries set the style's options.
	controls []string
	fields   []string // those that the style reads, crossref aside
	// crossref is set if the style reads that field.
	crossref bool
}

func newGenerator(scope *bstscope.Scope) *generator {
	g := &generator{crossref: len(scope.Lookup(builtin.Crossref).Uses) > 0}
	var rare []string
	for _, symbol := range scope.Declared() {
		if symbol.EntryType && symbol.IsControlType() {
			g.controls = append(g.controls, symbol.Name)
		}
		switch {
		case symbol.Kind == bstscope.Field && len(symbol.Uses) > 0:
			g.fields = append(g.fields, symbol.Name)
		case !symbol.EntryType || slices.Contains([]string{"comment", "preamble", "string"}, symbol.Name): // no entry can have these types
		case slices.Contains(bstscope.StandardTypes, symbol.Name):
			g.types = append(g.types, symbol.Name)
		default:
			rare = append(rare, symbol.Name)
		}
	}
	// A type that the style lacks goes to default.type.
	for _, kind := range slices.Concat([]string{"misc"}, bstscope.StandardTypes, []string{"online", "unknown"}) {
		if symbol := scope.Lookup(kind); symbol == nil || symbol.Kind != bstscope.Function {
			rare = append(rare, kind)
			break
		}
	}
	g.types = append(g.types, rare...)
	if len(g.types) == 0 {
		g.types = []string{"misc"}
	}
	return g
}

func (g *generator) isControl(e *entry) bool { return slices.Contains(g.controls, e.kind) }

// entry returns an entry with the ordinary value for each field that wanted accepts.
func (g *generator) entry(kind string, wanted func(field string) bool) *entry {
	e := &entry{kind: kind, fields: map[string]string{}}
	for _, field := range g.fields {
		if wanted(field) {
			e.fields[field] = valuesFor(field)[0]
		}
	}
	return e
}

// toggled returns an entry that has a field if e lacks it, and the reverse.
func (g *generator) toggled(e *entry, field string) *entry {
	switch {
	case e.has(field):
		return e.without(field)
	case field != builtin.Crossref:
		return e.with(field, valuesFor(field)[0])
	}
	child := e.clone()
	child.parent = &entry{kind: g.types[0], fields: map[string]string{}}
	for _, kind := range []string{"book", "misc"} {
		if slices.Contains(g.types, kind) {
			child.parent.kind = kind
		}
	}
	return child
}

var standardFields = strings.Fields(`address author booktitle chapter edition editor howpublished institution
	journal key month note number organization pages publisher school series title type volume year`)

func isStandard(field string) bool { return slices.Contains(standardFields, field) }

// The values to try for each sort of field. The first is the ordinary one.
var (
	nameValues = []string{
		"Ina Moss", "Ina Moss and Teo van Brook", "Ina Moss and Teo van Brook and Fenn, Jr., Rui", "Ina Moss and others",
		"Ina Moss and Rui Fenn and others", "Moss", "{Tide Society}", `Jean-Luc de la Vrie and {\'E}lie Orn`,
		manyNames(4), manyNames(5), manyNames(6), manyNames(7), manyNames(9), manyNames(12), manyNames(26), "",
	}
	numberValues = []string{"7", "1", "2", "3", "11", "123", "1998", "7--9", "Second", "2nd", "IV", ""}
	textValues   = []string{"Slack Water", "The Tide: A {Study} of Ebb?", "An ebb.", "A", "7", "tide-table, 2", `{\"U}ber $x^2$`, ""}
	fieldValues  = map[string][]string{
		"pages":   {"11--19", "11", "11-19", "11, 19", "11+", "1101---1119", "xi", ""},
		"year":    {"1998", "2001", "98", "1998a", "in press", "1998--1999", `{\noopsort{1998b}}1998`, ""},
		"month":   {"March", "3", "Mar.", "10~March", "March/April", ""},
		"edition": append([]string{"Second", "First", "third"}, numberValues...),
		"date":    {"1998-03-07", "1998", "March 1998", ""},
		"url":     {"https://example.org/tide", "example.org", ""},
		"doi":     {"10.1000/182", "https://doi.org/10.1000/182", ""},
	}
)

func manyNames(count int) string {
	names := make([]string, count)
	for i := range names {
		names[i] = "Ina " + string(rune('A'+i%26)) + strings.Repeat("o", i/26) + "moss"
	}
	return strings.Join(names, " and ")
}

// valuesFor guesses from its name what a field holds, and returns the values to try.
func valuesFor(field string) []string {
	holds := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(field, word) })
	}
	switch {
	case fieldValues[field] != nil:
		return fieldValues[field]
	case holds("author", "editor", "translator", "collaborator", "inventor", "assignee", "compiler", "holder"):
		return nameValues
	case holds("year"):
		return fieldValues["year"]
	case holds("date"):
		return fieldValues["date"]
	case holds("num", "volume", "chapter", "issue", "day", "pages"):
		return numberValues
	}
	return textValues
}

// isValue reports whether a constant of the style can be a field's value as it is.
func isValue(text string) bool {
	return text != "" && len(text) <= 80 && !scan.IsSpace(text[0]) && !scan.IsSpace(text[len(text)-1]) &&
		!strings.Contains(text, "@") && bibtext.IsBalanced(text) && strings.ToValidUTF8(text, "") == text
}
