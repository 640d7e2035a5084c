package workspace

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
)

// Projects returns the bibliographies that a file belongs to, the likeliest
// first. There is at least one. For a database, each holds it among its
// Databases; for a style, each has it as its Style.
func (s *Snapshot) Projects(file *source.File) []*Project {
	return s.projects.get(file.Path, func() []*Project {
		var projects []*Project
		for _, p := range s.specsInvolving(file) {
			if project := s.resolve(p); project.holds(file) {
				projects = append(projects, project)
			}
		}
		// An .aux file may be stale, so it counts only if no .tex file names this one.
		if fromTeX := slices.DeleteFunc(slices.Clone(projects), (*Project).fromAux); len(fromTeX) > 0 {
			return fromTeX
		}
		if len(projects) > 0 {
			return projects
		}
		return s.standaloneProjects(file)
	})
}

// Project returns the first of a file's Projects.
func (s *Snapshot) Project(file *source.File) *Project { return s.Projects(file)[0] }

// IsGlossary reports whether a document reads a database with bib2gls, and none for its references.
func (s *Snapshot) IsGlossary(file *source.File) bool {
	leadsHere := func(ref document.FileRef) bool { return s.leadsTo(texpath.Database, ref, file) }
	return s.Project(file).Document == nil && s.layout.glossaries.get(file.Path, func() bool {
		return slices.ContainsFunc(s.specsNear(s.Dir(file.Path)), func(p *spec) bool {
			return slices.ContainsFunc(p.document.Glossaries, leadsHere)
		})
	})
}

func (p *Project) fromAux() bool { return p.Document.Kind == source.Aux }

func (p *Project) holds(file *source.File) bool {
	return slices.Contains(p.Databases, file) || slices.Contains(p.Sources, file) || p.Style != nil && p.Style.File == file
}

// specsInvolving is specsFor, once for each layout.
func (s *Snapshot) specsInvolving(file *source.File) []*spec {
	return s.layout.involved.get(file.Path, func() []*spec { return s.specsFor(file) })
}

// specsFor returns the specs that involve a file, the nearest first.
func (s *Snapshot) specsFor(file *source.File) []*spec {
	file = cmp.Or(file.Host, file)
	if file.Kind == source.Aux {
		return s.specsOf(file)
	}
	dir := s.Dir(file.Path)
	specs := s.markupSpecs(file)
	if !file.Kind.IsMarkup() {
		specs = slices.Concat(s.specsNear(dir), specs)
	}
	specs = slices.DeleteFunc(specs, func(p *spec) bool { return !s.involves(p, file) })
	if len(specs) == 0 && file.Kind == source.TeX {
		return s.specsOf(file)
	}
	citesFromFile := func(p *spec) bool {
		return slices.ContainsFunc(p.Citations, func(c Citation) bool { return c.Location.File == file })
	}
	const unreachable = 1 << 10 // more folders than any path has
	// A folder counts 2, so that the 1 for citing nothing from this file only breaks ties.
	distance := func(p *spec) int {
		folders := unreachable
		if relative, err := filepath.Rel(dir, p.document.Main.Path); err == nil {
			folders = strings.Count(relative, string(filepath.Separator))
		}
		if file.Kind == source.TeX && !citesFromFile(p) {
			return 2*folders + 1
		}
		return 2 * folders
	}
	slices.SortStableFunc(specs, func(a, b *spec) int { return distance(a) - distance(b) })
	return specs
}

// involves reports whether a spec names a file. It reads no database or style, since most specs are other documents'.
func (s *Snapshot) involves(p *spec, file *source.File) bool {
	style, databases := s.namedFiles(p)
	switch file.Kind {
	case source.Bib:
		return slices.ContainsFunc(databases, func(ref document.FileRef) bool { return s.leadsTo(texpath.Database, ref, file) })
	case source.Bst:
		return s.leadsTo(texpath.Style, style, file)
	}
	return slices.Contains(p.document.Sources, file)
}
