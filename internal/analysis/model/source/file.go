// Package source holds one version of one file: its text, its syntax tree, and
// whatever else is derived from that text alone.
package source

import (
	"cmp"
	"path/filepath"
	"strings"
	"sync"

	"bibls/internal/syntax/charset"
	"bibls/internal/syntax/tex"
	"bibls/syntax"
	"bibls/syntax/bib"
	"bibls/syntax/bst"
)

// A Kind is a file's language.
type Kind uint8

// The kinds of file.
const (
	Other Kind = iota
	Bib
	Bst
	TeX
	Aux
	Config
	Markdown
	Typst
	Metadata // the YAML files of a Quarto or bookdown project
)

// IsMarkup reports whether the kind is Markdown or Typst.
func (k Kind) IsMarkup() bool { return k == Markdown || k == Typst }

// IsDocument reports whether authors write citations in files of this kind.
func (k Kind) IsDocument() bool { return k == TeX || k.IsMarkup() }

// ConfigName is the name of a settings file.
const ConfigName = "bibls.toml"

// KindOf tells the kind from a file's name, in any letter case.
func KindOf(path string) Kind {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".bib", ".bibtex":
		return Bib
	case ".bst":
		return Bst
	case ".tex", ".ltx":
		return TeX
	case ".aux":
		return Aux
	case ".md", ".markdown", ".qmd", ".rmd":
		return Markdown
	case ".typ":
		return Typst
	case ".yml", ".yaml":
		switch Stem(path) {
		case "_quarto", "_metadata", "_bookdown":
			return Metadata
		}
	}
	if filepath.Base(path) == ConfigName {
		return Config
	}
	return Other
}

// A File is one version of a file. It is immutable once shared, and safe for
// concurrent use. Its text is UTF-8, with the line ends it was saved with.
type File struct {
	// Path is absolute for a file on disk. Otherwise it is a URI, such as "untitled:1".
	Path     string
	Kind     Kind
	Text     *syntax.Text
	Encoding charset.Encoding
	// Open reports that the text is an editor's buffer, with that Version.
	Open    bool
	Version int32

	// Host is set for a [File.Part], which starts there at offset.
	Host   *File
	offset int

	original *File // set by Under
	guessed  *File // set by In

	parsing sync.Mutex
	bib     [2]*bib.File // by dialect
	bst     *bst.File
	derived sync.Map
}

// New returns a file with the given text.
func New(path string, kind Kind, text string) *File {
	return &File{Path: path, Kind: kind, Text: syntax.NewText(text)}
}

// OnDisk reports whether Path is a path in the file system.
func (f *File) OnDisk() bool { return filepath.IsAbs(f.Path) }

// IsView reports whether the file is an editor's view of a text that is kept
// elsewhere, such as an old revision under a "git:" URI.
func (f *File) IsView() bool { return f.Open && !f.OnDisk() && !strings.HasPrefix(f.Path, "untitled:") }

// Under returns this version under another of the file's paths, for a file
// whose meaning depends on its folder. Each path always gives the same File.
func (f *File) Under(path string) *File {
	type otherPath string
	return Cached(&f.derived, otherPath(path), func() *File {
		return &File{Path: path, Kind: f.Kind, Text: f.Text, Encoding: f.Encoding, original: f}
	})
}

// Original undoes [File.Under]. Edits are addressed to the original.
func (f *File) Original() *File { return cmp.Or(f.original, f) }

// Name returns the last element of the path, for messages.
func (f *File) Name() string { return filepath.Base(f.Path) }

// Edit returns the file after some edits, each applied to the result of the one
// before. The trees that f has parsed are carried over incrementally.
func (f *File) Edit(edits ...syntax.Edit) *File {
	f.parsing.Lock()
	next := &File{Path: f.Path, Kind: f.Kind, Text: f.Text, Encoding: f.Encoding, Open: f.Open, Version: f.Version, bib: f.bib, bst: f.bst}
	f.parsing.Unlock()
	for _, edit := range edits {
		var text *syntax.Text // editing a tree edits its text, so that need not be done again
		for dialect, tree := range next.bib {
			if tree != nil {
				next.bib[dialect] = tree.Edit(edit)
				text = next.bib[dialect].Text()
			}
		}
		if next.bst != nil {
			next.bst = next.bst.Edit(edit)
			text = next.bst.Text()
		}
		if text == nil {
			text = next.Text.Edit(edit)
		}
		next.Text = text
	}
	return next
}

// ChangedSince returns a span outside of which the text is as in an earlier version. It goes
// by the items that their databases share, so for other files it is the whole text.
func (f *File) ChangedSince(old *File) syntax.Span {
	oldTrees := old.parsedBibs()
	for dialect, tree := range f.parsedBibs() {
		if tree != nil && oldTrees[dialect] != nil {
			leading, trailing := tree.Shared(oldTrees[dialect])
			return syntax.Span{Start: tree.Start(leading), End: tree.Start(tree.Len() - trailing)}
		}
	}
	return syntax.Span{End: f.Text.Len()}
}

func (f *File) parsedBibs() [2]*bib.File {
	f.parsing.Lock()
	defer f.parsing.Unlock()
	return f.bib
}

// Contents returns the text in one piece. Unlike Text.String, it joins an edited text only once.
func (f *File) Contents() string {
	type contents string
	return string(Derived(f, func() contents { return contents(f.Text.String()) }))
}

// Bib returns the file parsed as a database.
func (f *File) Bib(dialect bib.Dialect) *bib.File {
	f.parsing.Lock()
	defer f.parsing.Unlock()
	if f.bib[dialect] == nil {
		f.bib[dialect] = bib.Parse(f.Text, dialect)
	}
	return f.bib[dialect]
}

// Bst returns the file parsed as a style.
func (f *File) Bst() *bst.File {
	f.parsing.Lock()
	defer f.parsing.Unlock()
	if f.bst == nil {
		f.bst = bst.Parse(f.Text)
	}
	return f.bst
}

// TeX returns the bibliography commands of a .tex or .aux file.
func (f *File) TeX() *tex.File {
	return Derived(f, func() *tex.File {
		if f.Kind == Aux {
			return tex.ParseAux(f.Contents())
		}
		return tex.Parse(f.Contents())
	})
}

// Derived returns this version's value of type T, which it computes at most once.
// The type is the key, so each use needs a type of its own.
func Derived[T any](f *File, compute func() T) T {
	return Cached(&f.derived, (*T)(nil), compute) // a typed nil stands for the type, and needs no allocation
}

// DerivedFor is [Derived] for a value that also depends on a key.
func DerivedFor[K comparable, T any](f *File, key K, compute func() T) T {
	type typedKey struct {
		key K
		typ *T
	}
	return Cached(&f.derived, typedKey{key, nil}, compute)
}

// Cached returns the value for a key, which it computes at most once for each map.
func Cached[T any](values *sync.Map, key any, compute func() T) T {
	once, ok := values.Load(key)
	if !ok {
		once, _ = values.LoadOrStore(key, sync.OnceValue(compute))
	}
	return once.(func() T)()
}

// LineEnd returns the line end that text inserted into the file should have.
func (f *File) LineEnd() string {
	if f.Text.LineCount() == 1 {
		return "\n"
	}
	return f.Text.Slice(syntax.Span{Start: f.Text.Line(0).End, End: f.Text.Line(1).Start})
}
