// Package catalog keeps the indexes that make editing a large database instant:
// the words and mentioned keys of each entry, the values of each field, and summaries.
//
// An index belongs to one file and is built when it is first asked for. It then
// follows the file from version to version: the trees say which items an edit
// replaced, and only those are read again.
package catalog

import (
	"slices"
	"sync"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

// A Column caches one value, its cell, for every item of a file. The type T is
// the key of the cache, so each column needs a type of its own.
type Column[T any] struct {
	// compute returns the cell of one item.
	compute func(db *database.Database, ref database.Ref) T
	// dependsOn reports whether an item's cell may change with some strings, whose names are in lower case.
	dependsOn func(item *bib.Item, names map[string]bool) bool
}

// cells holds a column for the version of the file that was read last.
type cells[T any] struct {
	sync.Mutex
	tree   *bib.File
	db     *database.Database // that values were expanded with
	values []T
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
	if old != nil {
		c.refresh(cache.values, db, file, db.ChangedStrings(cache.db))
	}
	cache.tree = tree
	cache.db = db
	use(cache.values)
}

// refresh computes the cells again that depend on some strings.
func (c Column[T]) refresh(values []T, db *database.Database, file *source.File, names map[string]bool) {
	if len(names) == 0 {
		return
	}
	for i, item := range file.Bib(db.Dialect).All() {
		if c.dependsOn(item, names) {
			values[i] = c.compute(db, db.Ref(file.Path, i))
		}
	}
}

// UsesStrings reports whether a value names any string.
func UsesStrings(field *bib.Field) bool {
	return slices.ContainsFunc(field.Value, func(part bib.Part) bool { return part.Kind == bib.Macro })
}

// usesAny reports whether a value of an item has one of some strings, whose names are in lower case.
func usesAny(item *bib.Item, field *bib.Field, names map[string]bool) bool {
	return slices.ContainsFunc(field.Value, func(part bib.Part) bool {
		return part.Kind == bib.Macro && names[scan.Lower(item.Slice(part.Span))]
	})
}
