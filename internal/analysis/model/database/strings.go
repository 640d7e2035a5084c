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

func (d *Database) describe(def placedDefinition) String {
	ref := d.refAt(def.position)
	item := ref.Item()
	field := &item.Fields[def.field]
	return String{Name: item.Slice(field.Name), Value: def.value, TooLong: def.tooLong, Ref: ref, Field: field}
}

// inForce returns the last @string for a lower-case name that stands before an item.
func (d *Database) inForce(name string, at Ref) (def placedDefinition, ok bool) {
	table := d.strings
	numbers := table.byName[name]
	earlier := sort.Search(len(numbers), func(i int) bool { return !d.refAt(table.inOrder[numbers[i]].position).Before(at) })
	if earlier > 0 {
		def = table.inOrder[numbers[earlier-1]]
	}
	d.recordString(name, def.definition)
	return def, earlier > 0
}

// stringValue returns what a lower-case name expands to in an item.
func (d *Database) stringValue(name string, at Ref) (value string, tooLong bool) {
	if def, ok := d.inForce(name, at); ok {
		return def.value, def.tooLong
	}
	return d.macros[name], false
}

// String returns what a name, in any case, means in the item at.
func (d *Database) String(name string, at Ref) (String, bool) {
	name = scan.Lower(name)
	if def, ok := d.inForce(name, at); ok {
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
	for _, number := range d.strings.byName[name] {
		def := d.strings.inOrder[number]
		d.recordString(name, def.definition)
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
				if def, ok := d.inForce(scan.Lower(item.Slice(part.Span)), ref); ok {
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

// TooLongStrings returns the names of the @strings that stop short at a limit on expansion.
func (d *Database) TooLongStrings() []string {
	d.record(AnyString, "")
	return d.strings.tooLong
}

// ChangedStrings returns the lower-case names that may mean something else than in another version.
func (d *Database) ChangedStrings(old *Database) map[string]bool {
	if d.strings == old.strings {
		return nil
	}
	changed := map[string]bool{}
	if !maps.Equal(d.macros, old.macros) {
		for _, name := range slices.AppendSeq(slices.Collect(maps.Keys(d.macros)), maps.Keys(old.macros)) {
			changed[name] = true
		}
	}
	versions := map[*definition]int{} // how many of the two have each
	for _, def := range slices.Concat(d.strings.inOrder, old.strings.inOrder) {
		versions[def.definition]++
	}
	for def, count := range versions {
		if count == 1 {
			changed[def.name] = true
		}
	}
	return changed
}

// Macros yields the names and values known beforehand: the style's, or the months.
func (d *Database) Macros() iter.Seq2[string, string] { return maps.All(d.macros) }
