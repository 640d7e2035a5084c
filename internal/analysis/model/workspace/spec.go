package workspace

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
	"bibls/internal/syntax/tex"
)

// A spec is one bibliography as a document declares it. Its databases and style are names that have not been looked up.
type spec struct {
	documentFacts
	id        string
	databases []fileRef
	style     fileRef
	citations []Citation
}

// documentFacts are the same for all of a document's bibliographies.
type documentFacts struct {
	document *source.File
	sources  []*source.File
	biblatex bool
	ownKeys  []string
	embedded []string // the files that the document writes itself
}

// A fileRef is a file's name, and where it was given.
type fileRef struct {
	name, dir string
	at        source.Location
}

// A scope gathers the bibliographies of a document, a chapter or a unit, by multibib family.
type scope map[string]*spec

func (sc scope) of(family string) *spec {
	if sc[family] == nil {
		sc[family] = new(spec)
	}
	return sc[family]
}

// A documentReader follows a document through its included files.
type documentReader struct {
	documentFacts
	snapshot *Snapshot
	dir      string
	seen     map[*source.File]bool

	scopes   []scope // the document's own comes first
	current  scope
	defaults spec     // for bibunits
	families []string // those that multibib's \newcites has declared
	chapters bool     // chapterbib is loaded
}

// specsOf returns the bibliographies of a main file. There is at least one.
func (s *Snapshot) specsOf(document *source.File) []*spec {
	return s.layout.documents.get(document, func() []*spec {
		r := &documentReader{snapshot: s, dir: s.Dir(document.Path), seen: map[*source.File]bool{}}
		r.document = document
		r.enterScope()
		r.read(document, r.dir)
		if document.Kind == source.TeX {
			r.completeFromAux()
		}
		return r.specs()
	})
}

func (r *documentReader) enterScope() {
	r.current = scope{}
	r.scopes = append(r.scopes, r.current)
}

// read takes in one file. Its inputs are looked for in inputDir first.
func (r *documentReader) read(file *source.File, inputDir string) {
	if r.seen[file] {
		return
	}
	r.seen[file] = true
	r.sources = append(r.sources, file)
	var done int // the end of the last fact that was taken
	// An included file can declare families, which changes how the rest of this one reads.
	for known := -1; known != len(r.families); {
		known = len(r.families)
		for _, fact := range file.TeX().WithFamilies(r.families).Facts {
			if fact.Span.End <= done && done > 0 {
				continue
			}
			r.take(file, fact, inputDir)
			if known != len(r.families) {
				done = fact.Span.End
				break
			}
		}
	}
}

// take records one command of a file.
func (r *documentReader) take(file *source.File, fact tex.Fact, inputDir string) {
	switch fact.Kind {
	case tex.Input, tex.Include:
		r.include(file, fact, inputDir)
	case tex.Package:
		r.biblatex = r.biblatex || slices.Contains(texts(fact), "biblatex")
		r.chapters = r.chapters || slices.Contains(texts(fact), "chapterbib")
	case tex.Families:
		r.families = append(r.families, texts(fact)...)
	case tex.Resource:
		r.biblatex = true
		if location, _ := fact.Option("location"); location != "remote" {
			r.scopes[0].of("").addDatabases(r.references(file, fact))
		}
	case tex.Databases:
		named := r.references(file, fact)
		if len(named) == 0 {
			named = r.defaults.databases
		}
		r.current.of(fact.Family).addDatabases(named)
	case tex.DefaultDatabases:
		r.defaults.databases = r.references(file, fact)
	case tex.Style:
		r.current.of(fact.Family).setStyle(r.references(file, fact))
	case tex.DefaultStyle:
		r.defaults.setStyle(r.references(file, fact))
	case tex.BeginUnit:
		r.enterScope()
		r.current.of("").setStyle(append(r.references(file, fact), r.defaults.style))
	case tex.EndUnit:
		r.current = r.scopes[0]
	case tex.Cite:
		p := r.current.of(fact.Family)
		for _, key := range fact.Names {
			p.citations = append(p.citations, Citation{key.Text, source.Location{File: file, Span: key.Span}})
		}
	case tex.Item:
		r.ownKeys = append(r.ownKeys, texts(fact)...)
	case tex.Embedded:
		for _, written := range r.references(file, fact) {
			r.embedded = append(r.embedded, stem(written.name))
		}
	}
}

