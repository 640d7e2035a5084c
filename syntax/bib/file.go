// Package bib parses BibTeX databases.
//
// A [File] is a flat list of [Item]s whose texts, joined, are the source. The
// parser accepts what BibTeX accepts, or in the [Biblatex] dialect what biber
// does. Where BibTeX would complain it recovers differently: a broken item gets
// one error at the place to fix, keeps the fields that can still be made out,
// and ends before the next entry.
//
// The parser is implemented in this package. It takes the lexical rules from
// bibls/internal/syntax/scan, and incremental parsing from bibls/internal/syntax/items.
package bib

import (
	"iter"

	"bibls/internal/syntax/items"
	"bibls/syntax"
)

// A Dialect says which program is to read a database.
type Dialect uint8

const (
	// BibTeX knows no comments: every @ starts an item, and @comment is only a word.
	BibTeX Dialect = iota
	// Biblatex skips the group after @comment, and from % to the end of the line outside values.
	Biblatex
)

// String returns "bibtex" or "biblatex".
func (d Dialect) String() string {
	if d == Biblatex {
		return "biblatex"
	}
	return "bibtex"
}

// A File is an immutable parsed database.
type File struct {
	list    *items.List[*Item]
	dialect Dialect
}

// Parse parses a database. It never fails: errors are in the items' Err.
func Parse(text *syntax.Text, dialect Dialect) *File {
	parse := func(src string) (*Item, int, int) { return parseItem(src, dialect) }
	return &File{items.ParseInParallel(text, parse, "@"), dialect}
}

// Edit returns the file after an edit. It parses the damaged items only; the
// others are the same pointers in both files.
func (f *File) Edit(e syntax.Edit) *File { return &File{f.list.Edit(e), f.dialect} }

// Dialect returns the dialect that the file was parsed in.
func (f *File) Dialect() Dialect { return f.dialect }

// Text returns the source.
func (f *File) Text() *syntax.Text { return f.list.Text() }

// Len returns the number of items.
func (f *File) Len() int { return f.list.Len() }

// Item returns item i.
func (f *File) Item(i int) *Item { return f.list.Item(i) }

// Start returns the offset of item i, or the size of the text for i == Len().
func (f *File) Start(i int) int { return f.list.Start(i) }

// IndexAt returns the index of the item that holds the byte at offset: the last
// item at the end of the text, and -1 in an empty file.
func (f *File) IndexAt(offset int) int { return f.list.IndexAt(offset) }

// All yields each item with its index.
func (f *File) All() iter.Seq2[int, *Item] { return f.list.All() }

// Shared returns how many leading and trailing items f has in common with an
// earlier version of it. The items between are those that edits replaced.
func (f *File) Shared(old *File) (leading, trailing int) { return f.list.Shared(old.list) }
