package database

import (
	"iter"
	"maps"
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

type definition struct {
	order, index, field int
	value               string
	tooLong             bool
}

func newStringTable(d *Database) *stringTable {
	table := &stringTable{byName: map[string][]*definition{}}
	budget := maxTotalExpansion
	for _, m := range d.members {
		for _, i := range m.index.strings {
			ref := Ref{m, int(i)}
			item := ref.Item()
			for n := range item.Fields {
				// The table so far holds just the definitions that come before this one.
				value, tooLong := expand(item, &item.Fields[n], min(budget, MaxExpansion), func(name string) (string, bool) {
					if earlier := table.byName[name]; len(earlier) > 0 {
						return earlier[len(earlier)-1].value, earlier[len(earlier)-1].tooLong
					}
					return d.macros[name], false
				})
				budget -= len(value)
				def := &definition{m.order, ref.Index, n, value, tooLong}
				name := scan.Lower(item.Slice(item.Fields[n].Name))
				table.inOrder = append(table.inOrder, def)
				table.byName[name] = append(table.byName[name], def)
			}
		}
	}
	return table
}

func (d *Database) describe(def *definition) String {
	ref := Ref{d.members[def.order], def.index}
	item := ref.Item()
	field := &item.Fields[def.field]
	return String{Name: item.Slice(field.Name), Value: def.value, TooLong: def.tooLong, Ref: ref, Field: field}
}

// inForce returns the last @string for a lower-case name that stands before an item.
func (d *Database) inForce(name string, at Ref) *definition {
	defs := d.strings.byName[name]
	n := sort.Search(len(defs), func(i int) bool { return !(Ref{d.members[defs[i].order], defs[i].index}).Before(at) })
	if n == 0 {
		return nil
	}
	return defs[n-1]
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
	var all []String
	for _, def := range d.strings.byName[scan.Lower(name)] {
		all = append(all, d.describe(def))
	}
	return all
}

// Strings yields every @string in order.
func (d *Database) Strings() iter.Seq[String] {
	return func(yield func(String) bool) {
		for _, def := range d.strings.inOrder {
			if !yield(d.describe(def)) {
				return
			}
		}
	}
}

// Macros yields the names and values known beforehand: the style's, or the months.
func (d *Database) Macros() iter.Seq2[string, string] { return maps.All(d.macros) }