func (r *documentReader) include(from *source.File, fact tex.Fact, inputDir string) {
	if fact.Dir != "" {
		inputDir = absolute(inputDir, fact.Dir)
	}
	for _, name := range r.references(from, fact) {
		file := r.locate(name.name, inputDir, r.dir, r.snapshot.Dir(from.Path))
		if file == nil {
			continue
		}
		outer := r.current
		ownScope := r.chapters && fact.Kind == tex.Include
		if ownScope {
			r.enterScope()
		}
		r.read(file, inputDir)
		if ownScope {
			r.current = outer
		}
	}
}

func (r *documentReader) locate(name string, dirs ...string) *source.File {
	for _, dir := range dirs {
		for _, candidate := range []string{name + ".tex", name} {
			if path := absolute(dir, candidate); filepath.IsAbs(path) && r.snapshot.exists(path) {
				file, _ := r.snapshot.File(path)
				return file
			}
		}
	}
	// Without the variable there is only the installation left, whose files cite nothing.
	if os.Getenv("TEXINPUTS") == "" {
		return nil
	}
	file, _ := r.snapshot.open(texpath.Source, fileRef{name: name, dir: r.dir})
	return file
}

func (r *documentReader) references(file *source.File, fact tex.Fact) []fileRef {
	var named []fileRef
	for _, name := range fact.Names {
		text := strings.ReplaceAll(name.Text, `\jobname`, stem(r.document.Path))
		named = append(named, fileRef{strings.Trim(text, `"`), r.dir, source.Location{File: file, Span: name.Span}})
	}
	return named
}

func texts(fact tex.Fact) []string {
	all := make([]string, len(fact.Names))
	for i, name := range fact.Names {
		all[i] = name.Text
	}
	return all
}

func (p *spec) addDatabases(named []fileRef) { p.databases = append(p.databases, named...) }

// setStyle keeps the first style, as BibTeX does.
func (p *spec) setStyle(named []fileRef) {
	if p.style.name == "" && len(named) > 0 {
		p.style = named[0]
	}
}

// completeFromAux adds what only a run of LaTeX knows: what a class or a macro sets.
func (r *documentReader) completeFromAux() {
	aux := r.snapshot.auxOf(r.document)
	if aux == nil {
		return
	}
	own, built := r.scopes[0].of(""), r.snapshot.specsOf(aux)[0]
	namesNone := len(own.databases) == 0 && len(r.scopes) == 1
	if namesNone || slices.ContainsFunc(own.databases, fileRef.hasMacro) {
		own.databases = nil
		for _, database := range built.databases {
			database.dir = r.dir
			own.databases = append(own.databases, database)
		}
	}
	if own.style.name == "" || own.style.hasMacro() {
		own.style = built.style
		own.style.dir = r.dir
		r.biblatex = r.biblatex || built.biblatex
	}
}

// hasMacro is false for a setting, where a backslash is Windows' separator.
func (ref fileRef) hasMacro() bool {
	return ref.at.File != nil && strings.ContainsAny(ref.name, `\#`)
}

// specs returns the main bibliography and each other one that names databases.
func (r *documentReader) specs() []*spec {
	main := r.scopes[0].of("")
	specs := []*spec{main}
	for _, sc := range r.scopes {
		for _, family := range slices.Sorted(maps.Keys(sc)) {
			switch p := sc[family]; {
			case p == main:
			case len(p.databases) > 0:
				p.style = cmp.Or(p.style, main.style)
				specs = append(specs, p)
			case family == "":
				main.citations = append(main.citations, p.citations...)
			}
		}
	}
	if len(main.databases) == 0 && len(specs) > 1 {
		specs = specs[1:]
	}
	for i, p := range specs {
		p.id = fmt.Sprintf("%s#%d", r.document.Path, i)
		p.documentFacts = r.documentFacts
	}
	return specs
}
