package workspace

import (
	"fmt"
	"path/filepath"
	"slices"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
)

// namedFiles returns a spec's style and databases, or those that the settings put in their place.
func (s *Snapshot) namedFiles(p *spec) (style fileRef, databases []fileRef) {
	style, databases = p.style, p.databases
	path := p.document.Path
	settings := s.Settings(path)
	if settings.Style != "" {
		style = fileRef{name: settings.Style, dir: s.baseOf(settings.StyleFrom, path)}
	}
	if len(settings.Databases) > 0 {
		databases = nil
		for _, name := range settings.Databases {
			databases = append(databases, fileRef{name: name, dir: s.baseOf(settings.DatabasesFrom, path)})
		}
	}
	return style, databases
}

// resolve returns the project for a spec: it finds and reads the files that the spec names.
func (s *Snapshot) resolve(p *spec) *Project {
	return s.resolved.get(p, func() *Project {
		project := s.newProject(p)
		project.Document = p.document
		project.Sources = p.sources
		project.Citations = p.citations
		project.OwnKeys = p.ownKeys
		project.chooseDialect(p)
		s.chooseStyle(project, p)
		return project
	})
}

// newProject starts a project with the settings and the databases of a spec.
func (s *Snapshot) newProject(p *spec) *Project {
	project := &Project{ID: p.id, Settings: s.Settings(p.document.Path), snapshot: s}
	_, databases := s.namedFiles(p)
	for _, ref := range databases {
		file, missing := s.open(texpath.Database, ref)
		switch {
		case missing != nil:
			missing.MayExist = missing.MayExist || slices.Contains(p.embedded, stem(ref.name))
			project.Missing = append(project.Missing, missing)
		case !slices.Contains(project.Databases, file):
			project.Databases = append(project.Databases, file)
		}
	}
	return project
}

func (s *Snapshot) open(kind texpath.Kind, ref fileRef) (*source.File, *MissingFile) {
	missing := &MissingFile{Name: ref.name, NamedAt: ref.at, MayExist: ref.hasMacro()}
	path := s.locate(kind, ref)
	if path == "" {
		what, variable := "database", "BIBINPUTS"
		if kind == texpath.Style {
			what, variable = "style", "BSTINPUTS"
		}
		const format = "cannot find the %s %q: it is not beside the file, on %s or in a TeX installation"
		missing.message = fmt.Sprintf(format, what, ref.name, variable)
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
func (s *Snapshot) locate(kind texpath.Kind, ref fileRef) string {
	if ref.hasMacro() {
		return ""
	}
	path := s.find(kind, ref.name, ref.dir)
	// LaTeX may have written the .aux file into a build folder.
	if path == "" && ref.at.File != nil && ref.at.File.Kind == source.Aux {
		path = s.find(kind, ref.name, filepath.Dir(ref.dir))
	}
	return path
}
