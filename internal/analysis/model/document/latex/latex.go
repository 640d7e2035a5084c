// Package latex reads LaTeX documents and their .aux files.
package latex

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
	"bibls/internal/syntax/tex"
)

// A scope gathers the bibliographies of a document, a chapter or a unit, by multibib family.
type scope map[string]*document.Bibliography

func (sc scope) of(family string) *document.Bibliography {
	if sc[family] == nil {
		sc[family] = new(document.Bibliography)
	}
	return sc[family]
}

// A documentReader follows a document through its included files.
type documentReader struct {
	document.Document
	files    document.Files
	biblatex bool
	dir      string
	seen     map[*source.File]bool

	scopes   []scope // the document's own comes first
	current  scope
	defaults document.Bibliography // for bibunits
	families []string              // those that multibib's \newcites has declared
	chapters bool                  // chapterbib is loaded
}

// Read follows a .tex or .aux file.
func Read(files document.Files, main *source.File) *document.Document {
	r := &documentReader{files: files, dir: files.Dir(main.Path), seen: map[*source.File]bool{}}
	r.Main = main
	r.Written = map[string]*source.File{}
	r.enterScope()
	r.read(main, r.dir)
	if main.Kind == source.TeX {
		r.completeFromAux()
	}
	r.Bibliographies = r.specs()
	r.Keys = r
	return &r.Document
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

func absolute(dir, name string) string {
	if filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	return filepath.Join(dir, name)
}

func citations(file *source.File, fact tex.Fact) (all []document.Citation) {
	for _, key := range fact.Names {
		all = append(all, document.Citation{Key: key.Text, Location: source.Location{File: file, Span: key.Span}})
	}
	return all
}

func (r *documentReader) ListAt(file *source.File, offset int) (document.KeyList, bool) {
	facts := file.TeX().WithFamilies(r.families)
	_, fact := facts.KeyAt(offset)
	if fact == nil {
		return document.KeyList{}, false
	}
	list := document.KeyList{Keys: citations(file, *fact)}
	if example, ok := nearestCitation(facts.Facts, fact); ok {
		at := source.Location{File: file, Span: example.Span}
		for _, b := range r.Bibliographies {
			if slices.ContainsFunc(b.Citations, func(c document.Citation) bool { return c.Location == at }) {
				list.Bibliography = b
			}
		}
	}
	return list, true
}

func (r *documentReader) Mentions() (all []document.Citation) {
	for _, file := range r.Sources {
		for _, fact := range file.TeX().Facts {
			if fact.Kind == tex.Mention {
				all = append(all, citations(file, fact)...)
			}
		}
	}
	return all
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
	r.Sources = append(r.Sources, file)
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
			addDatabases(r.scopes[0].of(""), r.references(file, fact))
		}
	case tex.Databases:
		named := r.references(file, fact)
		if len(named) == 0 {
			named = r.defaults.Databases
		}
		addDatabases(r.current.of(fact.Family), named)
	case tex.DefaultDatabases:
		r.defaults.Databases = r.references(file, fact)
	case tex.Style:
		setStyle(r.current.of(fact.Family), r.references(file, fact))
	case tex.DefaultStyle:
		setStyle(&r.defaults, r.references(file, fact))
	case tex.BeginUnit:
		r.enterScope()
		setStyle(r.current.of(""), append(r.references(file, fact), r.defaults.Style))
	case tex.EndUnit:
		r.current = r.scopes[0]
	case tex.Cite:
		p := r.current.of(fact.Family)
		for _, key := range fact.Names {
			p.Citations = append(p.Citations, document.Citation{Key: key.Text, Location: source.Location{File: file, Span: key.Span}})
		}
	case tex.Item:
		r.OwnKeys = append(r.OwnKeys, texts(fact)...)
	case tex.Embedded:
		for _, written := range r.references(file, fact) {
			r.Written[written.Name] = nil
		}
	}
}

