package preview

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/embedded"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax/bib"
)

// A Scope says which entries are listed.
type Scope string

// The scopes. The empty one is All for a database, Cited for a document, and
// for a style Cited if a document cites anything with it.
const (
	Cursor Scope = "cursor"
	Cited  Scope = "cited"
	All    Scope = "all"
)

// A Target is what the user asks to see.
type Target struct {
	// Files are databases, at most one style and at most one .tex or .aux file.
	// What they leave open comes from their project.
	Files []*source.File
	// Style, a name or a path, overrides any other. It is looked for in Dir and
	// then beside the files.
	Style, Dir string
	// Database is .bib text to use in place of any other.
	Database string
	// Keys override the Scope.
	Keys  []string
	Scope Scope
	// Offset is the cursor in the first file.
	Offset int
}

// A Job is a target with all its files found.
type Job struct {
	// Style is never nil, and its Source says why it was chosen.
	Style     *workspace.Style
	Databases []*source.File
	// Citations are keys; "*" cites everything.
	Citations []string
	// Notices are sentences on where the list differs from what the user may expect.
	Notices []string

	snapshot  *workspace.Snapshot
	subject   *source.File // whose project it is; may be nil
	project   *workspace.Project
	dialect   bib.Dialect
	missing   []*workspace.MissingFile
	alone     bool // the last citation is an entry taken out of its list
	authoring bool // the user is at work on the style
	linked    *database.Database
}

var sample = source.New("bibls:sample.bib", source.Bib, embedded.Sample)

// inlinePath is the path of a Target's Database.
const inlinePath = "bibls:inline.bib"

// Embedded returns the embedded style or sample by its path, or nil.
func Embedded(path string) *source.File {
	for _, file := range []*source.File{workspace.EmbeddedStyle().File, sample} {
		if file.Path == path {
			return file
		}
	}
	return nil
}

// Resolve finds the style, the databases and the keys of a target.
func Resolve(snapshot *workspace.Snapshot, target Target) (*Job, error) {
	given, err := sortFiles(target.Files)
	if err := cmp.Or(err, Check(target.Scope, Options{})); err != nil {
		return nil, err
	}
	j := &Job{snapshot: snapshot, subject: given.subject(), project: &workspace.Project{Settings: config.Merge()}}
	if j.subject != nil {
		j.project = snapshot.Project(j.subject)
	}
	if err := j.chooseStyle(target, given); err != nil {
		return nil, err
	}
	if err := j.chooseDatabases(target, given); err != nil {
		return nil, err
	}
	if j.dialect == bib.Biblatex {
		j.notice("With biblatex, biber formats the real list. This preview shows the BibTeX style %s instead.", j.Style.Name)
	}
	return j, j.chooseCitations(target, given)
}

type givenFiles struct {
	document, style *source.File
	databases       []*source.File
}

func sortFiles(files []*source.File) (givenFiles, error) {
	var given givenFiles
	for _, file := range files {
		var only **source.File
		switch file.Kind {
		case source.Bib:
			given.databases = appendNew(given.databases, file)
			continue
		case source.Bst:
			only = &given.style
		case source.TeX, source.Aux:
			only = &given.document
		default:
			return given, fmt.Errorf("%s is not a .bib, .bst, .tex or .aux file", file.Name())
		}
		if *only != nil {
			return given, fmt.Errorf("give either %s or %s, not both", (*only).Name(), file.Name())
		}
		*only = file
	}
	return given, nil
}

// subject returns the file whose project counts.
func (g givenFiles) subject() *source.File {
	if g.document == nil && len(g.databases) > 0 {
		return g.databases[0]
	}
	return cmp.Or(g.document, g.style)
}

func appendNew(files []*source.File, more ...*source.File) []*source.File {
	for _, file := range more {
		if !slices.Contains(files, file) {
			files = append(files, file)
		}
	}
	return files
}

func (j *Job) notice(format string, arguments ...any) {
	j.Notices = append(j.Notices, fmt.Sprintf(format, arguments...))
}

