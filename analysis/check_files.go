package analysis

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"bibls/internal/analysis/model/exclude"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

// add adds the files that one of the caller's paths stands for.
func (r *checkRun) add(ctx context.Context, given string) error {
	path, err := source.Abs(given)
	if err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		return r.addFolder(ctx, path, given)
	}
	if errors.Is(err, fs.ErrNotExist) && r.addInstalledStyle(given, filepath.Dir(path)) {
		return nil
	}
	file, err := r.workspace.Snapshot().File(path)
	switch {
	case err != nil:
		return source.SpeltAs(err, given)
	case file.Kind == source.Other || file.Kind == source.Metadata:
		return fmt.Errorf("cannot check %s: it is not a .bib, .bst, .tex, .aux, Markdown or Typst file, or bibls.toml", given)
	case isDocument(file.Kind):
		// A document that is named counts for the other files, wherever they are.
		r.workspace.Put(file)
	}
	if file.Kind != source.Aux {
		r.addFile(path, given)
	}
	if r.selection.Cited && (isDocument(file.Kind) || file.Kind == source.Bib) && !r.addCited(file) {
		return fmt.Errorf("cannot tell what is cited: %s belongs to no document with a bibliography", given)
	}
	if file.Kind == source.Aux {
		return r.addDatabases(file, given)
	}
	return nil
}

func isDocument(kind source.Kind) bool { return kind.IsDocument() || kind == source.Aux }

// addFolder adds the files under a folder that are neither ignored by git nor excluded.
func (r *checkRun) addFolder(ctx context.Context, dir, given string) error {
	r.workspace.AddRoot(dir)
	r.workspace.Scan(ctx, dir, nil)
	var documents []string
	for _, path := range exclude.NotIgnored(dir, workspace.FilesUnder(dir)) {
		kind := source.KindOf(path)
		if kind == source.Aux || r.isExcluded(path) || r.workspace.Snapshot().IsLeftAlone(path) || r.selection.Cited && !isDocument(kind) {
			continue
		}
		relative, _ := filepath.Rel(dir, path) // both are absolute
		r.addFile(path, filepath.Join(given, relative))
		if r.selection.Cited {
			documents = append(documents, path)
		}
	}
	found := false
	for _, path := range documents {
		if file, err := r.workspace.Snapshot().File(path); err == nil { // the check reports the error
			found = r.addCited(file) || found
		}
	}
	if r.selection.Cited && !found {
		return fmt.Errorf("cannot tell what is cited: %s holds no document with a bibliography", given)
	}
	return nil
}

// addInstalledStyle adds the style that a bare name such as plain.bst leads to from dir, if there is one.
func (r *checkRun) addInstalledStyle(name, dir string) bool {
	if source.KindOf(name) != source.Bst || filepath.Base(name) != name {
		return false
	}
	style, err := r.workspace.Snapshot().FindStyle(name, dir)
	if err != nil || !style.File.OnDisk() {
		return false
	}
	r.addFile(style.File.Path, style.File.Path)
	r.installed = append(r.installed, style.File.Path)
	return true
}

// addDatabases adds the databases that an .aux file names.
func (r *checkRun) addDatabases(aux *source.File, given string) error {
	project := r.workspace.Snapshot().Project(aux)
	for _, database := range project.Databases {
		if !r.isExcluded(database.Path) {
			r.addFile(database.Path, r.name(database))
		}
	}
	if len(project.Missing) > 0 {
		return fmt.Errorf("%s: %w", given, project.Missing[0])
	}
	return nil
}

// addFile also adds the bibls.toml that governs the file, so that a wrong setting is never silent.
func (r *checkRun) addFile(path, name string) {
	if settings := r.workspace.Snapshot().ConfigFile(path); settings != nil && settings.Path != path {
		r.addFile(settings.Path, r.name(settings))
	}
	if _, added := r.names[path]; !added {
		r.paths = append(r.paths, path)
		r.names[path] = name
	}
}
