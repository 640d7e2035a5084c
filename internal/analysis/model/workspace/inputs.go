package workspace

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
	"bibls/internal/vm/engine"
)

// inputCaches hold what a view knows about the files that documents read.
type inputCaches struct {
	folders  cache[string, []string]          // that are searched, by the main file's
	names    cache[string, map[string]string] // in each folder, by themselves and by their lower case
	paths    cache[query, inputPath]
	matches  cache[query, []string] // of patterns
	readings sync.Map               // a main file's path → *reading
}

type inputPath struct {
	path      string
	installed bool
}

// documentFiles are a snapshot's files as a reader sees them. They note which buffers it reads.
type documentFiles struct {
	*Snapshot
	buffers *[]*source.File
}

func (f documentFiles) File(path string) (*source.File, error) {
	file, err := f.guessedFile(path) // Which encoding is named depends on the reading.
	if err == nil {
		f.note(file)
	}
	return file, err
}

func (f documentFiles) note(file *source.File) {
	if original := file.Original(); original.Open && !slices.Contains(*f.buffers, original) {
		*f.buffers = append(*f.buffers, original)
	}
}

func (f documentFiles) Find(kind texpath.Kind, name, dir string) string {
	return f.find(engine.BibTeX, kind, name, dir)
}

func (f documentFiles) Aux(main *source.File) *source.File {
	aux := f.auxOf(main)
	if aux != nil {
		aux, _ = f.File(aux.Path)
	}
	return aux
}

func (f documentFiles) Input(name, dir string) (file *source.File, installed bool) {
	found := f.view.inputs.paths.get(query{kind: texpath.Source, name: name, dir: dir}, func() inputPath { return f.findInput(name, dir) })
	if found.path != "" {
		file, _ = f.File(found.path)
	}
	return file, found.installed
}

// findInput asks the listings of folders, since most names are those of installed packages and in none of them.
func (s *Snapshot) findInput(name, dir string) inputPath {
	ctx := context.Background() // the answer is kept for all who ask
	var dirs []string
	if dir != "" {
		dirs = s.view.inputs.folders.get(dir, func() []string { return s.workspace.finders[engine.BibTeX].SourceFolders(ctx, dir) })
	}
	for _, dir := range dirs {
		path := source.Join(dir, name)
		if s.buffers[path] != nil {
			return inputPath{path: path}
		}
		names, base := s.namesIn(filepath.Dir(path)), filepath.Base(path)
		if listed := cmp.Or(names[base], names[strings.ToLower(base)]); listed != "" { // kpathsea tries other cases too
			return inputPath{path: filepath.Join(filepath.Dir(path), listed)}
		}
	}
	path := s.workspace.finders[engine.BibTeX].InstalledSource(ctx, name)
	if path == "" && dir != "" && strings.Contains(name, "/") {
		s.noteAbsent(source.Join(dir, name))
	}
	return inputPath{path, path != ""}
}

func (s *Snapshot) namesIn(dir string) map[string]string {
	return s.view.inputs.names.get(dir, func() map[string]string {
		entries, _ := os.ReadDir(dir) // a folder that cannot be read holds nothing
		names := make(map[string]string, len(entries))
		for _, entry := range entries {
			if !entry.IsDir() {
				lower := strings.ToLower(entry.Name())
				names[lower] = cmp.Or(names[lower], entry.Name())
				names[entry.Name()] = entry.Name()
			}
		}
		return names
	})
}
