package workspace

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"bibls/internal/analysis/config"
	"bibls/internal/analysis/database"
	"bibls/internal/analysis/source"
	"bibls/internal/analysis/texpath"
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
	Settings *config.Settings
	Dialect  bib.Dialect

	// Databases are in the order of reading.
	Databases []*source.File
	// Borrowed are those of Databases that a lone file merely takes strings from.
	Borrowed []*source.File
	// Missing are the databases that are named but cannot be read. With any, a
	// key or a string that seems undefined may well be defined.
	Missing []*MissingFile

	// Style is nil if none is named, if the dialect is biblatex, or if there is a MissingStyle.
	Style        *Style
	MissingStyle *MissingFile

	// Citations are in the document's order. The key "*" cites everything.
	Citations []Citation
	// OwnKeys are defined by the document itself, with \bibitem.
	OwnKeys []string

	snapshot *Snapshot
	link     sync.Once
	linked   *database.Database
}

// A Citation is one cited key.
type Citation struct {
	Key      string
	Location source.Location
}

// A MissingFile is the error for a file that is named but cannot be read.
type MissingFile struct {
	Name string
	// NamedAt is the place in the document; it is zero if a setting names the file.
	NamedAt source.Location
	// Excused is set where the file may well be there for LaTeX: its name holds
	// a macro, or the document writes it.
	Excused bool
	message string
}

func (m *MissingFile) Error() string { return m.message }

// CitesAll reports whether every entry is cited, which is also so without a document.
func (p *Project) CitesAll() bool {
	return p.Document == nil || slices.ContainsFunc(p.Citations, func(c Citation) bool { return c.Key == "*" })
}

// Database returns the project's databases, linked.
func (p *Project) Database() *database.Database {
	p.link.Do(func() {
		type latest struct {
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

// Projects returns the bibliographies that a file belongs to, the likeliest
// first. There is at least one. For a database, each holds it among its
// Databases; for a style, each has it as its Style.
func (s *Snapshot) Projects(file *source.File) []*Project {
	return s.projects.get(file.Path, func() []*Project {
		var projects []*Project
		for _, p := range s.plansFor(file) {
			if project := s.realise(p); project.holds(file) {
				projects = append(projects, project)
			}
		}
		// An .aux file may be stale, so it counts only where no .tex file speaks.
		if fromTeX := slices.DeleteFunc(slices.Clone(projects), (*Project).fromAux); len(fromTeX) > 0 {
			return fromTeX
		}
		if len(projects) > 0 {
			return projects
		}
		return s.loneProjects(file)
	})
}

// Project returns the first of a file's Projects.
func (s *Snapshot) Project(file *source.File) *Project { return s.Projects(file)[0] }

func (p *Project) fromAux() bool { return p.Document.Kind == source.Aux }

func (p *Project) holds(file *source.File) bool {
	return slices.Contains(p.Databases, file) || slices.Contains(p.Sources, file) || p.Style != nil && p.Style.File == file
}

// plansFor returns the plans that may involve a file, the nearest first. It
// judges by names alone, so that other documents' files are never searched for.
func (s *Snapshot) plansFor(file *source.File) []*plan {
	if file.Kind == source.Aux {
		return s.plansOf(file)
	}
	names := func(ref reference) bool {
		name := filepath.Base(filepath.FromSlash(ref.name))
		return strings.EqualFold(name, stem(file.Path)) || strings.EqualFold(name, file.Name())
	}
	dir := s.Dir(file.Path)
	plans := slices.DeleteFunc(slices.Clone(s.plansNear(dir)), func(p *plan) bool {
		style, databases := s.overridden(p)
		return !slices.Contains(p.sources, file) && !names(style) && !slices.ContainsFunc(databases, names)
	})
	if len(plans) == 0 && file.Kind == source.TeX {
		return s.plansOf(file)
	}
	citesFromFile := func(p *plan) bool {
		return slices.ContainsFunc(p.citations, func(c Citation) bool { return c.Location.File == file })
	}
	distance := func(p *plan) int {
		steps := 1 << 10
		if relative, err := filepath.Rel(dir, p.document.Path); err == nil {
			steps = strings.Count(relative, string(filepath.Separator))
		}
		if file.Kind == source.TeX && !citesFromFile(p) {
			return 2*steps + 1
		}
		return 2 * steps
	}
	slices.SortStableFunc(plans, func(a, b *plan) int { return distance(a) - distance(b) })
	return plans
}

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
	missing := &MissingFile{Name: ref.name, NamedAt: ref.at, Excused: ref.hasMacro() && ref.at.File != nil}
	var path string
	if !missing.Excused {
		path = s.find(kind, ref.name, ref.dir)
	}
	// LaTeX may have written the .aux file into a build folder.
	if path == "" && ref.at.File != nil && ref.at.File.Kind == source.Aux {
		path = s.find(kind, ref.name, filepath.Dir(ref.dir))
	}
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
