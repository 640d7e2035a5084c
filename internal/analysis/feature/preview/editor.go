package preview

import (
	"context"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/markdown"
	"bibls/internal/syntax/tex"
	"bibls/internal/vm"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// Entry returns one entry as the project's style prints it, and a line that
// names the style. Where the project's cannot be found it uses the embedded one
// and says so. The Doc is empty if there is no such entry or no output for it.
func Entry(ctx context.Context, snapshot *workspace.Snapshot, project *workspace.Project, key string) (ide.Doc, error) {
	job := &Job{
		Style: project.Style, Databases: project.Databases,
		snapshot: snapshot, project: project, dialect: project.Dialect,
	}
	job.citeAlone(key)
	if job.Style == nil {
		job.Style = workspace.EmbeddedStyle()
	}
	result, _ := interpret(ctx, job.Style, job.quickInput(), vm.Options{Report: func(*vm.Message) {}})
	list := render.Render(result.BBL, render.Options{Style: job.Style.Name})
	i := slices.IndexFunc(list.Entries, func(entry render.Entry) bool { return list.Raw || entry.Key == key })
	if len(result.Keys) == 0 || i < 0 || len(list.Entries[i].Runs) == 0 {
		return ide.Doc{}, ctx.Err()
	}
	doc := ide.Doc{Markdown: list.Entries[i].Markdown(), Plain: list.Entries[i].Text()}
	if list.Raw {
		doc = ide.Doc{}.Code("", list.Entries[i].Text())
	}
	return doc.Prose("Style: " + markdown.Escape(styleCaption(job.Style, project))), ctx.Err()
}

func styleCaption(style *workspace.Style, project *workspace.Project) string {
	switch {
	case project.MissingStyle != nil:
		return style.Name + " (built in), since " + project.MissingStyle.Name + " cannot be found"
	case project.Dialect == bib.Biblatex:
		return style.Name + " (built in); biber formats the real list"
	case project.Style == nil:
		return style.Name + " (built in)"
	}
	return style.Name
}

// Lenses offers the preview at the top of a database or a style, and at a
// document's \bibliography or \addbibresource.
func Lenses(_ context.Context, r ide.Request) ([]ide.Lens, error) {
	lens := ide.Lens{Title: "Preview the reference list", Command: diag.Command{Name: diag.ShowPreview}}
	switch r.File.Kind {
	case source.Bst:
		lens.Title = "Preview this style"
	case source.Bib:
		if style := r.Snapshot.Project(r.File).Style; style != nil {
			lens.Title = "Preview with " + style.Name
		}
	case source.TeX:
		facts := r.File.TeX().Facts
		i := slices.IndexFunc(facts, func(fact tex.Fact) bool { return fact.Kind == tex.Databases || fact.Kind == tex.Resource })
		if i < 0 || !r.Snapshot.Settings(r.File.Path).Citations {
			return nil, nil
		}
		lens.Span = syntax.Span{Start: facts[i].Span.Start, End: facts[i].Span.Start}
	default:
		return nil, nil
	}
	return []ide.Lens{lens}, nil
}

// A Choice is the style that a file's preview uses, and those that it could.
type Choice struct {
	// Current names the style, even one that cannot be found. Source says why it is used.
	Current, Source string
	Dialect         bib.Dialect
	// Styles starts with the embedded one.
	Styles []texpath.File
}

// Styles returns the choice of styles for a file.
func Styles(ctx context.Context, snapshot *workspace.Snapshot, file *source.File) (Choice, error) {
	given, err := sortFiles([]*source.File{file})
	if err != nil {
		return Choice{}, err
	}
	job := &Job{snapshot: snapshot, subject: file, project: snapshot.Project(file)}
	choice := Choice{Dialect: job.project.Dialect}
	if err := job.chooseStyle(Target{}, given); err == nil {
		choice.Current, choice.Source = job.Style.Name, job.Style.Source
	} else if choice.Current, choice.Source = job.project.Settings.Style, err.Error(); job.project.MissingStyle != nil {
		choice.Current = job.project.MissingStyle.Name
	}
	builtIn := workspace.EmbeddedStyle()
	choice.Styles = snapshot.Styles(ctx, snapshot.Dir(file.Path))
	if !slices.ContainsFunc(choice.Styles, func(style texpath.File) bool { return style.Name == builtIn.Name }) {
		choice.Styles = append([]texpath.File{{Name: builtIn.Name, Path: builtIn.File.Path}}, choice.Styles...)
	}
	return choice, ctx.Err()
}
