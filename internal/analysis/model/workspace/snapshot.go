package workspace

import (
	"context"
	"iter"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
)

// A Snapshot is the workspace at one moment. It is safe for concurrent use.
type Snapshot struct {
	workspace *Workspace
	state
	projects   cache[string, []*Project] // by a file's path
	resolved   cache[*spec, *Project]
	standalone cache[string, *Project]
}

// A state is what one snapshot passes on to the next. Its maps are replaced, never changed.
type state struct {
	buffers map[string]*source.File
	roots   map[string][]string // the files found in each folder of the workspace
	client  *config.Layer
	view    *diskView
	layout  *layout
}

// A diskView caches what has been read from the disk in one epoch.
type diskView struct {
	files    cache[string, readResult]
	folders  cache[string, folder]
	siblings cache[string, []string]
	found    cache[query, string]
}

type readResult struct {
	file *source.File
	err  error
}

type query struct {
	kind      texpath.Kind
	name, dir string
}

// File returns the buffer for a path, or else the file on disk.
func (s *Snapshot) File(path string) (*source.File, error) {
	if buffer, ok := s.buffers[path]; ok {
		return buffer, nil
	}
	result := s.view.files.get(path, func() readResult {
		file, err := s.workspace.store.read(path)
		return readResult{file, err}
	})
	return result.file, result.err
}

// Buffer returns the buffer for a path, or nil.
func (s *Snapshot) Buffer(path string) *source.File { return s.buffers[path] }

// Buffers returns the open buffers, sorted by path.
func (s *Snapshot) Buffers() []*source.File {
	return slices.SortedFunc(maps.Values(s.buffers), func(a, b *source.File) int { return strings.Compare(a.Path, b.Path) })
}

// Paths returns the sorted paths of the buffers and the scanned files of these kinds.
func (s *Snapshot) Paths(kinds ...source.Kind) []string {
	var paths []string
	for path, buffer := range s.buffers {
		if slices.Contains(kinds, buffer.Kind) {
			paths = append(paths, path)
		}
	}
	for _, found := range s.roots {
		paths = append(paths, ofKinds(found, kinds...)...)
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

func ofKinds(paths []string, kinds ...source.Kind) []string {
	return slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return !slices.Contains(kinds, source.KindOf(path)) })
}

func (s *Snapshot) folder(dir string) folder {
	return s.view.folders.get(dir, func() folder { return readFolder(dir) })
}

// rootOf returns the innermost folder of the workspace that holds path.
func (s *state) rootOf(path string) (root string, ok bool) {
	for candidate := range s.roots {
		if relative, err := filepath.Rel(candidate, path); err == nil && filepath.IsLocal(relative) && len(candidate) > len(root) {
			root, ok = candidate, true
		}
	}
	return root, ok
}

// Dir returns the folder in which a file's names are looked up. For an untitled
// buffer that is the first folder of the workspace, or "" if there is none.
func (s *Snapshot) Dir(path string) string {
	if filepath.IsAbs(path) {
		return filepath.Dir(path)
	}
	if len(s.roots) == 0 {
		return ""
	}
	return slices.Min(slices.Collect(maps.Keys(s.roots)))
}

// find returns the path of a database or a style that is named in dir, or "".
func (s *Snapshot) find(kind texpath.Kind, name, dir string) string {
	return s.view.found.get(query{kind, name, dir}, func() string {
		for _, fileName := range kind.FileNames(name) {
			if path := absolute(dir, fileName); s.buffers[path] != nil {
				return path
			}
		}
		// The answer is kept for all who ask, so one request's cancellation must not spoil it.
		path, ok := s.workspace.finder.Find(context.Background(), kind, name, dir)
		if !ok {
			return ""
		}
		path, _ = filepath.Abs(absolute(dir, path))
		return s.openAs(path)
	})
}

// openAs returns the path under which a file is open, which may differ because of a symbolic link.
func (s *Snapshot) openAs(path string) string {
	if s.buffers[path] != nil {
		return path
	}
	for _, buffer := range s.Buffers() {
		if source.SameFile(buffer.Path, path) {
			return buffer.Path
		}
	}
	return path
}

func absolute(dir, name string) string {
	name = filepath.FromSlash(name)
	if filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	return filepath.Join(dir, name)
}

// Folders returns the folders in which a change can matter to a file.
func (s *Snapshot) Folders(file *source.File) []string {
	dirs := nearbyDirs(s.Dir(file.Path))
	related := []*source.File{s.ConfigFile(file.Path)}
	for _, project := range s.Projects(file) {
		related = slices.Concat(related, project.Databases, project.Sources)
		if project.Style != nil {
			related = append(related, project.Style.File)
		}
	}
	for _, other := range related {
		if other != nil && other.OnDisk() {
			dirs = append(dirs, filepath.Dir(other.Path))
		}
	}
	slices.Sort(dirs)
	return slices.Compact(dirs)
}

// Searchable yields the databases and styles that a search of the workspace
// covers: the open ones, those of the open files' projects, then the scanned ones.
func (s *Snapshot) Searchable() iter.Seq[*source.File] {
	return func(yield func(*source.File) bool) {
		var paths []string
		for _, buffer := range s.Buffers() {
			paths = append(paths, buffer.Path)
		}
		for _, buffer := range s.Buffers() {
			for _, database := range s.Project(buffer).Databases {
				paths = append(paths, database.Path)
			}
		}
		seen := map[string]bool{}
		budget := maxScanBytes
		for _, path := range append(paths, s.Paths(source.Bib, source.Bst)...) {
			if seen[path] || budget < 0 {
				continue
			}
			seen[path] = true
			file, err := s.File(path)
			if err != nil || file.Kind != source.Bib && file.Kind != source.Bst {
				continue
			}
			if !file.Open {
				budget -= file.Text.Len()
			}
			if !yield(file) {
				return
			}
		}
	}
}
