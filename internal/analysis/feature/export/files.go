package export

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

// Options say what to export.
type Options struct {
	// Keys take the place of the documents' citations.
	Keys []string
	// Expand replaces each use of a @string by its text.
	Expand bool
}

// Files exports from documents (.tex or .aux) what they cite, and from
// databases everything. Several bibliographies go into one database.
func Files(snapshot *workspace.Snapshot, files []*source.File, options Options) (Result, error) {
	var (
		databases []*source.File
		projects  []*workspace.Project
		citing    []*workspace.Project
		keys      []string
	)
	for _, file := range files {
		own, needed, err := sources(snapshot, file)
		if err != nil {
			return Result{}, err
		}
		for _, bibFile := range needed {
			if !slices.Contains(databases, bibFile) {
				databases = append(databases, bibFile)
			}
		}
		projects = append(projects, own...)
		keys = append(keys, keysOf(file, own)...)
		if file.Kind != source.Bib && len(options.Keys) == 0 {
			citing = append(citing, own...)
		}
	}
	if len(options.Keys) > 0 {
		keys = options.Keys
	}
	db := database.Link(databases, projects[0].Dialect, nil, nil)
	result, err := entries(db, keys, options.Expand)
	result.Sources = databases
	result.reportClashes(db, projects)
	for _, project := range citing {
		result.reportUnread(project)
	}
	return result, err
}

// Folder exports from the databases that the settings name for a folder, or else from those in it.
func Folder(snapshot *workspace.Snapshot, dir string, options Options) (Result, error) {
	// The project of a style that no document names has just the settings' databases, so make one up.
	project := snapshot.Project(source.New(filepath.Join(dir, "export.bst"), source.Bst, ""))
	if len(project.Missing) > 0 {
		return Result{}, project.Missing[0]
	}
	files := slices.Clone(project.Databases)
	listing, err := os.ReadDir(dir)
	if err != nil {
		return Result{}, err
	}
	for _, entry := range listing {
		if len(project.Databases) > 0 || entry.IsDir() || source.KindOf(entry.Name()) != source.Bib {
			continue
		}
		file, err := snapshot.File(filepath.Join(dir, entry.Name()))
		if err != nil {
			return Result{}, err
		}
		files = append(files, file)
	}
	if len(files) == 0 {
		return Result{}, errors.New("there is no .bib file in this folder: name the databases to export from")
	}
	return Files(snapshot, files, options)
}

// sources returns the bibliographies of a file, and the databases to read for it.
func sources(snapshot *workspace.Snapshot, file *source.File) (projects []*workspace.Project, databases []*source.File, err error) {
	switch file.Kind {
	case source.Bib:
		project := snapshot.Project(file)
		return []*workspace.Project{project}, project.Databases, nil
	case source.TeX, source.Aux, source.Markdown, source.Typst:
	default:
		return nil, nil, fmt.Errorf("cannot export from %s: give a document or a .bib file", file.Name())
	}
	projects = snapshot.Projects(file)
	projects = slices.DeleteFunc(slices.Clone(projects), func(p *workspace.Project) bool { return p.Document != projects[0].Document })
	for _, project := range projects {
		// One that the build may write, or may not use, is only reported.
		if missing := project.MissingDatabase(); missing != nil && (!missing.MayExist || len(project.Databases) == 0) {
			return nil, nil, missing
		}
		databases = append(databases, project.Databases...)
	}
	if len(databases) == 0 {
		return nil, nil, workspace.NoDatabase(file)
	}
	return projects, databases, nil
}

// keysOf returns the keys of a database, or those that a document cites.
func keysOf(file *source.File, projects []*workspace.Project) []string {
	var keys []string
	for _, project := range projects {
		if file.Kind == source.Bib {
			for entry, item := range project.Database().Entries() {
				// A stray @ in a comment counts as an entry too, but has no body.
				if entry.File() == file && item.Body.Start > 0 {
					keys = append(keys, entry.Key())
				}
			}
			continue
		}
		keys = append(keys, neededKeys(project)...)
	}
	return keys
}

// neededKeys returns the keys that a bibliography cites, but for those that no database needs to have.
func neededKeys(project *workspace.Project) []string {
	certain := map[string]bool{}
	for _, citation := range project.Citations {
		certain[citation.Key] = certain[citation.Key] || !citation.Uncertain
	}
	return slices.DeleteFunc(project.CitedKeys(), func(key string) bool {
		_, defined := project.Database().Resolve(key)
		return project.HasOwnKey(key) || !defined && !certain[key] && key != "*"
	})
}

// reportUnread names the databases and the parts of a document whose content the export may lack.
func (r *Result) reportUnread(project *workspace.Project) {
	for _, missing := range project.Missing {
		r.problem("%s", missing)
	}
	parts := project.UnreadParts()
	for _, part := range parts {
		r.problem("%s: %s", part.At.FileLine(), part.Message)
	}
	if len(parts) > 0 {
		r.problem("%s", project.UnreadNotice())
	}
}

// reportClashes reports the cited keys that name another entry once all databases are read as one.
func (r *Result) reportClashes(merged *database.Database, projects []*workspace.Project) {
	for _, project := range projects {
		for _, citation := range project.Citations {
			own, inProject := project.Database().Resolve(citation.Key)
			first, inMerged := merged.Resolve(citation.Key)
			if inProject && inMerged && first.Item().Text != own.Item().Text {
				r.problem("%s: %q is left out, since %s has the same key", place(own), own.Key(), place(first))
			}
		}
	}
}
