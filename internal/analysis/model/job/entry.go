package job

import (
	"context"
	"slices"

	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/vm"
	"bibls/syntax/bib"
)

// A Printed is one entry as a style prints it.
type Printed struct {
	render.Entry
	// Raw is set if the style writes no \bibitem, so that the text is its output as it is.
	Raw bool
	// Caption names the style, and says why if it is not the project's own.
	Caption string
	// Citation is how the document's text cites the entry, or empty if that is not known.
	Citation string
}

// Entry returns one entry as the project's style prints it, or else that of the
// settings or the embedded one. It returns nil if nothing is printed for the key.
func Entry(ctx context.Context, snapshot *workspace.Snapshot, project *workspace.Project, key string) (*Printed, error) {
	j := &Job{Databases: project.Databases, Snapshot: snapshot, Project: project, Database: project.Database()}
	if len(project.Databases) > 0 {
		j.Subject = project.Databases[0]
	}
	if err := j.chooseStyle(Target{}, givenFiles{}); err != nil {
		j.Style = workspace.EmbeddedStyle()
	}
	j.citeSingle(key)
	result, _ := j.ReducedInput().Run(ctx, j.Style, vm.Options{})
	list := render.Render(result.BBL, j.RenderOptions())
	i := slices.IndexFunc(list.Entries, func(entry render.Entry) bool { return list.Raw || entry.Key == key })
	if len(result.Keys) == 0 || i < 0 || len(list.Entries[i].Runs) == 0 {
		return nil, ctx.Err()
	}
	printed := &Printed{Entry: list.Entries[i], Raw: list.Raw, Caption: styleCaption(j.Style, project)}
	if project.Style != nil && !list.Raw { // the built-in style says nothing about the document's citations
		_, printed.Citation = j.Label(ctx, j.Style, printed.Entry)
	}
	return printed, ctx.Err()
}

func styleCaption(style *workspace.Style, project *workspace.Project) string {
	switch {
	case project.MissingStyle != nil:
		return style.Name + " (built in), since " + project.MissingStyle.Name + " cannot be found"
	case ownReader(project) != "":
		return style.Name + " (a stand-in); " + ownReader(project) + " formats the real list"
	case project.Dialect == bib.Biblatex && style.File.OnDisk():
		return style.Name + "; biber formats the real list"
	case project.Dialect == bib.Biblatex:
		return style.Name + " (built in); biber formats the real list"
	case project.Style == nil:
		return style.Name + " (built in)"
	}
	return style.Name
}

// maxLabelled is the longest list that is made just to learn one entry's label.
const maxLabelled = 500

// Label returns the label and the citation that an entry, which was printed alone, has in its
// list. If the list is too long or lacks it, the label stays, and a citation by label is left empty.
func (j *Job) Label(ctx context.Context, style *workspace.Style, alone render.Entry) (label, citation string) {
	if listed, ok := j.listed(ctx, style, alone.Key); ok {
		return listed.Label, listed.InText()
	}
	if alone.Label != "" {
		return alone.Label, ""
	}
	return "", alone.InText()
}

// listed returns an entry as a style labels it among the document's citations, or among all entries if there is no document.
func (j *Job) listed(ctx context.Context, style *workspace.Style, key string) (render.Entry, bool) {
	whole := j.Citing(j.Project.CitedKeys())
	whole.Single = false
	count := len(whole.Citations)
	if j.Project.CitesAll() {
		whole.Citations = append(whole.Citations, "*")
		for range j.Database.Entries() {
			count++
			if count > maxLabelled {
				break
			}
		}
	}
	if count > maxLabelled {
		return render.Entry{}, false
	}
	list, _ := whole.ReducedInput().Run(ctx, style, vm.Options{})
	return render.Labelled(list.BBL, key, j.RenderOptions())
}
