package incremental

import (
	"hash/maphash"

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
	for _, version := range []*database.Database{old, db} {
		for def := range version.Strings() {
			if def.TooLong {
				c.add(database.StringLookup, def.Name)
			}
		}
	}
}
