package database

import (
	"cmp"
	"slices"

	"bibls/internal/syntax/scan"
)

// A stringTable holds the expanded @strings. It refers to items by number only, so that versions can share it.
type stringTable struct {
	inOrder []placedDefinition
	byName  map[string][]int32 // indices of inOrder
	tooLong []string           // the names that stop short
}

// A definition is one field of a @string. Versions share it for as long as its value holds.
type definition struct {
	name  string // in lower case
	field int
	// budget is what the strings in the value were allowed to add, or -1 until it is expanded.
	budget  int
	value   string
	tooLong bool
	// uses holds up to maxUses of the names that the value is made of, directly or not.
	uses []string
}

type placedDefinition struct {
	position
	*definition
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

func (def *definition) mayUse(names map[string]bool) bool {
	return len(def.uses) == maxUses || slices.ContainsFunc(def.uses, func(name string) bool { return names[name] })
}

// newStringTable returns the table of a database. Old may be nil. Otherwise it is an earlier version
// of the same files, and only the strings that were edited, and those that use them, are expanded again.
func newStringTable(d, old *Database) *stringTable {
	table := &stringTable{}
	edited := map[string]bool{}
	for _, m := range d.members {
		changed := run{end: int32(m.tree.Len())}
		var before, removed, after []placedDefinition
		if old != nil {
			changed = changedRun(m.tree, old.members[m.order].tree)
			before, removed, after = old.strings.split(m.order, changed)
		}
		added := m.definitionsIn(changed)
		for _, def := range slices.Concat(removed, added) {
			edited[def.name] = true
		}
		table.inOrder = slices.Concat(table.inOrder, before, added, after)
		for i := len(table.inOrder) - len(after); i < len(table.inOrder); i++ {
			table.inOrder[i].index += int(changed.growth())
		}
	}
	table.indexNames(old)
	table.expandUsers(d, edited)
	return table
}

// split returns the definitions of one file before, in and after the items that a run has replaced.
func (t *stringTable) split(order int, changed run) (before, within, after []placedDefinition) {
	find := func(order int, index int32) int {
		i, _ := slices.BinarySearchFunc(t.inOrder, position{order, int(index)}, func(def placedDefinition, p position) int {
			return cmp.Or(def.order-p.order, def.index-p.index)
		})
		return i
	}
	start, end := find(order, changed.start), find(order, changed.oldEnd)
	return t.inOrder[find(order, 0):start], t.inOrder[start:end], t.inOrder[end:find(order+1, 0)]
}

// definitionsIn returns the definitions in a run of items, not yet expanded.
func (m *member) definitionsIn(r run) (defs []placedDefinition) {
	first, _ := slices.BinarySearch(m.index.strings, r.start)
	last, _ := slices.BinarySearch(m.index.strings, r.end)
	for _, i := range m.index.strings[first:last] {
		item := m.tree.Item(int(i))
		for n, field := range item.Fields {
			def := &definition{name: scan.Lower(item.Slice(field.Name)), field: n, budget: -1}
			defs = append(defs, placedDefinition{position{m.order, int(i)}, def})
		}
	}
	return defs
}

// indexNames fills byName, or takes that of an earlier version with the same names.
func (t *stringTable) indexNames(old *Database) {
	sameName := func(a, b placedDefinition) bool { return a.definition == b.definition || a.name == b.name }
	if old != nil && slices.EqualFunc(t.inOrder, old.strings.inOrder, sameName) {
		t.byName = old.strings.byName
		return
	}
	t.byName = make(map[string][]int32, len(t.inOrder))
	for i, def := range t.inOrder {
		t.byName[def.name] = append(t.byName[def.name], int32(i))
	}
}

// expandUsers expands the new definitions, those that use an edited name, and those that are left another budget.
func (t *stringTable) expandUsers(d *Database, edited map[string]bool) {
	left := maxTotalExpansion
	for i := range t.inOrder {
		def := &t.inOrder[i]
		if budget := max(min(left, MaxExpansion), 0); def.budget != budget || def.mayUse(edited) {
			def.definition = t.expand(d, i, budget)
			edited[def.name] = true
		}
		if def.tooLong {
			t.tooLong = append(t.tooLong, def.name)
		}
		left -= len(def.value)
	}
}

// expand returns definition number i, expanded with those before it.
func (t *stringTable) expand(d *Database, i, budget int) *definition {
	def := &definition{name: t.inOrder[i].name, field: t.inOrder[i].field, budget: budget}
	item := d.refAt(t.inOrder[i].position).Item()
	def.value, def.tooLong = expand(item, &item.Fields[def.field], budget, func(name string) (string, bool) {
		def.use(name)
		earlier, _ := slices.BinarySearch(t.byName[name], int32(i))
		if earlier == 0 {
			return d.macros[name], false
		}
		last := t.inOrder[t.byName[name][earlier-1]]
		def.use(last.uses...)
		return last.value, last.tooLong
	})
	return def
}
