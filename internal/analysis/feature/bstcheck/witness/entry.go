package witness

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm"
	"bibls/internal/vm/bibtext"
	"bibls/internal/vm/builtin"
)

// An entry is a made-up entry. It does not change once it has been run.
type entry struct {
	kind   string
	fields map[string]string
	parent *entry // that its crossref names
}

func (e *entry) clone() *entry { return &entry{e.kind, maps.Clone(e.fields), e.parent} }

func (e *entry) with(field, value string) *entry {
	c := e.clone()
	c.fields[field] = value
	return c
}

func (e *entry) without(fields ...string) *entry {
	c := e.clone()
	for _, field := range fields {
		if delete(c.fields, field); field == builtin.Crossref {
			c.parent = nil
		}
	}
	return c
}

func (e *entry) has(field string) bool {
	_, ok := e.fields[field]
	return ok || field == builtin.Crossref && e.parent != nil
}

func (e *entry) fieldNames() []string { return slices.Sorted(maps.Keys(e.fields)) }

// database lays out entries, with each parent after its child, and tells for each
// key whose entry it is.
func database(entries []*entry) (list []vm.Entry, owners map[string]*entry) {
	owners = map[string]*entry{}
	add := func(e *entry, key string, fields ...vm.Field) {
		for _, name := range e.fieldNames() {
			fields = append(fields, vm.Field{Name: name, Value: e.fields[name]})
		}
		list = append(list, vm.Entry{Type: e.kind, Key: key, Fields: fields})
		owners[key] = e
	}
	for i, e := range entries {
		number := ""
		if i > 0 {
			number = strconv.Itoa(i + 1)
		}
		if e.parent == nil {
			add(e, "witness"+number)
			continue
		}
		add(e, "witness"+number, vm.Field{Name: builtin.Crossref, Value: "parent" + number})
		add(e.parent, "parent"+number)
	}
	return list, owners
}

func databaseText(entries []*entry) string {
	list, _ := database(entries)
	texts := make([]string, len(list))
	for i, e := range list {
		texts[i] = "@" + e.Type + "{" + e.Key + ",\n"
		for _, field := range e.Fields {
			texts[i] += "  " + field.Name + " = {" + field.Value + "},\n"
		}
		texts[i] += "}\n"
	}
	return strings.Join(texts, "\n")
}

// A pantry holds the types and fields that entries for one style are made of.
type pantry struct {
	types  []string
	fields []string // those that the style reads, crossref aside
	// crossref is set if the style reads that field.
	crossref bool
}

func newPantry(scope *bstscope.Scope) *pantry {
	p := &pantry{crossref: len(scope.Lookup(builtin.Crossref).Uses) > 0}
	var rare []string
	for _, symbol := range scope.Declared() {
		switch {
		case symbol.Kind == bstscope.Field && len(symbol.Uses) > 0:
			p.fields = append(p.fields, symbol.Name)
		case !symbol.EntryType || slices.Contains([]string{"comment", "preamble", "string"}, symbol.Name):
		case slices.Contains(bstscope.StandardTypes, symbol.Name):
			p.types = append(p.types, symbol.Name)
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
	p.types = append(p.types, rare...)
	if len(p.types) == 0 {
		p.types = []string{"misc"}
	}
	return p
}

// entry returns an entry with the ordinary value for each field that wanted accepts.
func (p *pantry) entry(kind string, wanted func(field string) bool) *entry {
	e := &entry{kind: kind, fields: map[string]string{}}
	for _, field := range p.fields {
		if wanted(field) {
			e.fields[field] = valuesFor(field)[0]
		}
	}
	return e
}

// toggled returns an entry that has a field if e lacks it, and the reverse.
func (p *pantry) toggled(e *entry, field string) *entry {
	switch {
	case e.has(field):
		return e.without(field)
	case field != builtin.Crossref:
		return e.with(field, valuesFor(field)[0])
	}
	child := e.clone()
	child.parent = &entry{kind: p.types[0], fields: map[string]string{}}
	for _, kind := range []string{"book", "misc"} {
		if slices.Contains(p.types, kind) {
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
		names[i] = "Ina " + string(rune('A'+i)) + "moss"
	}
	return strings.Join(names, " and ")
}

func valuesFor(field string) []string {
	holds := func(words string) bool {
		return slices.ContainsFunc(strings.Fields(words), func(word string) bool { return strings.Contains(field, word) })
	}
	switch {
	case fieldValues[field] != nil:
		return fieldValues[field]
	case holds("author editor translator collaborator inventor assignee compiler holder"):
		return nameValues
	case holds("year"):
		return fieldValues["year"]
	case holds("date"):
		return fieldValues["date"]
	case holds("num volume chapter issue day pages"):
		return numberValues
	}
	return textValues
}

// isValue reports whether a constant of the style can be a field's value as it is.
func isValue(text string) bool {
	return text != "" && len(text) <= 80 && !scan.IsSpace(text[0]) && !scan.IsSpace(text[len(text)-1]) &&
		!strings.Contains(text, "@") && bibtext.Imbalance(text) == 0 && strings.ToValidUTF8(text, "") == text
}
