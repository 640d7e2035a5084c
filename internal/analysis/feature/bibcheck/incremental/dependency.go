package incremental

import (
	"hash/maphash"
	"slices"

	"bibls/internal/analysis/model/database"
	"bibls/syntax/bib"
)

// A dependency is the hash of one look-up in the database. If two collide, an item is only checked once too often.
type dependency uint64

func dependencyOn(kind database.Lookup, name string) dependency {
	return dependency(hashName(name) + uint64(kind))
}

var seed = maphash.MakeSeed()

// hashName hashes a name in any letter case. Unlike scan.Lower, it needs no allocation for capitals.
func hashName(name string) uint64 {
	lower := append(make([]byte, 0, 64), name...)
	for i, c := range lower {
		if 'A' <= c && c <= 'Z' {
			lower[i] += 'a' - 'A'
		}
	}
	return maphash.Bytes(seed, lower)
}

// dependents holds, for each look-up, the results that have made it.
type dependents map[dependency]resultSet

// A resultSet needs no map for one result, which is how many look up most keys.
type resultSet struct {
	one    *result
	others map[*result]struct{}
}

// indexLookups fills dependents, unless that is done.
func (s *store) indexLookups() {
	if s.dependents != nil {
		return
	}
	s.dependents = make(dependents, s.entries) // each entry looks up its own key
	for _, f := range s.files {
		for p := range f.walk(0, 1, func(b *block) bool { return b.states[unchecked] < len(b.slots) }) {
			if r := p.slot().result; r != nil {
				s.dependents.replace(r, nil, r.lookups)
			}
		}
	}
}

func (d dependents) replace(r *result, old, next []dependency) {
	for _, dep := range old {
		d.remove(dep, r)
	}
	for _, dep := range next {
		d.add(dep, r)
	}
}

func (d dependents) add(dep dependency, r *result) {
	set := d[dep]
	switch {
	case set.others != nil:
		set.others[r] = struct{}{}
	case set.one == nil:
		d[dep] = resultSet{one: r}
	default:
		d[dep] = resultSet{set.one, map[*result]struct{}{r: {}}}
	}
}

func (d dependents) remove(dep dependency, r *result) {
	set := d[dep]
	delete(set.others, r)
	if set.one == r {
		set.one = nil
		d[dep] = set
	}
	if set.one == nil && len(set.others) == 0 {
		delete(d, dep)
	}
}

// take calls visit for each result that has made a look-up, and forgets them. They come
// back as they are checked again, so a further keystroke in the same string costs nothing here.
func (d dependents) take(dep dependency, visit func(*result)) {
	set := d[dep]
	delete(d, dep)
	if set.one != nil {
		visit(set.one)
	}
	for r := range set.others {
		visit(r)
	}
}

// A changeSet holds the look-ups that may have another answer after an edit.
type changeSet map[dependency]bool

func (c changeSet) add(kind database.Lookup, name string) { c[dependencyOn(kind, name)] = true }

// addItem adds the look-ups that can find an item which was added or removed.
func (c changeSet) addItem(db *database.Database, ref database.Ref) {
	c.add(database.AnyItem, "")
	switch item := ref.Item(); item.Kind {
	case bib.String:
		c.add(database.AnyString, "")
		for _, field := range item.Fields {
			c.add(database.StringLookup, item.Slice(field.Name))
		}
	case bib.Entry:
		for _, key := range db.Keys(ref) {
			c.add(database.KeyLookup, key)
		}
	}
}

// addIndirect adds what an edit can change in items that it does not touch.
func (c changeSet) addIndirect(old, db *database.Database) {
	for _, alias := range db.ChangedAliases(old) {
		c.add(database.KeyLookup, alias)
	}
	if !c[dependencyOn(database.AnyString, "")] {
		return
	}
	// All strings share one limit on expansion, so an edit to one can cut any other short.
	for _, name := range slices.Concat(old.TooLongStrings(), db.TooLongStrings()) {
		c.add(database.StringLookup, name)
	}
}
