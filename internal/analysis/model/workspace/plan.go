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

// A plan is one bibliography of a document, with its files still mere names.
type plan struct {
	id        string
	document  *source.File
	sources   []*source.File
	databases []reference
	style     reference
	biblatex  bool
	citations []Citation
	ownKeys   []string
	embedded  []string // the files that the document writes itself
}

// A reference is a file's name, and where it was given.
type reference struct {
	name, dir string
	at        source.Location
}

// A scope gathers the bibliographies of a document, a chapter or a unit, by multibib family.
type scope map[string]*plan

func (sc scope) of(family string) *plan {
	if sc[family] == nil {
		sc[family] = new(plan)
	}
	return sc[family]
}

// A reader follows a document through its included files.
type reader struct {
	snapshot *Snapshot
	document *source.File
	dir      string
	sources  []*source.File
	seen     map[*source.File]bool

	scopes   []scope // the document's own comes first
	current  scope
	defaults plan // for bibunits
	whole    plan // what holds for all of the document's bibliographies
	families []string
	chapters bool
}

// plansOf returns the bibliographies of a main file. There is at least one.
func (s *Snapshot) plansOf(document *source.File) []*plan {
	return s.layout.documents.get(document, func() []*plan {
		r := &reader{snapshot: s, document: document, dir: s.Dir(document.Path), seen: map[*source.File]bool{}}
		r.enterScope()
		r.read(document, r.dir)
		if document.Kind == source.TeX {
			r.completeFromAux()
		}
		return r.plans()
	})
}

func (r *reader) enterScope() {
	r.current = scope{}
	r.scopes = append(r.scopes, r.current)
}

// read takes in one file. Its inputs are looked for in inputDir first.
func (r *reader) read(file *source.File, inputDir string) {
	if r.seen[file] {
		return
	}
	r.seen[file] = true
	r.sources = append(r.sources, file)
	var done int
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

func (r *reader) take(file *source.File, fact tex.Fact, inputDir string) {
	switch fact.Kind {
	case tex.Input, tex.Include:
		r.include(file, fact, inputDir)
	case tex.Package:
		r.whole.biblatex = r.whole.biblatex || hasName(fact, "biblatex")
		r.chapters = r.chapters || hasName(fact, "chapterbib")
	case tex.Families:
		r.families = append(r.families, texts(fact)...)
	case tex.Resource:
		r.whole.biblatex = true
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
		r.whole.ownKeys = append(r.whole.ownKeys, texts(fact)...)
	case tex.Embedded:
		for _, written := range r.references(file, fact) {
			r.whole.embedded = append(r.whole.embedded, stem(written.name))
		}
	}
}

func (r *reader) include(from *source.File, fact tex.Fact, inputDir string) {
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

func (r *reader) locate(name string, dirs ...string) *source.File {
	for _, dir := range dirs {
		for _, candidate := range []string{name + ".tex", name} {
			if path := absolute(dir, candidate); filepath.IsAbs(path) {
				if file, err := r.snapshot.File(path); err == nil {
					return file
				}
			}
		}
	}
	// Without the variable there is only the installation left, whose files cite nothing.
	if os.Getenv("TEXINPUTS") == "" {
		return nil
	}
	file, _ := r.snapshot.open(texpath.Source, reference{name: name, dir: r.dir})
	return file
}

func (r *reader) references(file *source.File, fact tex.Fact) []reference {
	var named []reference
	for _, name := range fact.Names {
		text := strings.ReplaceAll(name.Text, `\jobname`, stem(r.document.Path))
		named = append(named, reference{strings.Trim(text, `"`), r.dir, source.Location{File: file, Span: name.Span}})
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

func hasName(fact tex.Fact, name string) bool { return slices.Contains(texts(fact), name) }

func (p *plan) addDatabases(named []reference) { p.databases = append(p.databases, named...) }

// setStyle keeps the first style, as BibTeX does.
func (p *plan) setStyle(named []reference) {
	if p.style.name == "" && len(named) > 0 {
		p.style = named[0]
	}
}

// completeFromAux adds what only a run of LaTeX knows: what a class or a macro sets.
func (r *reader) completeFromAux() {
	aux := r.snapshot.auxOf(r.document)
	if aux == nil {
		return
	}
	own, built := r.scopes[0].of(""), r.snapshot.plansOf(aux)[0]
	if len(own.databases) == 0 && len(r.scopes) == 1 || slices.ContainsFunc(own.databases, reference.hasMacro) {
		own.databases = nil
		for _, database := range built.databases {
			database.dir = r.dir
			own.databases = append(own.databases, database)
		}
	}
	if own.style.name == "" || own.style.hasMacro() {
		own.style = built.style
		own.style.dir = r.dir
		r.whole.biblatex = r.whole.biblatex || built.biblatex
	}
}

// hasMacro is false for a setting, where a backslash is Windows' separator.
func (ref reference) hasMacro() bool {
	return ref.at.File != nil && strings.ContainsAny(ref.name, `\#`)
}

// plans returns the main bibliography and each other one that names databases.
func (r *reader) plans() []*plan {
	main := r.scopes[0].of("")
	plans := []*plan{main}
	for _, sc := range r.scopes {
		for _, family := range slices.Sorted(maps.Keys(sc)) {
			switch p := sc[family]; {
			case p == main:
			case len(p.databases) > 0:
				p.style = cmp.Or(p.style, main.style)
				plans = append(plans, p)
			case family == "":
				main.citations = append(main.citations, p.citations...)
			}
		}
	}
	if len(main.databases) == 0 && len(plans) > 1 {
		plans = plans[1:]
	}
	for i, p := range plans {
		p.id, p.document, p.sources = fmt.Sprintf("%s#%d", r.document.Path, i), r.document, r.sources
		p.biblatex, p.ownKeys, p.embedded = r.whole.biblatex, r.whole.ownKeys, r.whole.embedded
	}
	return plans
}
