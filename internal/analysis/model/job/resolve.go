package job

import (
	"cmp"
	"fmt"
	"slices"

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

// Check returns an error if the scope is unknown.
func (s Scope) Check() error {
	if !slices.Contains([]Scope{"", Cursor, Cited, All}, s) {
		return fmt.Errorf("unknown scope %q: use cursor, cited or all", s)
	}
	return nil
}

// A Target is what the user asks to see.
type Target struct {
	// Files are databases, at most one style and at most one .tex or .aux file.
	// What they leave open comes from their project.
	Files []*source.File
	// Style, a name or a path, overrides any other. It is looked for in Dir and
	// then beside the files.
	Style, Dir string
	// Bibliography names one of the document's lists.
	Bibliography string
	// Database is .bib text to use in place of any other.
	Database string
	// Keys override the Scope.
	Keys  []string
	Scope Scope
	// Offset is the cursor in the first file.
	Offset int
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
	given, err := groupFiles(target.Files)
	if err := cmp.Or(err, target.Scope.Check()); err != nil {
		return nil, err
	}
	j := &Job{Snapshot: snapshot, Subject: given.subject(), Project: &workspace.Project{Settings: config.Merge()}}
	if j.Subject != nil {
		if err := j.chooseBibliography(target.Bibliography); err != nil {
			return nil, err
		}
	} else {
		j.Project.Engine = snapshot.Engine(target.Dir)
	}
	if err := j.chooseStyle(target, given); err != nil {
		return nil, err
	}
	if err := j.chooseDatabases(target, given); err != nil {
		return nil, err
	}
	j.noticeEngine()
	if reader := ownReader(j.Project); reader != "" {
		j.notice("%s formats the real list. This preview shows the BibTeX style %s as a stand-in.", reader, j.Style.Name)
	} else if j.Database.Dialect == bib.Biblatex {
		j.notice("With biblatex, biber formats the real list. This preview shows the BibTeX style %s instead.", j.Style.Name)
	}
	return j, j.chooseCitations(target, given)
}

// ownReader names the program that formats a project's list without LaTeX, or returns "".
func ownReader(project *workspace.Project) string {
	if project.Bibliography == nil {
		return ""
	}
	return project.Bibliography.System.OwnReader()
}

// givenFiles holds the files of a target by their kind.
type givenFiles struct {
	document, style *source.File
	databases       []*source.File
}

func groupFiles(files []*source.File) (givenFiles, error) {
	var given givenFiles
	for _, file := range files {
		var only **source.File
		switch file.Kind {
		case source.Bib:
			given.databases = appendNew(given.databases, file)
			continue
		case source.Bst:
			only = &given.style
		case source.TeX, source.Aux, source.Markdown, source.Typst:
			only = &given.document
		default:
			return given, fmt.Errorf("%s is not a database, a style or a document", file.Name())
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

func (j *Job) chooseDatabases(target Target, given givenFiles) error {
	project := j.Project
	dialect := project.Dialect
	// If the dialect is only a guess from the fields, asking for a .bst style decides for BibTeX.
	styleGiven := target.Style != "" || given.style != nil
	if styleGiven && project.Document == nil && project.Settings.Dialect == config.AutoDialect {
		dialect = bib.BibTeX
	}
	switch {
	case target.Database != "":
		j.Databases = []*source.File{source.New(inlinePath, source.Bib, target.Database)}
		dialect = bib.BibTeX
	case len(given.databases) > 1 || len(given.databases) == 1 && !slices.Contains(project.Databases, given.databases[0]):
		for _, file := range given.databases {
			j.Databases = appendNew(j.Databases, j.Snapshot.Project(file).StringFiles...)
			j.Databases = appendNew(j.Databases, file)
		}
		for _, file := range given.databases {
			j.Databases = appendNew(j.Databases, j.Snapshot.Project(file).ParentFiles...)
		}
	case len(project.Databases) > 0:
		j.Databases = project.Databases
		j.Missing = project.Missing
	case len(project.Missing) > 0:
		return project.MissingDatabase()
	case given.document != nil:
		return workspace.NoDatabase(given.document)
	default:
		j.Databases = []*source.File{sample}
		dialect = bib.BibTeX
		j.notice("No database belongs to this style, so the entries are samples.")
	}
	if slices.Equal(j.Databases, project.Databases) && dialect == project.Dialect {
		// The project may have another style, but only biblatex's values are read from here, and they use no style's macros.
		j.Database = project.Database()
	} else {
		j.Database = database.Link(j.Databases, dialect, j.Style.Macros(), nil)
	}
	return nil
}
