package workspace

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
	"bibls/internal/vm/engine"
)

// namedFiles returns a spec's style and databases, or those that the settings put in their place.
func (s *Snapshot) namedFiles(p *spec) (style document.FileRef, databases []document.FileRef) {
	style, databases = p.Style, p.Databases
	path := p.document.Main.Path
	settings := s.Settings(path)
	if settings.Style != "" {
		style = document.FileRef{Name: settings.Style, Dir: s.baseOf(settings.StyleFrom, path)}
	}
	if slices.ContainsFunc(databases, func(ref document.FileRef) bool { return ref.Pattern }) {
		databases = s.withMatches(databases)
	}
	if len(settings.Databases) > 0 {
		databases = nil
		for _, name := range settings.Databases {
			databases = append(databases, document.FileRef{Name: name, Dir: s.baseOf(settings.DatabasesFrom, path)})
		}
	}
	return style, databases
}

// resolve returns the project for a spec: it finds and reads the files that the spec names.
func (s *Snapshot) resolve(p *spec) *Project {
	return s.resolved.get(p, func() *Project {
		project := s.newProject(p)
		project.Document = p.document.Main
		project.Sources = p.document.Sources
		project.Citations = p.Citations
		project.OwnKeys = p.document.OwnKeys
		project.chooseDialect(p)
		s.chooseStyle(project, p)
		s.chooseEngine(project, p)
		project.dropOtherKeys()
		return project
	})
}

// newProject starts a project with the settings and the databases of a spec.
func (s *Snapshot) newProject(p *spec) *Project {
	project := &Project{ID: p.id, Settings: s.Settings(p.document.Main.Path), snapshot: s}
	project.Reading, project.Bibliography = p.document, p.Bibliography
	_, databases := s.namedFiles(p)
	for _, ref := range databases {
		file, missing := s.openFor(p, texpath.Database, ref)
		switch {
		case missing != nil:
			project.Missing = append(project.Missing, missing)
		case !slices.Contains(project.Databases, file):
			project.Databases = append(project.Databases, file)
		}
	}
	return project
}

// withMatches replaces each pattern by the files that match it.
func (s *Snapshot) withMatches(refs []document.FileRef) []document.FileRef {
	var all []document.FileRef
	for _, ref := range refs {
		var matches []string
		if ref.Pattern {
			key := query{name: ref.Name, dir: ref.Dir}
			matches = s.view.inputs.matches.get(key, func() []string { return texpath.Glob(ref.Name, ref.Dir) })
		}
		if len(matches) == 0 {
			all = append(all, ref)
		}
		for _, match := range matches {
			ref.Name = match
			all = append(all, ref)
		}
	}
	return all
}

// openFor is open for a name in a document, which may write the file itself.
func (s *Snapshot) openFor(p *spec, kind texpath.Kind, ref document.FileRef) (*source.File, *MissingFile) {
	written, isWritten := p.document.Written[kind.FileNames(strings.TrimPrefix(ref.Name, "./"))[0]]
	if written != nil {
		return written, nil
	}
	file, missing := s.open(s.engineOf(p), kind, ref)
	if missing != nil {
		missing.MayExist = missing.MayExist || isWritten
	}
	return file, missing
}

func (s *Snapshot) open(e Engine, kind texpath.Kind, ref document.FileRef) (*source.File, *MissingFile) {
	missing := &MissingFile{Name: ref.Name, NamedAt: ref.At, MayExist: ref.Unresolved || ref.Uncertain}
	path := s.locate(e, kind, ref)
	if path == "" {
		what, variable := "database", "BIBINPUTS"
		if kind == texpath.Style {
			what, variable = "style", "BSTINPUTS"
		}
		const format = "cannot find the %s %q: it is not beside the file, on %s or in a TeX installation"
		missing.message = fmt.Sprintf(format, what, ref.Name, variable)
		return nil, missing
	}
	if ref.Exact && filepath.Ext(path) != filepath.Ext(ref.Name) {
		missing.Meant = ref.Name + filepath.Ext(path)
		missing.message = fmt.Sprintf("biber adds no extension, and cannot find %q: write %q", ref.Name, missing.Meant)
		return nil, missing
	}
	file, err := s.File(path)
	if err != nil {
		missing.message = err.Error()
		return nil, missing
	}
	return file, nil
}

// locate returns the path that a name leads to, or "".
func (s *Snapshot) locate(e Engine, kind texpath.Kind, ref document.FileRef) string {
	if ref.Unresolved {
		return ""
	}
	path := s.find(e.Kind, kind, ref.Name, ref.Dir)
	// LaTeX may have written the .aux file into a build folder.
	if path == "" && ref.At.File != nil && ref.At.File.Kind == source.Aux {
		path = s.find(e.Kind, kind, ref.Name, filepath.Dir(ref.Dir))
	}
	// The standard Japanese styles are in a folder of their own, and will speak for their engine.
	if path == "" && kind == texpath.Style && !e.named {
		path = s.find(engine.UpBibTeX, kind, ref.Name, ref.Dir)
	}
	if path != "" || ref.At.File == nil {
		return path
	}
	for _, dir := range s.supportFolders(ref.Dir) {
		path = cmp.Or(path, s.find(e.Kind, kind, ref.Name, dir))
	}
	return path
}
