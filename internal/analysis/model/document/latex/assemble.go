package latex

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/source"
)

// An assembler puts a document together from its facts.
type assembler struct {
	*document.Document
	latex document.LaTeX
	dir   string
	facts []fact
	// isSource holds the Sources. A place in any other file is left over from an earlier reading.
	isSource map[*source.File]bool
	// isUnread holds the Unread.
	isUnread map[document.Unread]bool
	// loaded has the index of each class and package in its list.
	loaded map[loadedName]int
	// unsure are the missing files that matter only if the document's style is not found.
	unsure []document.Unread
	// incomplete is set if a class, a package or a part of the preamble was not read.
	incomplete bool
	// mayHideStyle is set if that is anything but a well-known one.
	mayHideStyle bool
}

type loadedName struct {
	kind factKind
	name string
}

// document returns the result of the reading.
func (r *reader) document() *document.Document {
	if r.total < 0 {
		message := fmt.Sprintf("the document is not read to its end: that takes more than %d steps", maxDocumentSteps)
		r.facts = append(r.facts, fact{kind: unreadFact, site: source.Location{File: r.main}, text: message, hides: true})
	}
	a := assembleAll(r.files, r.main, r.facts)
	if a.LaTeX == nil {
		return a.Document
	}
	a.latex.Harmless = r.harmless
	if loaded := a.latex.Package("natbib"); loaded != nil {
		a.latex.Natbib = r.natbib(loaded, a.Bibliographies[0].Style)
	}
	a.latex.Definitions = r.definitions(a.setupHash(), !a.incomplete)
	return a.Document
}

// assembleAll makes all of a document that follows from its facts and its last build.
func assembleAll(files document.Files, main *source.File, facts []fact) *assembler {
	a := assemble(main, files.Dir(main.Path), facts)
	lists := a.bibliographies()
	a.completeFromBuild(files)
	a.findFaults(lists)
	a.noteClassDatabases()
	if main := a.Bibliographies[0]; main.System == document.NoSystem && len(main.Databases) > 0 {
		a.Unread = append(a.Unread, a.unsure...)
	}
	if len(a.latex.Classes) > 0 {
		a.LaTeX = &a.latex
		a.addEncodings()
	}
	return a
}

// noteClassDatabases takes a database for written if the author has not named it and
// it is named after the job. A class then makes it, as revtex does for its notes.
func (a *assembler) noteClassDatabases() {
	job := strings.TrimSuffix(a.Main.Name(), filepath.Ext(a.Main.Name()))
	for _, ref := range a.Bibliographies[0].Databases {
		if ref.At.File == nil || ref.Name == job || !strings.Contains(ref.Name, job) {
			continue
		}
		named := ref.At.File.Text.Slice(ref.At.Span)
		_, isWritten := a.Written[ref.Name+".bib"]
		if !isWritten && !strings.Contains(named, ref.Name) && !strings.Contains(named, `\jobname`) {
			a.Written[ref.Name+".bib"] = nil
		}
	}
}

// assemble takes the facts that hold for the document as a whole.
func assemble(main *source.File, dir string, facts []fact) *assembler {
	a := &assembler{Document: &document.Document{Main: main, Written: map[string]*source.File{}}, dir: dir, facts: facts}
	a.isSource, a.isUnread, a.loaded = map[*source.File]bool{}, map[document.Unread]bool{}, map[loadedName]int{}
	for i := range facts {
		switch f := &facts[i]; {
		case f.kind != fileFact:
		case f.origin.owner == author && !a.isSource[f.file]:
			a.isSource[f.file] = true
			a.Sources = append(a.Sources, f.file)
		case f.origin.owner == project && f.file.Host == nil && !slices.Contains(a.Support, f.file):
			a.Support = append(a.Support, f.file)
		}
	}
	for i := range facts {
		a.take(&facts[i])
	}
	return a
}

