package preview

import (
	"context"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/tex"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// Lenses offers the preview at the top of a database or a style, and at a
// document's \bibliography or \addbibresource.
func Lenses(_ context.Context, r ide.Request) ([]ide.Lens, error) {
	lens := ide.Lens{Title: "Preview the reference list", Command: diag.Command{Name: diag.ShowPreview}}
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
		facts := r.File.TeX().Facts
		i := slices.IndexFunc(facts, func(fact tex.Fact) bool { return fact.Kind == tex.Databases })
		if i < 0 || !r.Snapshot.Settings(r.File.Path).Citations {
			return nil, nil
		}
		lens.Span = syntax.Span{Start: facts[i].Span.Start, End: facts[i].Span.Start}
	case source.Markdown, source.Typst:
		if r.Snapshot.IsLeftAlone(r.File.Path) || !r.Snapshot.Settings(r.File.Path).Citations || r.Snapshot.Project(r.File).Document != r.File {
			return nil, nil
		}
	default:
		return nil, nil
	}
	return []ide.Lens{lens}, nil
}
