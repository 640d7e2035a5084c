// Package document says what a document cites, includes, loads and defines, and
// what of it could not be read.
//
// Each language has a reader in a sub-package, which fills a [Document] from the
// [Files] that it is handed. Features read the result, and never ask which
// language it came from.
package document

import (
	"slices"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
)

// Files are where a reader gets its files from.
type Files interface {
	// File returns the buffer for a path, or else the file on disk.
	File(path string) (*source.File, error)
	// Find returns the path of the file that a program started in dir would open, or "".
	Find(kind texpath.Kind, name, dir string) string
	// Input finds a class, a package or an input by its whole name, as LaTeX does
	// when it is started in dir. It returns nil if there is none.
	Input(name, dir string) (file *source.File, installed bool)
	// Dir returns the folder in which the names in a main file are looked up.
	Dir(path string) string
	// Aux returns the .aux file that a build has written for a main file, or nil.
	Aux(main *source.File) *source.File
}

// A Document is a main file with all that it includes. It is immutable.
type Document struct {
	Main *source.File
	// Sources are Main and the author's files that it includes, in the order of reading.
	Sources []*source.File
	// Support are the project's own classes and packages.
	Support []*source.File
	// Bibliographies has at least one, the main one first.
	Bibliographies []*Bibliography
	// OwnKeys are defined by the document itself, as with \bibitem.
	OwnKeys []string
	// Glossaries are the databases that bib2gls reads. They hold no references.
	Glossaries []FileRef
	// Written are the files that the document writes itself, by name, as with filecontents.
	Written map[string]*source.File

	// Unread are the parts that could not be followed. With any, citations may be missing.
	Unread []Unread
	// Faults are the commands on which the build is certain to stop.
	Faults []Fault
	// BuiltKeys are the keys that the last build cited, if it has left a record, however old.
	BuiltKeys []string

	// Keys finds the places where keys are typed.
	Keys KeyIndex
	// LaTeX is what the reference list is typeset under. It is nil if that is not known to be LaTeX.
	LaTeX *LaTeX
	// Rereader is set if the reader can follow an edit without reading the whole document.
	Rereader Rereader
}

// A Rereader follows edits to the open files of one version of a document.
type Rereader interface {
	// Reread returns the document with another version of one file, or nil if that takes a whole reading.
	Reread(files Files, from, to *source.File) *Document
}

// A System is the program, or the pair of package and program, that makes a bibliography.
type System uint8

// The systems.
const (
	NoSystem       System = iota // the document does not say
	BibTeX                       // a .bst style
	Biber                        // biblatex
	BiblatexBibTeX               // biblatex with backend=bibtex
	Pandoc                       // with its citeproc
	Typst
)

// OwnReader returns the name of a program that reads the databases itself, with no LaTeX after it, or "".
func (s System) OwnReader() string {
	switch s {
	case Pandoc:
		return "Pandoc"
	case Typst:
		return "Typst"
	}
	return ""
}

// IsBiblatex reports whether the system is biblatex, with either backend.
func (s System) IsBiblatex() bool { return s == Biber || s == BiblatexBibTeX }

// A Bibliography is one reference list. Its databases and style are names that have not been looked up.
type Bibliography struct {
	// Name tells the lists of one document apart: a family, a chapter or a unit. It is "" for the main one.
	Name      string
	System    System
	Databases []FileRef
	Style     FileRef
	// Citations are in the document's order. The key "*" cites everything.
	Citations []Citation
	// OtherKeys reports that keys may also be defined where they are not read, as in a file of CSL JSON.
	OtherKeys bool
	// Uncertain reports that the system, the style or the databases rest on a condition that could not be decided.
	Uncertain bool
}

// A FileRef is a file's name, and where it was given.
type FileRef struct {
	Name string
	// Dir is the folder in which the search starts.
	Dir string
	// At is the name in one of the Sources, or else the command there that leads to it. It is zero for a setting.
	At source.Location
	// By is the name of the class or package that gives the name, if one does.
	By string
	// Exact reports that the program adds no extension to the name.
	Exact bool
	// Pattern reports that the name may have wildcards.
	Pattern bool
	// Uncertain reports that the build may not use the name.
	Uncertain bool
	// Unresolved reports that the name holds a macro whose value is not known.
	Unresolved bool
}

// A Citation is one key at one place.
type Citation struct {
	Key      string
	Location source.Location
	// Indirect reports that the key is not written at Location: a macro there puts it together, or a class cites it.
	Indirect bool
	// Uncertain reports that the build may pass over the citation.
	Uncertain bool
	// MayBeLabel reports that the key, if no entry has it, may be a label of the document.
	MayBeLabel bool
}

// An Unread is an input, a class or a package that could not be followed.
type Unread struct {
	At source.Location
	// Message is one line that names the part and the cause.
	Message string
	// Absent reports that the build is certain to ask for a file of the author's that is not there.
	Absent bool
	// HidesCitations is false for a class or a package, which sets things up but hardly ever cites.
	HidesCitations bool
}

// A Fault is a command on which the build stops.
type Fault struct {
	At      source.Location
	Message string
	// Other, if set, is the command that this one conflicts with.
	Other source.Location
}

// AllCitationsKnown reports whether no part that may cite is unread.
func (d *Document) AllCitationsKnown() bool {
	return !slices.ContainsFunc(d.Unread, func(u Unread) bool { return u.HidesCitations })
}
