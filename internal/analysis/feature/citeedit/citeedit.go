// Package citeedit holds the editing features of documents, which concern
// citation keys only. Anywhere else it says nothing, and leaves the text to a
// language server for LaTeX.
package citeedit

import (
	"context"
	"slices"

	"bibls/internal/analysis/feature/bibedit/keys"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/tex"
	"bibls/syntax"
)

// Editor is the editing features of a .tex file.
var Editor = ide.Editor{
	Complete:      complete,
	Hover:         hover,
	Definition:    definition,
	Occurrences:   occurrences,
	PrepareRename: prepareRename,
	Rename:        rename,
}

func complete(_ context.Context, r ide.Request) (ide.Completions, error) {
	key, list := citationAt(r)
	if list == nil {
		return ide.Completions{}, nil
	}
	var listed []string
	for _, name := range list.Names {
		if name.Span != key.At.Span {
			listed = append(listed, name.Text)
		}
	}
	return keys.Complete(r, key.Projects, key.At.Span, keys.Citable(listed)), nil
}

func hover(ctx context.Context, r ide.Request) (*ide.Hover, error) {
	if key, ok := keyAt(r); ok {
		return key.Hover(ctx)
	}
	return nil, nil
}

func definition(_ context.Context, r ide.Request) ([]source.Location, error) {
	if key, ok := keyAt(r); ok {
		return key.Definition(), nil
	}
	return nil, nil
}

func occurrences(_ context.Context, r ide.Request, thisFileOnly bool) ([]ide.Occurrence, error) {
	if key, ok := keyAt(r); ok {
		return key.Occurrences(thisFileOnly), nil
	}
	return nil, nil
}

// prepareRename does not refuse a key without an entry: a \bibitem may define it, which another server can rename.
func prepareRename(_ context.Context, r ide.Request) (*syntax.Span, error) {
	if key, ok := keyAt(r); ok && len(key.Declarations()) > 0 {
		return key.PrepareRename()
	}
	return nil, nil
}

func rename(_ context.Context, r ide.Request, newName string) ([]source.Change, error) {
	if key, ok := keyAt(r); ok && len(key.Declarations()) > 0 {
		return key.Rename(newName)
	}
	return nil, nil
}

func keyAt(r ide.Request) (keys.Key, bool) {
	key, list := citationAt(r)
	return key, list != nil && key.Text != "" && key.Text != "*"
}

// citationAt returns the key under the cursor, which may be empty, and the list
// that it stands in. The list is nil outside one, and where citations are switched off.
func citationAt(r ide.Request) (keys.Key, *tex.Fact) {
	if !r.Snapshot.Settings(r.File.Path).Citations {
		return keys.Key{}, nil
	}
	projects := r.Snapshot.Projects(r.File)
	facts := r.File.TeX().WithFamilies(families(projects))
	name, list := facts.KeyAt(r.Offset())
	if list == nil {
		return keys.Key{}, nil
	}
	at := source.Location{File: r.File, Span: name.Span}
	return keys.Key{Snapshot: r.Snapshot, Projects: readers(projects, r.File, facts, list), Text: name.Text, At: at}, list
}

// families returns the multibib families that the documents declare.
func families(projects []*workspace.Project) []string {
	var names []string
	for _, project := range projects {
		for _, file := range project.Sources {
			for _, fact := range file.TeX().Facts {
				if fact.Kind != tex.Families {
					continue
				}
				for _, name := range fact.Names {
					names = append(names, name.Text)
				}
			}
		}
	}
	return names
}

// readers returns those of a file's bibliographies that a list cites from. An
// empty list goes by the nearest one of its family and unit that is not empty.
func readers(projects []*workspace.Project, file *source.File, facts *tex.File, list *tex.Fact) []*workspace.Project {
	example, ok := citationLike(facts.Facts, list)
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

func citationLike(facts []tex.Fact, list *tex.Fact) (tex.Name, bool) {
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