func (a *assembler) take(f *fact) {
	switch f.kind {
	case classFact:
		a.latex.Classes = a.withPackage(a.latex.Classes, f)
	case packageFact:
		a.latex.Packages = a.withPackage(a.latex.Packages, f)
	case beginDocumentFact:
		a.latex.PreambleEnd = f.site
	case itemFact:
		a.OwnKeys = append(a.OwnKeys, f.names[0].text)
	case writtenFact:
		a.Written[f.text] = f.file
	case glossaryFact:
		a.Glossaries = append(a.Glossaries, a.references(f)...)
	case typesFact:
		a.latex.DataModel.Types = appendLower(a.latex.DataModel.Types, f.options)
	case fieldsFact:
		a.latex.DataModel.Fields = appendLower(a.latex.DataModel.Fields, f.options)
	case rewrittenFact:
		a.latex.DataModel.Rewritten = appendLower(a.latex.DataModel.Rewritten, f.options)
	case unreadFact, unsureFact:
		a.takeUnread(f)
	default:
	}
}

func (a *assembler) takeUnread(f *fact) {
	unread := document.Unread{At: a.place(f, name{}), Message: f.text, Absent: f.absent && !f.uncertain, HidesCitations: f.hides}
	if f.origin.owner == project {
		unread.Message += ", which " + f.origin.name + " asks for"
	}
	if f.text == "" && f.uncertain {
		return
	}
	a.incomplete = a.incomplete || a.latex.PreambleEnd.File == nil
	a.mayHideStyle = a.mayHideStyle || f.text != ""
	switch {
	case f.text == "":
	case f.kind == unsureFact:
		a.unsure = append(a.unsure, unread)
	case !a.isUnread[unread]:
		a.isUnread[unread] = true
		a.Unread = append(a.Unread, unread)
	}
}

func appendLower(list, more []string) []string {
	for _, name := range more {
		list = append(list, strings.ToLower(name))
	}
	return list
}

// place returns where a name is written, or else the command that leads to it.
func (a *assembler) place(f *fact, n name) source.Location {
	switch {
	case a.isSource[n.at.File]:
		return n.at
	case a.isSource[f.site.File]:
		return f.site
	}
	return source.Location{File: a.Main}
}

// by returns the name of the class or package that a fact comes from, or "".
func (f *fact) by() string {
	if f.origin.owner == author {
		return ""
	}
	return f.origin.name
}

func (a *assembler) withPackage(loaded []*document.Package, f *fact) []*document.Package {
	p := &document.Package{Name: f.names[0].text, Options: f.options, At: a.place(f, f.names[0]), By: f.by(), Uncertain: f.uncertain}
	key := loadedName{f.kind, p.Name}
	i, isLoaded := a.loaded[key]
	if !isLoaded {
		a.loaded[key] = len(loaded)
		return append(loaded, p)
	}
	if !p.Uncertain {
		loaded[i] = p
	}
	return loaded
}

func (a *assembler) references(f *fact) []document.FileRef {
	var refs []document.FileRef
	for _, n := range f.names {
		refs = append(refs, document.FileRef{
			Name: n.text, Dir: a.dir, At: a.place(f, n), By: f.by(), Uncertain: f.uncertain, Unresolved: n.unresolved,
		})
	}
	return refs
}

func (a *assembler) addEncodings() {
	if fontenc := a.latex.Package("fontenc"); fontenc != nil {
		for _, encoding := range fontenc.Options {
			if !strings.Contains(encoding, `\`) {
				a.latex.FontEncodings = append(a.latex.FontEncodings, strings.ToUpper(encoding))
			}
		}
	}
	if inputenc := a.latex.Package("inputenc"); inputenc != nil && len(inputenc.Options) > 0 {
		a.latex.InputEncoding = inputenc.Options[len(inputenc.Options)-1]
	}
}

// setupHash stands for what is loaded, but not for the places that load it.
func (a *assembler) setupHash() uint64 {
	hash := hashText(fmt.Sprint(a.latex.Harmless, a.latex.Natbib, a.incomplete))
	for _, p := range slices.Concat(a.latex.Classes, a.latex.Packages) {
		hash = combine(hash, hashText(p.Name+strings.Join(p.Options, ",")+strconv.FormatBool(p.Uncertain)))
	}
	return hash
}