func (j *Job) chooseStyle(target Target, given givenFiles) error {
	var style *workspace.Style
	var err error
	why := "asked for"
	switch project := j.project; {
	case target.Style != "":
		style, err = j.findStyle(target.Style, target.Dir)
	case given.style != nil:
		style = workspace.StyleOf(given.style)
	case project.MissingStyle != nil:
		return project.MissingStyle
	case project.Style != nil:
		style, why = project.Style, "named in "+project.Style.Source
	case project.Settings.Style != "": // a biblatex project ignores it
		style, err = j.findStyle(project.Settings.Style, project.Settings.StyleFrom.Dir)
		why = "named in " + project.Settings.StyleFrom.Name
	default:
		style, why = workspace.EmbeddedStyle(), "no style is named"
	}
	if err != nil {
		return err
	}
	if style.File == workspace.EmbeddedStyle().File {
		why = "built in; " + why
	}
	j.authoring = given.style != nil || style.File.Open
	j.Style = &workspace.Style{Name: style.Name, File: style.File, Source: why}
	return nil
}

// findStyle prefers a style in dir, then one beside the subject or its document.
func (j *Job) findStyle(name, dir string) (*workspace.Style, error) {
	dirs := []string{dir}
	for _, file := range []*source.File{j.subject, j.project.Document} {
		if file != nil {
			dirs = append(dirs, j.snapshot.Dir(file.Path))
		}
	}
	var elsewhere *workspace.Style
	var failure error
	for _, dir := range dirs {
		style, err := j.snapshot.FindStyle(name, dir)
		if err == nil && j.snapshot.Dir(style.File.Path) == dir {
			return style, nil
		}
		elsewhere, failure = cmp.Or(elsewhere, style), cmp.Or(failure, err)
	}
	if elsewhere != nil {
		return elsewhere, nil
	}
	return nil, failure
}

func (j *Job) chooseDatabases(target Target, given givenFiles) error {
	project := j.project
	j.dialect = project.Dialect
	// A style that is asked for outweighs the mere look of a database.
	if (target.Style != "" || given.style != nil) && project.Document == nil && project.Settings.Dialect == config.AutoDialect {
		j.dialect = bib.BibTeX
	}
	switch {
	case target.Database != "":
		j.Databases, j.dialect = []*source.File{source.New(inlinePath, source.Bib, target.Database)}, bib.BibTeX
	case len(given.databases) > 1 || len(given.databases) == 1 && !slices.Contains(project.Databases, given.databases[0]):
		for _, file := range given.databases {
			j.Databases = appendNew(appendNew(j.Databases, j.snapshot.Project(file).Borrowed...), file)
		}
	case len(project.Databases) > 0:
		j.Databases, j.missing = project.Databases, project.Missing
	case len(project.Missing) > 0:
		return project.Missing[0]
	case given.document != nil:
		return fmt.Errorf(`%s names no database: it has no \bibliography or \addbibresource`, given.document.Name())
	default:
		j.Databases, j.dialect = []*source.File{sample}, bib.BibTeX
		j.notice("No database belongs to this style, so the entries are samples.")
	}
	return nil
}

func (j *Job) chooseCitations(target Target, given givenFiles) error {
	scope := target.Scope
	ownDatabases := target.Database == "" && j.Databases[0] != sample
	switch {
	case len(target.Keys) > 0:
		j.Citations = target.Keys
	case !ownDatabases:
		j.Citations = []string{"*"}
	case scope == Cursor && target.Files[0].Kind != source.Bst:
		j.citeAtCursor(target.Files[0], target.Offset)
	case scope == Cited || scope != All && (given.document != nil || len(given.databases) == 0 && len(j.project.Citations) > 0):
		j.citeAsDocument()
	default:
		j.citeAllOf(given.databases)
	}
	if given.document != nil {
		if others := j.snapshot.Projects(given.document); len(others) > 1 {
			j.notice("%s has %d bibliographies. This is the one from %s.", given.document.Name(), len(others), names(j.Databases))
		}
	}
	if slices.Contains(j.Citations, "") {
		return errors.New("a key to cite is empty")
	}
	return nil
}

func names(files []*source.File) string {
	all := make([]string, len(files))
	for i, file := range files {
		all[i] = file.Name()
	}
	return strings.Join(all, ", ")
}

// database returns the job's databases, linked under its style's macros.
func (j *Job) database() *database.Database {
	project := j.project
	switch {
	case j.linked != nil:
	case slices.Equal(j.Databases, project.Databases) && j.dialect == project.Dialect:
		// Only biblatex's values are taken from here, and they owe nothing to a style.
		j.linked = project.Database()
	default:
		j.linked = database.Link(j.Databases, j.dialect, j.Style.Macros(), nil)
	}
	return j.linked
}
