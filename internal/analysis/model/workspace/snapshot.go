package workspace

import (
	"iter"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
	"bibls/internal/syntax/charset"
	"bibls/internal/vm/engine"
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
	// scans counts the changes to roots.
	scans int
}

// A diskView caches what has been read from the disk in one epoch.
type diskView struct {
	// thorough is set if a file that was read before is compared byte by byte.
	thorough bool

	files      cache[string, readResult]
	paths      cache[fileKey, string]   // the first path under which each file was asked for
	located    cache[string, string]    // for each path, the one under which its file is known
	buffers    sync.Once                // enters the buffers into paths
	parents    cache[string, [2]string] // for each path, its folder and that of its target
	folders    cache[string, folder]
	inputs     inputCaches
	candidates cache[scannedDir, []string]
	siblings   cache[string, []string]
	found      cache[query, string]
	own        cache[query, bool]
	forms      cache[string, charset.Form] // in which the buffers are saved
	citing     cache[string, bool]         // whether a .md file may have a database

	absent      sync.Map // the paths that were looked at in vain, each with its real folder
	absentCount atomic.Int32
}

// A scannedDir is a folder, with [state.scans] at the time.
type scannedDir struct {
	dir   string
	scans int
}

type readResult struct {
	file *source.File
	err  error
}

type query struct {
	program   engine.Kind
	kind      texpath.Kind
	name, dir string
}

// Buffer returns the buffer for a path, or nil.
func (s *Snapshot) Buffer(path string) *source.File { return s.buffers[path] }

// Buffers returns the open buffers, sorted by path.
func (s *Snapshot) Buffers() []*source.File {
	return slices.SortedFunc(maps.Values(s.buffers), func(a, b *source.File) int { return strings.Compare(a.Path, b.Path) })
}

// Paths returns the sorted paths of the buffers and the scanned files of these
// kinds. It leaves out views, which are no part of any other file's project.
func (s *Snapshot) Paths(kinds ...source.Kind) []string {
	var paths []string
	for path, buffer := range s.buffers {
		if slices.Contains(kinds, buffer.Kind) && !buffer.IsView() {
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
		if source.IsWithin(path, candidate) && len(candidate) > len(root) {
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

// Searchable yields the databases and styles that a search of the workspace
// covers: the open ones, those of the open files' projects, then the scanned ones.
func (s *Snapshot) Searchable() iter.Seq[*source.File] {
	return func(yield func(*source.File) bool) {
		var paths []string
		buffers := slices.DeleteFunc(s.Buffers(), (*source.File).IsView)
		for _, buffer := range buffers {
			paths = append(paths, buffer.Path)
		}
		for _, buffer := range buffers {
			for _, database := range s.Project(buffer).Databases {
				paths = append(paths, database.Path)
			}
		}
		seen := map[*source.File]bool{}
		budget := maxScanBytes
		for _, path := range append(paths, s.Paths(source.Bib, source.Bst)...) {
			if budget < 0 {
				return
			}
			file, err := s.File(path)
			if err != nil || seen[file] || file.Kind != source.Bib && file.Kind != source.Bst {
				continue
			}
			seen[file] = true
			if !file.Open {
				budget -= file.Text.Len()
			}
			if !yield(file) {
				return
			}
		}
	}
}
