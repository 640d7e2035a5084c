package database

import (
	"iter"
	"maps"
	"slices"
	"sort"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

// Limits on what the names of strings may expand to. They stop a chain of
// strings that each double the one before.
const (
	MaxExpansion      = 1 << 20  // in one value
	maxTotalExpansion = 64 << 20 // in all @strings together
)

// A String is one definition of a name.
type String struct {
	Name string
	// Value is expanded, with white space folded but not trimmed.
	Value string
	// TooLong reports that Value stops short at a limit on expansion.
	TooLong bool
	// Ref and Field hold the definition. Field is nil for a macro known beforehand.
	Ref   Ref
	Field *bib.Field
}

// Location returns the place of the defined name, or none for a macro known beforehand.
func (s String) Location() source.Location {
	if s.Field == nil {
		return source.Location{}
	}
	return s.Ref.Locate(s.Field.Name)
}

// A stringTable refers to items by number only, so that versions can share it.
type stringTable struct {
	inOrder []*definition
	byName  map[string][]*definition
}

// A definition is one field of a @string.
type definition struct {
	position
	field   int
	value   string
	tooLong bool
	// uses holds up to maxUses of the names that the value is made of, directly or not.
	uses []string
}

// maxUses keeps a long chain of strings from taking quadratic memory.
const maxUses = 32

func (def *definition) use(names ...string) {
	for _, name := range names {
		if len(def.uses) < maxUses && !slices.Contains(def.uses, name) {
			def.uses = append(def.uses, name)
		}
	}
}

func newStringTable(d *Database) *stringTable {
	table := &stringTable{byName: map[string][]*definition{}}
	budget := maxTotalExpansion
	for _, m := range d.members {
		for _, i := range m.index.strings {
			item := m.tree.Item(int(i))
			for n := range item.Fields {
				def := &definition{position: position{m.order, int(i)}, field: n}
				table.add(def, item, d.macros, min(budget, MaxExpansion))
				budget -= len(def.value)
			}
		}
	}
	return table
}

// add expands a definition with those that are in the table so far, and then adds it.
func (t *stringTable) add(def *definition, item *bib.Item, macros map[string]string, budget int) {
	field := &item.Fields[def.field]
	def.value, def.tooLong = expand(item, field, budget, func(name string) (string, bool) {
		def.use(name)
		earlier := t.byName[name]
		if len(earlier) == 0 {
			return macros[name], false
		}
		last := earlier[len(earlier)-1]
		def.use(last.uses...)
		return last.value, last.tooLong
	})
	name := scan.Lower(item.Slice(field.Name))
	t.inOrder = append(t.inOrder, def)
	t.byName[name] = append(t.byName[name], def)
}

func (d *Database) describe(def *definition) String {
	ref := d.refAt(def.position)
	item := ref.Item()
	field := &item.Fields[def.field]
	return String{Name: item.Slice(field.Name), Value: def.value, TooLong: def.tooLong, Ref: ref, Field: field}
}

// inForce returns the last @string for a lower-case name that stands before an item, or nil.
func (d *Database) inForce(name string, at Ref) *definition {
	defs := d.strings.byName[name]
	earlier := sort.Search(len(defs), func(i int) bool { return !d.refAt(defs[i].position).Before(at) })
	var def *definition
	if earlier > 0 {
		def = defs[earlier-1]
	}
	d.recordString(name, def)
	return def
}

// stringValue returns what a lower-case name expands to in an item.
func (d *Database) stringValue(name string, at Ref) (value string, tooLong bool) {
	if def := d.inForce(name, at); def != nil {
		return def.value, def.tooLong
	}
	return d.macros[name], false
}

// String returns what a name, in any case, means in the item at.
func (d *Database) String(name string, at Ref) (String, bool) {
	name = scan.Lower(name)
	if def := d.inForce(name, at); def != nil {
		return d.describe(def), true
	}
	value, ok := d.macros[name]
	return String{Name: name, Value: value}, ok
}

// Definitions returns every @string for a name, in order.
func (d *Database) Definitions(name string) []String {
	name = scan.Lower(name)
	d.record(StringLookup, name)
	var all []String
	for _, def := range d.strings.byName[name] {
		d.recordString(name, def)
		all = append(all, d.describe(def))
	}
	return all
}

// WithStrings returns some items and the @strings that they use, directly or
// not, each once and in the order of reading.
func (d *Database) WithStrings(items []Ref) []Ref {
	var found refSet
	for _, ref := range items {
		found.add(ref)
	}
	for ref := range found.all {
		item := ref.Item()
		for _, field := range item.Fields {
			for _, part := range field.Value {
				if part.Kind != bib.Macro {
					continue
				}
				if def := d.inForce(scan.Lower(item.Slice(part.Span)), ref); def != nil {
					found.add(d.refAt(def.position))
				}
			}
		}
	}
	slices.SortFunc(found.list, Ref.Compare)
	return found.list
}

// Strings yields every @string in order.
func (d *Database) Strings() iter.Seq[String] {
	return func(yield func(String) bool) {
		d.record(AnyString, "")
		for _, def := range d.strings.inOrder {
			if !yield(d.describe(def)) {
				return
			}
		}
	}
}

// Macros yields the names and values known beforehand: the style's, or the months.
func (d *Database) Macros() iter.Seq2[string, string] { return maps.All(d.macros) }
