// Package database links the .bib files of a project: it finds entries by key
// and strings by name, and expands values as BibTeX does.
//
// A Database is immutable. Linking a new version costs what the edit changed,
// and the time to expand all @strings again if it changed or moved one.
package database

import (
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
}

type member struct {
	file  *source.File
	tree  *bib.File
	order int
	index *index
}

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

// Locate turns a span relative to the item into a place.
func (r Ref) Locate(span syntax.Span) source.Location {
	return source.Location{File: r.member.file, Span: span.Shift(r.Start())}
}

// Before reports whether the item is read before the other.
func (r Ref) Before(other Ref) bool {
	return r.member.order < other.member.order || r.member.order == other.member.order && r.Index < other.Index
}

// Link joins files in the order in which they are read. Macros are the strings
// known beforehand, by lower-case name. Previous may be nil; otherwise it is an
// earlier version, whose work is used again where it still holds.
func Link(files []*source.File, dialect bib.Dialect, macros map[string]string, previous *Database) *Database {
	d := &Database{Dialect: dialect, macros: macros}
	for order, file := range files {
		m := &member{file: file, tree: file.Bib(dialect), order: order}
		m.index = indexOf(m.tree, previous.memberAt(file.Path))
		d.members = append(d.members, m)
	}
	if d.hasStringsOf(previous) {
		d.strings = previous.strings
	} else {
		d.strings = newStringTable(d)
	}
	return d
}

// hasStringsOf reports whether an earlier version has the same @strings at the same indices.
func (d *Database) hasStringsOf(old *Database) bool {
	if old == nil || d.Dialect != old.Dialect || !maps.Equal(d.macros, old.macros) {
		return false
	}
	return slices.EqualFunc(d.members, old.members, func(m, before *member) bool {
		if m.file.Path != before.file.Path || m.index != before.index && !slices.Equal(m.index.strings, before.index.strings) {
			return false
		}
		changed := changedRun(m.tree, before.tree)
		first, _ := slices.BinarySearch(m.index.strings, changed.start)
		last, _ := slices.BinarySearch(m.index.strings, max(changed.end, changed.oldEnd))
		return (changed.end == changed.oldEnd || first == len(m.index.strings)) &&
			!slices.ContainsFunc(m.index.strings[first:last], func(i int32) bool { return m.tree.Item(int(i)).Text != before.tree.Item(int(i)).Text })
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

// Entry returns the entry that a key names: the first one. BibTeX ignores the
// case of keys and biber does not.
func (d *Database) Entry(key string) (Ref, bool) {
	for ref := range d.EntriesInAnyCase(key) {
		if d.SameKey(ref.Key(), key) {
			return ref, true
		}
	}
	return Ref{}, false
}

// EntriesInAnyCase yields, in order, all entries with that key in any letter case.
func (d *Database) EntriesInAnyCase(key string) iter.Seq[Ref] {
	return func(yield func(Ref) bool) {
		key := scan.Lower(key)
		for _, m := range d.members {
			if !m.index.keys.each(key, func(i int32) bool { return yield(Ref{m, int(i)}) }) {
				return
			}
		}
	}
}

// SameKey reports whether two keys name the same entry in the database's dialect.
func (d *Database) SameKey(a, b string) bool {
	return a == b || d.Dialect == bib.BibTeX && scan.EqualFold(a, b)
}

// Parent returns the entry that an entry's crossref field names.
func (d *Database) Parent(child Ref) (Ref, bool) {
	key, ok := d.Field(child, "crossref")
	if !ok {
		return Ref{}, false
	}
	return d.Entry(key)
}

// Preambles returns the @preamble items in order.
func (d *Database) Preambles() []Ref {
	var refs []Ref
	for _, m := range d.members {
		for _, i := range m.index.preambles {
			refs = append(refs, Ref{m, int(i)})
		}
	}
	return refs
}
