package job

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/vm/engine"
	"bibls/syntax/bib"
)

func (j *Job) chooseStyle(target Target, given givenFiles) error {
	var style *workspace.Style
	var err error
	why := "asked for"
	switch project := j.Project; {
	case target.Style != "":
		style, err = j.findStyle(target.Style, target.Dir)
	case given.style != nil:
		style = workspace.StyleOf(given.style)
	case project.MissingStyle != nil:
		return project.MissingStyle
	case project.Style != nil:
		style = project.Style
		why = "named in " + project.Style.Source
	case project.Settings.Style != "": // a biblatex project ignores it
		style, err = j.findStyle(project.Settings.Style, project.Settings.StyleFrom.Dir)
		why = "named in " + project.Settings.StyleFrom.Name
	default:
		style = workspace.EmbeddedStyle()
		why = "no style is named"
	}
	if err != nil {
		return err
	}
	if style.File == workspace.EmbeddedStyle().File {
		why = "built in; " + why
	}
	j.EditingStyle = given.style != nil || style.File.Open
	j.Style = style.RunBy(j.Project.Engine)
	j.Style.Source = why
	return nil
}

// noticeEngine names the engine, unless it is plain BibTeX.
func (j *Job) noticeEngine() {
	e := j.Style.Engine
	if e.Kind != engine.BibTeX {
		j.notice("The engine is %s (%s).", e.Kind.Title(), e.Reason)
	}
	if e.Fault != "" {
		j.notice("%s.", strings.TrimSuffix(e.Fault, "."))
	}
}

// findStyle prefers a style in dir, then one beside the subject or its document.
func (j *Job) findStyle(name, dir string) (*workspace.Style, error) {
	dirs := []string{dir}
	for _, file := range []*source.File{j.Subject, j.Project.Document} {
		if file != nil {
			dirs = append(dirs, j.Snapshot.Dir(file.Path))
		}
	}
	var elsewhere *workspace.Style
	var failure error
	for _, dir := range dirs {
		style, err := j.Snapshot.FindStyle(name, dir)
		if err == nil && j.Snapshot.Dir(style.File.Path) == dir {
			return style, nil
		}
		elsewhere = cmp.Or(elsewhere, style)
		failure = cmp.Or(failure, err)
	}
	if elsewhere != nil {
		return elsewhere, nil
	}
	return nil, failure
}

// A Choice is the style that a file's job uses, and those that it could.
type Choice struct {
	// Current names the style, even one that cannot be found. Source says why it is used.
	Current, Source string
	Dialect         bib.Dialect
	// Styles has the embedded one, then the others by name, whatever its case.
	Styles []texpath.File
}

// Styles returns the choice of styles for a file.
func Styles(ctx context.Context, snapshot *workspace.Snapshot, file *source.File) (Choice, error) {
	given, err := groupFiles([]*source.File{file})
	if err != nil {
		return Choice{}, err
	}
	j := &Job{Snapshot: snapshot, Subject: file, Project: snapshot.Project(file)}
	choice := Choice{Dialect: j.Project.Dialect}
	switch err := j.chooseStyle(Target{}, given); {
	case err == nil:
		choice.Current, choice.Source = j.Style.Name, j.Style.Source
	case j.Project.MissingStyle != nil:
		choice.Current, choice.Source = j.Project.MissingStyle.Name, err.Error()
	default:
		choice.Current, choice.Source = j.Project.Settings.Style, err.Error()
	}
	builtIn := workspace.EmbeddedStyle()
	choice.Styles = snapshot.Styles(ctx, j.Project.Engine, snapshot.Dir(file.Path))
	slices.SortStableFunc(choice.Styles, func(a, b texpath.File) int {
		return strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name))
	})
	if !slices.ContainsFunc(choice.Styles, func(style texpath.File) bool { return style.Name == builtIn.Name }) {
		choice.Styles = append([]texpath.File{{Name: builtIn.Name, Path: builtIn.File.Path}}, choice.Styles...)
	}
	return choice, ctx.Err()
}
