// Package database links the .bib files of a project, as BibTeX or biber would.
// It says which entry a key or an alias names, which keys an entry mentions,
// what it inherits, and what a value expands to.
//
// A Database is immutable. Linking a new version costs what the edit changed:
// of the @strings, only those that it changed and those that use them are expanded again.
package database

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A Database is an ordered list of files, read as one.
type Database struct {
	Dialect bib.Dialect
	members []*member
	macros  map[string]string
	strings *stringTable
	aliases *aliasTable
	// recorder is nil except in a view made by [Database.Recording].
	recorder func(Lookup, string)
}

// A member is one file of a database.
type member struct {
	file  *source.File
	tree  *bib.File
	order int
	index *index
}

// A position names an item by the number of its file and its index there.
// Unlike a [Ref], it can be shared by versions.
type position struct{ order, index int }

func (d *Database) refAt(p position) Ref { return Ref{d.members[p.order], p.index} }

// A Ref names one item of a Database. The zero value names none.
type Ref struct {
	member *member
	// Index is the item's index in its file's tree.
	Index int
}

// File returns the file that holds the item.
func (r Ref) File() *source.File { return r.member.file }

// Tree returns the tree that holds the item.
func (r Ref) Tree() *bib.File { return r.member.tree }

// Item returns the item.
func (r Ref) Item() *bib.Item { return r.member.tree.Item(r.Index) }

// Start returns the item's offset in its file.
func (r Ref) Start() int { return r.member.tree.Start(r.Index) }

// Key returns an entry's key as it is written.
func (r Ref) Key() string {
	item := r.Item()
	return item.Slice(item.Key)
}

// Type returns an entry's type in lower case.
func (r Ref) Type() string {
	item := r.Item()
	return scan.Lower(item.Slice(item.Type))
}

// Locate turns a span relative to the item into a place.
func (r Ref) Locate(span syntax.Span) source.Location {
	return source.Location{File: r.member.file, Span: span.Shift(r.Start())}
}

// Compare orders items as they are read.
func (r Ref) Compare(other Ref) int {
	return cmp.Or(r.member.order-other.member.order, r.Index-other.Index)
}

// Before reports whether the item is read before the other.
func (r Ref) Before(other Ref) bool { return r.Compare(other) < 0 }

// Link joins files in the order in which they are read. Macros are the strings
// known beforehand, by lower-case name. Previous may be nil; otherwise it is an
// earlier version, whose work is used again where it still holds.
func Link(files []*source.File, dialect bib.Dialect, macros map[string]string, previous *Database) *Database {
	d := &Database{Dialect: dialect, macros: macros, aliases: &aliasTable{}}
	for order, file := range files {
		m := &member{file: file, tree: file.Bib(dialect), order: order}
		m.index = indexOf(m.tree, previous.memberAt(file.Path))
		d.members = append(d.members, m)
	}
	if !d.hasFilesOf(previous) {
		d.strings = newStringTable(d, nil)
		return d
	}
	if !slices.EqualFunc(d.members, previous.members, (*member).hasStringsOf) {
		d.strings = newStringTable(d, previous)
		return d
	}
	d.strings = previous.strings
	if slices.EqualFunc(d.members, previous.members, (*member).hasAliasesOf) {
		d.aliases = previous.aliases
	}
	return d
}

// hasFilesOf reports whether an earlier version reads the same files in the same way.
func (d *Database) hasFilesOf(old *Database) bool {
	if old == nil || d.Dialect != old.Dialect || !maps.Equal(d.macros, old.macros) {
		return false
	}
	return slices.EqualFunc(d.members, old.members, func(m, before *member) bool { return m.file.Path == before.file.Path })
}

// hasStringsOf reports whether an earlier version has the same @strings at the same indices.
func (m *member) hasStringsOf(old *member) bool {
	return m.sameItems(old, m.index.strings, old.index.strings, func(item *bib.Item) string { return item.Text })
}

func (m *member) hasAliasesOf(old *member) bool {
	return m.sameItems(old, m.index.aliased, old.index.aliased, aliasText)
}

// sameItems reports whether two versions of a file have the same list of
// indices, and the same text at each. It reads only the items that were edited.
func (m *member) sameItems(old *member, indices, oldIndices []int32, text func(*bib.Item) string) bool {
	if m.index != old.index && !slices.Equal(indices, oldIndices) {
		return false
	}
	changed := changedRun(m.tree, old.tree)
	first, _ := slices.BinarySearch(indices, changed.start)
	if changed.end != changed.oldEnd {
		return first == len(indices) // any later item has moved
	}
	last, _ := slices.BinarySearch(indices, changed.end)
	return !slices.ContainsFunc(indices[first:last], func(i int32) bool {
		return text(m.tree.Item(int(i))) != text(old.tree.Item(int(i)))
	})
}

func (d *Database) memberAt(path string) *member {
	if d != nil {
		for _, m := range d.members {
			if m.file.Path == path {
				return m
			}
		}
	}
	return nil
}

// EditedSince returns the items that differ from those of an earlier version,
// provided that nothing else does: the same files, macros and @strings, and the
// same kind and key at each index. Otherwise, or if old is nil, ok is false.
func (d *Database) EditedSince(old *Database) (edited []Ref, ok bool) {
	if old == nil || len(d.members) != len(old.members) || !maps.Equal(d.macros, old.macros) {
		return nil, false
	}
	for n, m := range d.members {
		before := old.members[n]
		if m.index != before.index {
			return nil, false
		}
		leading, trailing := m.tree.Shared(before.tree)
		for i := leading; i < m.tree.Len()-trailing; i++ {
			item, was := m.tree.Item(i), before.tree.Item(i)
			if item.Kind == bib.String && item.Text != was.Text {
				return nil, false
			}
			if item != was {
				edited = append(edited, Ref{m, i})
			}
		}
	}
	return edited, true
}

// Files returns the files in order.
func (d *Database) Files() []*source.File {
	files := make([]*source.File, len(d.members))
	for i, m := range d.members {
		files[i] = m.file
	}
	return files
}

// Ref names item i of the file with that path, which must be one of the database's.
func (d *Database) Ref(path string, i int) Ref { return Ref{d.memberAt(path), i} }

// All yields every item in the order of reading.
func (d *Database) All() iter.Seq2[Ref, *bib.Item] {
	return func(yield func(Ref, *bib.Item) bool) {
		d.record(AnyItem, "")
		for _, m := range d.members {
			for i, item := range m.tree.All() {
				if !yield(Ref{m, i}, item) {
					return
				}
			}
		}
	}
}

// Entries yields every entry in the order of reading, broken and repeated ones too.
func (d *Database) Entries() iter.Seq2[Ref, *bib.Item] {
	return func(yield func(Ref, *bib.Item) bool) {
		for ref, item := range d.All() {
			if item.Kind == bib.Entry && !yield(ref, item) {
				return
			}
		}
	}
}

// Preambles returns the @preamble items in order.
func (d *Database) Preambles() []Ref {
	d.record(AnyItem, "")
	var refs []Ref
	for _, m := range d.members {
		for _, i := range m.index.preambles {
			refs = append(refs, Ref{m, int(i)})
		}
	}
	return refs
}
