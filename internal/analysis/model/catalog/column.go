// Package catalog keeps the indexes that make editing a large database instant:
// the words and mentioned keys of each entry, the values of each field, and summaries.
//
// An index belongs to one file and is built when it is first asked for. It then
// follows the file from version to version: the trees say which items an edit
// replaced, and only those are read again.
package catalog

import (
	"hash/maphash"
	"slices"
	"sync"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax/bib"
)

// A Column caches one value, its cell, for every item of a file. The type T is
// the key of the cache, so each column needs a type of its own.
type Column[T any] struct {
	// compute returns the cell of one item.
	compute func(db *database.Database, ref database.Ref) T
	// expands reports whether an item's cell may change when a @string does.
	expands func(item *bib.Item) bool
}

// cells holds a column for the version of the file that was read last.
type cells[T any] struct {
	sync.Mutex
	tree    *bib.File
	strings uint64 // the fingerprint of the strings that values were expanded with
	values  []T
}

// Read calls use with the cells of one of db's files, by item index. Use must
// not keep them, nor read the same column again.
func (c Column[T]) Read(snapshot *workspace.Snapshot, db *database.Database, file *source.File, use func([]T)) {
	cache := workspace.Memo[cells[T]](snapshot, file.Path, db.Dialect.String())
	cache.Lock()
	defer cache.Unlock()
	tree := file.Bib(db.Dialect)
	old := cache.tree
	cache.tree = nil // so that a panic below leaves nothing half done
	var leading, trailing int
	if old != nil {
		leading, trailing = tree.Shared(old)
	}
	fresh := make([]T, tree.Len()-leading-trailing)
	for i := range fresh {
		fresh[i] = c.compute(db, db.Ref(file.Path, leading+i))
	}
	cache.values = slices.Replace(cache.values, leading, len(cache.values)-trailing, fresh...)
	strings := fingerprint(db)
	if old != nil && strings != cache.strings {
		for i, item := range tree.All() {
			if c.expands(item) {
				cache.values[i] = c.compute(db, db.Ref(file.Path, i))
			}
		}
	}
	cache.tree = tree
	cache.strings = strings
	use(cache.values)
}

// UsesStrings reports whether a value names any string.
func UsesStrings(field *bib.Field) bool {
	return slices.ContainsFunc(field.Value, func(part bib.Part) bool { return part.Kind == bib.Macro })
}

var seed = maphash.MakeSeed()

// fingerprint hashes the names and values of all strings. The macros come in no
// fixed order, so their hashes are summed. For @strings the order matters.
func fingerprint(db *database.Database) (sum uint64) {
	for name, value := range db.Macros() {
		sum += maphash.Comparable(seed, [2]string{name, value})
	}
	for def := range db.Strings() {
		sum = 31*sum + maphash.Comparable(seed, [2]string{def.Name, def.Value})
	}
	return sum
}
