package preview

import (
	"context"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/job"
	"bibls/internal/analysis/model/source"
	"bibls/syntax"
	"bibls/syntax/bib"
)

const defaultTitle = "Preview the reference list"

// Lenses offers the preview at the top of a database or a style, and at a
// document's command that names the databases, such as \bibliography.
func Lenses(_ context.Context, r ide.Request) ([]ide.Lens, error) {
	lens := ide.Lens{Title: defaultTitle, Command: diag.Command{Name: diag.ShowPreview}}
	switch r.File.Kind {
	case source.Bst:
		lens.Title = "Preview this style"
	case source.Bib:
		switch project := r.Snapshot.Project(r.File); {
		case project.Style != nil:
			lens.Title = "Preview with " + project.Style.Name
		case project.Settings.Style != "" && project.Dialect == bib.Biblatex:
			lens.Title = "Preview with " + project.Settings.Style
		}
	case source.TeX:
		return documentLenses(r), nil
	case source.Markdown, source.Typst:
		path := r.File.Path
		if r.Snapshot.IsLeftAlone(path) || !r.Snapshot.Settings(path).Citations || r.Snapshot.Project(r.File).Document != r.File {
			return nil, nil
		}
	default:
		return nil, nil
	}
	return []ide.Lens{lens}, nil
}

// documentLenses returns a lens for each bibliography whose databases a .tex file names.
func documentLenses(r ide.Request) []ide.Lens {
	if !r.Snapshot.Settings(r.File.Path).Citations {
		return nil
	}
	var lenses []ide.Lens
	lists := job.Bibliographies(r.Snapshot, r.File)
	for _, list := range lists {
		databases := list.Project.Bibliography.Databases
		if len(databases) == 0 || databases[0].At.File != r.File {
			continue
		}
		start := databases[0].At.Span.Start
		lens := ide.Lens{Title: defaultTitle, Span: syntax.Span{Start: start, End: start}, Command: diag.Command{Name: diag.ShowPreview}}
		if len(lists) > 1 {
			lens.Title = "Preview the list " + list.Name
			lens.Command.Bibliography = list.Name
		}
		lenses = append(lenses, lens)
	}
	return lenses
}
