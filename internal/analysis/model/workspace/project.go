package workspace

import (
	"fmt"
	"slices"
	"sync"

	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/source"
	"bibls/syntax/bib"
)

// A Project is one bibliography: its databases, its style and what cites it. A
// document has several under multibib, chapterbib or bibunits. A file that
// belongs to no document has a project of its own.
type Project struct {
	// ID is the same for this bibliography in every snapshot.
	ID string
	// Document is the main .tex or .aux file, or nil. Sources is it and all that it includes.
	Document *source.File
	Sources  []*source.File
	// Reading is all that the document says, and Bibliography this project's part of it. Without a document both are empty.
	Reading      *document.Document
	Bibliography *document.Bibliography

	Settings *config.Settings
	Dialect  bib.Dialect
	// MixedDialects is set if Dialect is a guess, and the databases show signs of both.
	MixedDialects bool

	// Databases are in the order of reading.
	Databases []*source.File
	// StringFiles are those of Databases that a file with no document only takes strings from.
	StringFiles []*source.File
	// ParentFiles are those that it only takes parents from. They follow it.
	ParentFiles []*source.File
	// Missing are the databases that are named but cannot be read. With any, a
	// key or a string that seems undefined may well be defined.
	Missing []*MissingFile

	// Style is nil if none is named, if the dialect is biblatex, or if there is a MissingStyle.
	Style        *Style
	MissingStyle *MissingFile

	// Engine is the program that runs the style.
	Engine Engine

	// Citations are in the document's order. The key "*" cites everything.
	Citations []Citation
	// OwnKeys are defined by the document itself, with \bibitem.
	OwnKeys []string

	snapshot  *Snapshot
	link      sync.Once
	linked    *database.Database
	indexKeys sync.Once
	ownKeys   map[string]bool
}

// A Citation is one cited key.
type Citation = document.Citation

// A MissingFile is the error for a file that is named but cannot be read.
type MissingFile struct {
	Name string
	// NamedAt is the place in the document; it is zero if a setting names the file.
	NamedAt source.Location
	// MayExist is set where the file may well be there for LaTeX: its name holds
	// a macro, or the document writes it.
	MayExist bool
	// Meant, if set, is the name that would be found.
	Meant   string
	message string
}

func (m *MissingFile) Error() string { return m.message }

// NoDatabase returns the error for a document that names no database.
func NoDatabase(file *source.File) error {
	missing := `\bibliography or \addbibresource`
	switch file.Kind {
	case source.Aux:
		missing = `\bibdata`
	case source.Markdown:
		missing = ".bib file under `bibliography` in its metadata"
	case source.Typst:
		missing = "#bibliography with a .bib file"
	}
	return fmt.Errorf("%s names no database: it has no %s", file.Name(), missing)
}

// HasOwnKey reports whether a key is among OwnKeys.
func (p *Project) HasOwnKey(key string) bool {
	p.indexKeys.Do(func() {
		p.ownKeys = make(map[string]bool, len(p.OwnKeys))
		for _, own := range p.OwnKeys {
			p.ownKeys[own] = true
		}
	})
	return p.ownKeys[key]
}

// CitesAll reports whether every entry is cited, which is also so without a document.
func (p *Project) CitesAll() bool {
	return p.Document == nil || slices.ContainsFunc(p.Citations, func(c Citation) bool { return c.Key == "*" })
}

// Database returns the project's databases, linked.
func (p *Project) Database() *database.Database {
	p.link.Do(func() {
		type latest struct { // an earlier snapshot's database, which Link updates at the cost of the edit
			sync.Mutex
			linked *database.Database
		}
		path := p.ID
		if p.Document != nil {
			path = p.Document.Path
		}
		memo := Memo[latest](p.snapshot, path, p.ID)
		memo.Lock()
		defer memo.Unlock()
		memo.linked = database.Link(p.Databases, p.Dialect, p.macros(), memo.linked)
		p.linked = memo.linked
	})
	return p.linked
}
