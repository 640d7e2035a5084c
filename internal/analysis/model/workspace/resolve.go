package workspace

import (
	"fmt"
	"path/filepath"
	"slices"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
)

// namedFiles returns a spec's style and databases, or those that the settings put in their place.
func (s *Snapshot) namedFiles(p *spec) (style document.FileRef, databases []document.FileRef) {
	style, databases = p.Style, p.Databases
	path := p.document.Main.Path
	settings := s.Settings(path)
	if settings.Style != "" {
		style = document.FileRef{Name: settings.Style, Dir: s.baseOf(settings.StyleFrom, path)}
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
		return project
	})
}

// newProject starts a project with the settings and the databases of a spec.
func (s *Snapshot) newProject(p *spec) *Project {
	project := &Project{ID: p.id, Settings: s.Settings(p.document.Main.Path), Reading: p.document, Bibliography: p.Bibliography, snapshot: s}
	_, databases := s.namedFiles(p)
	for _, ref := range databases {
		file, missing := s.open(texpath.Database, ref)
		switch {
		case missing != nil:
			missing.MayExist = missing.MayExist || p.writes(ref)
			project.Missing = append(project.Missing, missing)
		case !slices.Contains(project.Databases, file):
			project.Databases = append(project.Databases, file)
		}
	}
	return project
}

func (s *Snapshot) open(kind texpath.Kind, ref document.FileRef) (*source.File, *MissingFile) {
	missing := &MissingFile{Name: ref.Name, NamedAt: ref.At, MayExist: ref.Unresolved}
	path := s.locate(kind, ref)
	if path == "" {
		what, variable := "database", "BIBINPUTS"
		if kind == texpath.Style {
			what, variable = "style", "BSTINPUTS"
		}
		const format = "cannot find the %s %q: it is not beside the file, on %s or in a TeX installation"
		missing.message = fmt.Sprintf(format, what, ref.Name, variable)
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
func (s *Snapshot) locate(kind texpath.Kind, ref document.FileRef) string {
	if ref.Unresolved {
		return ""
	}
	path := s.find(kind, ref.Name, ref.Dir)
	// LaTeX may have written the .aux file into a build folder.
	if path == "" && ref.At.File != nil && ref.At.File.Kind == source.Aux {
		path = s.find(kind, ref.Name, filepath.Dir(ref.Dir))
	}
	return path
}

// writes reports whether the document writes a named file itself.
func (p *spec) writes(ref document.FileRef) bool {
	for name := range p.document.Written {
		if stem(name) == stem(ref.Name) {
			return true
		}
	}
	return false
}
