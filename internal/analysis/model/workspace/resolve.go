package workspace

import (
	"fmt"
	"path/filepath"
	"slices"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
)

// overridden returns a plan's style and databases, or those that the settings put in their place.
func (s *Snapshot) overridden(p *plan) (style reference, databases []reference) {
	style, databases = p.style, p.databases
	path := p.document.Path
	settings := s.Settings(path)
	if settings.Style != "" {
		style = reference{name: settings.Style, dir: s.baseOf(settings.StyleFrom, path)}
	}
	if len(settings.Databases) > 0 {
		databases = nil
		for _, name := range settings.Databases {
			databases = append(databases, reference{name: name, dir: s.baseOf(settings.DatabasesFrom, path)})
		}
	}
	return style, databases
}

func (s *Snapshot) realise(p *plan) *Project {
	return s.realised.get(p, func() *Project {
		project := s.readPlan(p)
		project.Document, project.Sources, project.Citations, project.OwnKeys = p.document, p.sources, p.citations, p.ownKeys
		project.chooseDialect(p)
		s.chooseStyle(project, p)
		return project
	})
}

// readPlan starts a project with the settings and the databases of a plan.
func (s *Snapshot) readPlan(p *plan) *Project {
	project := &Project{ID: p.id, Settings: s.Settings(p.document.Path), snapshot: s}
	_, databases := s.overridden(p)
	for _, ref := range databases {
		file, missing := s.open(texpath.Database, ref)
		switch {
		case missing != nil:
			missing.Excused = missing.Excused || slices.Contains(p.embedded, stem(ref.name))
			project.Missing = append(project.Missing, missing)
		case !slices.Contains(project.Databases, file):
			project.Databases = append(project.Databases, file)
		}
	}
	return project
}

func (s *Snapshot) open(kind texpath.Kind, ref reference) (*source.File, *MissingFile) {
	missing := &MissingFile{Name: ref.name, NamedAt: ref.at, Excused: ref.hasMacro()}
	path := s.locate(kind, ref)
	if path == "" {
		what, variable := "database", "BIBINPUTS"
		if kind == texpath.Style {
			what, variable = "style", "BSTINPUTS"
		}
		missing.message = fmt.Sprintf("cannot find the %s %q: it is not beside the file, on %s or in a TeX installation", what, ref.name, variable)
		return nil, missing
	}
	file, err := s.File(path)
	if err != nil {
		missing.message = err.Error()
		return nil, missing
	}
	return file, nil
}

// locate returns the path that a reference leads to, or "".
func (s *Snapshot) locate(kind texpath.Kind, ref reference) string {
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
