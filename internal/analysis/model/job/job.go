// Package job finds out which style is to run on which entries, and runs it.
//
// [Resolve] turns a [Target], which is what the user points at, into a [Job]: a
// style, databases and keys. Its [Input] is what the interpreter takes. The
// preview, the debugger and the hover of a key all start from here.
package job

import (
	"fmt"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax/bib"
)

// A Job is a target with all its files found.
type Job struct {
	// Style is never nil, and its Source says why it was chosen.
	Style     *workspace.Style
	Databases []*source.File
	// Citations are keys; "*" cites everything.
	Citations []string
	// Notices are sentences on where the list differs from what the user may expect.
	Notices []string
	// Missing lists the databases that the job lacks.
	Missing []*workspace.MissingFile
	// Bibliographies names the document's lists if it has several, and Bibliography this one.
	Bibliographies []string
	Bibliography   string
	// Unread lists the parts of the document whose citations the job may lack.
	Unread []document.Unread
	// Single is set if the last citation is one entry shown apart from its list.
	Single bool
	// EditingStyle is set if the user is working on the style.
	EditingStyle bool

	Snapshot *workspace.Snapshot
	// Project is that of Subject. If Subject is nil, it has only the default settings.
	Project *workspace.Project
	Subject *source.File
	// Database is the Databases, linked.
	Database *database.Database
}

// Citing returns a job that differs only in its citations.
func (j *Job) Citing(keys []string) *Job {
	other := *j
	other.Citations = keys
	return &other
}

// RenderOptions returns what the job's output is typeset under.
func (j *Job) RenderOptions() render.Options {
	options := render.Options{Style: j.Style.Name}
	if j.Project.Document != nil {
		options.Setting = render.SettingOf(j.Snapshot, j.Project.Reading)
	}
	return options
}

func (j *Job) notice(format string, arguments ...any) {
	j.Notices = append(j.Notices, fmt.Sprintf(format, arguments...))
}

// IsStandIn reports whether the style only stands in for the program that formats the real list.
func (j *Job) IsStandIn() bool {
	return j.Database.Dialect == bib.Biblatex || ownReader(j.Project) != ""
}