func (r *documentReader) include(from *source.File, fact tex.Fact, inputDir string) {
	if fact.Dir != "" {
		inputDir = absolute(inputDir, fact.Dir)
	}
	for _, name := range r.references(from, fact) {
		file := r.locate(name.Name, inputDir, r.dir, r.files.Dir(from.Path))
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
			if path := absolute(dir, candidate); filepath.IsAbs(path) {
				if file, err := r.files.File(path); err == nil {
					return file
				}
			}
		}
	}
	// Without the variable there is only the installation left, whose files cite nothing.
	if os.Getenv("TEXINPUTS") == "" {
		return nil
	}
	file, _ := r.files.File(r.files.Find(texpath.Source, name, r.dir))
	return file
}

func (r *documentReader) references(file *source.File, fact tex.Fact) []document.FileRef {
	var named []document.FileRef
	for _, name := range fact.Names {
		text := strings.ReplaceAll(name.Text, `\jobname`, stem(r.Main.Path))
		named = append(named, document.FileRef{Name: strings.Trim(text, `"`), Dir: r.dir,
			At: source.Location{File: file, Span: name.Span}, Unresolved: strings.ContainsAny(text, `\#`)})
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

func addDatabases(p *document.Bibliography, named []document.FileRef) {
	p.Databases = append(p.Databases, named...)
}

// setStyle keeps the first style, as BibTeX does.
func setStyle(p *document.Bibliography, named []document.FileRef) {
	if p.Style.Name == "" && len(named) > 0 {
		p.Style = named[0]
	}
}

// completeFromAux adds what only a run of LaTeX knows: what a class or a macro sets.
func (r *documentReader) completeFromAux() {
	aux := r.files.Aux(r.Main)
	if aux == nil {
		return
	}
	own, built := r.scopes[0].of(""), Read(r.files, aux).Bibliographies[0]
	namesNone := len(own.Databases) == 0 && len(r.scopes) == 1
	if namesNone || slices.ContainsFunc(own.Databases, func(ref document.FileRef) bool { return ref.Unresolved }) {
		own.Databases = nil
		for _, database := range built.Databases {
			database.Dir = r.dir
			own.Databases = append(own.Databases, database)
		}
	}
	if own.Style.Name == "" || own.Style.Unresolved {
		own.Style = built.Style
		own.Style.Dir = r.dir
		r.biblatex = r.biblatex || built.System.IsBiblatex()
	}
}

// specs returns the main bibliography and each other one that names databases.
func (r *documentReader) specs() []*document.Bibliography {
	main := r.scopes[0].of("")
	specs := []*document.Bibliography{main}
	for _, sc := range r.scopes {
		for _, family := range slices.Sorted(maps.Keys(sc)) {
			switch p := sc[family]; {
			case p == main:
			case len(p.Databases) > 0:
				p.Style = cmp.Or(p.Style, main.Style)
				specs = append(specs, p)
			case family == "":
				main.Citations = append(main.Citations, p.Citations...)
			}
		}
	}
	if len(main.Databases) == 0 && len(specs) > 1 {
		specs = specs[1:]
	}
	for _, p := range specs {
		if r.biblatex {
			p.System = document.Biber
		} else if p.Style.Name != "" {
			p.System = document.BibTeX
		}
	}
	return specs
}

// nearestCitation returns the first key of a list or, if it has none, of the
// nearest one of the same family and unit. It looks back first, then ahead.
func nearestCitation(facts []tex.Fact, list *tex.Fact) (tex.Name, bool) {
	own := slices.IndexFunc(facts, func(fact tex.Fact) bool { return fact.List == list.List })
	for _, step := range []int{-1, 1} {
		for i := own; i >= 0 && i < len(facts) && facts[i].Kind != tex.BeginUnit && facts[i].Kind != tex.EndUnit; i += step {
			if fact := facts[i]; fact.Kind == tex.Cite && fact.Family == list.Family && len(fact.Names) > 0 {
				return fact.Names[0], true
			}
		}
	}
	return tex.Name{}, false
}
