// Package catalog keeps the indexes that make editing a large database instant:
// the words of each entry, the values of each field, and one-line summaries.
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

// A Column is something known of every item of a file. Each needs a type T of its own.
type Column[T any] struct {
	// Compute returns the cell of one item.
	Compute func(db *database.Database, ref database.Ref) T
	// Expands reports whether an item's cell may change when a @string does.
	Expands func(item *bib.Item) bool
}

type cells[T any] struct {
	sync.Mutex
	tree    *bib.File
	strings uint64 // the fingerprint of the strings that values were expanded with
	values  []T
}

// Read calls use with the cells of one of db's files, by item index. Use must
// not keep them, nor read the same column again.
func (c Column[T]) Read(snapshot *workspace.Snapshot, db *database.Database, file *source.File, use func([]T)) {
	kept := workspace.Memo[cells[T]](snapshot, file.Path, db.Dialect.String())
	kept.Lock()
	defer kept.Unlock()
	tree, old := file.Bib(db.Dialect), kept.tree
	kept.tree = nil // so that a panic below leaves nothing half done
	var leading, trailing int
	if old != nil {
		leading, trailing = tree.Shared(old)
	}
	fresh := make([]T, tree.Len()-leading-trailing)
	for i := range fresh {
		fresh[i] = c.Compute(db, db.Ref(file.Path, leading+i))
	}
	kept.values = slices.Replace(kept.values, leading, len(kept.values)-trailing, fresh...)
	strings := fingerprint(db)
	if old != nil && strings != kept.strings {
		for i, item := range tree.All() {
			if c.Expands(item) {
				kept.values[i] = c.Compute(db, db.Ref(file.Path, i))
			}
		}
	}
	kept.tree, kept.strings = tree, strings
	use(kept.values)
}

// UsesStrings reports whether a value names any string.
func UsesStrings(field *bib.Field) bool {
	return slices.ContainsFunc(field.Value, func(part bib.Part) bool { return part.Kind == bib.Macro })
}

var seed = maphash.MakeSeed()

func fingerprint(db *database.Database) (sum uint64) {
	for name, value := range db.Macros() {
		sum += maphash.Comparable(seed, [2]string{name, value})
	}
	for def := range db.Strings() {
		sum = 31*sum + maphash.Comparable(seed, [2]string{def.Name, def.Value})
	}
	return sum
}
