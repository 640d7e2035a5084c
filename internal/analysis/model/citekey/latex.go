package citekey

import (
	"slices"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/tex"
)

// InDocument returns the key at an offset of a document, and the other keys of
// the same citation. The key is empty where one is still to be typed. Ok is
// false outside a citation.
//
// This file holds all that the package knows of the syntax of documents.
func InDocument(snapshot *workspace.Snapshot, file *source.File, offset int) (key Key, others []string, ok bool) {
	projects := snapshot.Projects(file)
	var families []string // of multibib, which each bring citation commands
	for _, project := range projects {
		for _, family := range namesOf(project, tex.Families) {
			families = append(families, family.Key)
		}
	}
	facts := file.TeX().WithFamilies(families)
	name, list := facts.KeyAt(offset)
	if list == nil {
		return Key{}, nil, false
	}
	for _, other := range list.Names {
		if other.Span != name.Span {
			others = append(others, other.Text)
		}
	}
	at := source.Location{File: file, Span: name.Span}
	return Key{Snapshot: snapshot, Projects: citedProjects(projects, file, facts.Facts, list), Text: name.Text, At: at}, others, true
}

// uncitedKeys returns the keys that a document names without citing them.
func uncitedKeys(project *workspace.Project) []workspace.Citation {
	return namesOf(project, tex.Mention)
}

// namesOf returns the arguments of one kind of command in a project's document, with their places.
func namesOf(project *workspace.Project, kind tex.Kind) []workspace.Citation {
	var names []workspace.Citation
	for _, file := range project.Sources {
		for _, fact := range file.TeX().Facts {
			if fact.Kind != kind {
				continue
			}
			for _, name := range fact.Names {
				names = append(names, workspace.Citation{Key: name.Text, Location: source.Location{File: file, Span: name.Span}})
			}
		}
	}
	return names
}

// citedProjects returns those of a file's bibliographies that a list of keys cites from, or all if that is not known.
func citedProjects(projects []*workspace.Project, file *source.File, facts []tex.Fact, list *tex.Fact) []*workspace.Project {
	example, ok := nearestCitation(facts, list)
	if !ok {
		return projects
	}
	at := source.Location{File: file, Span: example.Span}
	citing := slices.DeleteFunc(slices.Clone(projects), func(project *workspace.Project) bool {
		return !slices.ContainsFunc(project.Citations, func(c workspace.Citation) bool { return c.Location == at })
	})
	if len(citing) == 0 {
		return projects
	}
	return citing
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
