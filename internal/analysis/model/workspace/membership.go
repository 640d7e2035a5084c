package workspace

import (
	"path/filepath"
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
)

// Projects returns the bibliographies that a file belongs to, the likeliest
// first. There is at least one. For a database, each holds it among its
// Databases; for a style, each has it as its Style.
func (s *Snapshot) Projects(file *source.File) []*Project {
	return s.projects.get(file.Path, func() []*Project {
		var projects []*Project
		for _, p := range s.layout.involved.get(file.Path, func() []*plan { return s.plansFor(file) }) {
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

// plansFor returns the plans that involve a file, the nearest first.
func (s *Snapshot) plansFor(file *source.File) []*plan {
	if file.Kind == source.Aux {
		return s.plansOf(file)
	}
	dir := s.Dir(file.Path)
	plans := slices.DeleteFunc(slices.Clone(s.plansNear(dir)), func(p *plan) bool { return !s.involves(p, file) })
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

// involves reads no database or style, since most plans are other documents'.
func (s *Snapshot) involves(p *plan, file *source.File) bool {
	leadsHere := func(kind texpath.Kind, ref reference) bool {
		name := filepath.Base(filepath.FromSlash(ref.name))
		return (strings.EqualFold(name, stem(file.Path)) || strings.EqualFold(name, file.Name())) && s.locate(kind, ref) == file.Path
	}
	switch style, databases := s.overridden(p); file.Kind {
	case source.Bib:
		return slices.ContainsFunc(databases, func(ref reference) bool { return leadsHere(texpath.Database, ref) })
	case source.Bst:
		return leadsHere(texpath.Style, style)
	}
	return slices.Contains(p.sources, file)
}
