// Package workspace knows the user's files and which of them belong together.
//
// A [Workspace] takes the editor's buffers, settings and changes on disk, and
// hands out immutable [Snapshot]s, on which every feature works. A snapshot
// reads files as they are asked for. What it learns is shared with later
// snapshots at three levels, each dropped by rarer events than the one before:
//
//   - projects belong to one snapshot;
//   - the layout (documents, their specs, settings) lasts until a .tex, .aux or
//     bibls.toml buffer changes;
//   - the view of the disk (listings, found paths) lasts one epoch, until a file
//     is opened, closed or changed on disk.
//
// So a keystroke in a database or a style does not touch the disk.
package workspace

import (
	"maps"
	"slices"
	"sync"

	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
	"bibls/internal/vm/engine"
)

// Options are fixed for the life of a workspace.
type Options struct {
	// Codes are the diagnostic codes that settings may name.
	Codes []string
	// Flags override all other settings.
	Flags *config.Layer
}

// A Workspace is the changing state behind snapshots. It is safe for concurrent use.
type Workspace struct {
	options Options
	finders []*texpath.Finder // by engine.Kind
	store   store

	mu      sync.Mutex
	current *Snapshot
}

// New returns an empty workspace.
func New(options Options) *Workspace {
	w := &Workspace{options: options, store: store{byPath: map[string]*pathEntry{}}}
	for _, name := range engine.Names {
		w.finders = append(w.finders, &texpath.Finder{Program: name})
	}
	w.current = &Snapshot{workspace: w, state: state{view: new(diskView), layout: new(layout)}}
	return w
}

// Snapshot returns the present state.
func (w *Workspace) Snapshot() *Snapshot {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.current
}

// update makes the next snapshot from a changed copy of the state.
func (w *Workspace) update(change func(*state)) {
	w.mu.Lock()
	defer w.mu.Unlock()
	next := &Snapshot{workspace: w, state: w.current.state}
	change(&next.state)
	w.current = next
}

func (w *Workspace) newEpoch(s *state) {
	s.view, s.layout = new(diskView), new(layout)
	w.store.nextEpoch()
}

// Put makes a buffer stand for the file at its path.
func (w *Workspace) Put(buffer *source.File) {
	w.update(func(s *state) {
		if _, known := s.buffers[buffer.Path]; !known {
			w.newEpoch(s)
		} else if buffer.Kind != source.Bib && buffer.Kind != source.Bst {
			s.layout = new(layout)
		}
		s.buffers = with(s.buffers, buffer.Path, buffer)
	})
}

// Close drops a buffer, so that its path is read from the disk again.
func (w *Workspace) Close(path string) {
	w.update(func(s *state) {
		s.buffers = maps.Clone(s.buffers)
		delete(s.buffers, path)
		w.store.drop(path)
		w.newEpoch(s)
	})
}

// Configure replaces the editor's settings.
func (w *Workspace) Configure(client *config.Layer) {
	w.update(func(s *state) {
		s.client = client
		s.layout = new(layout)
	})
}

// DiskChanged takes note that files or folders were created, changed or deleted.
func (w *Workspace) DiskChanged(paths ...string) {
	w.update(func(s *state) {
		for _, path := range paths {
			w.store.forgetFile(path)
			if root, ok := s.rootOf(path); ok {
				s.addScanned(root, scannedAt(root, path))
			}
		}
		w.newEpoch(s)
	})
}

func (s *state) addScanned(root string, paths []string) {
	paths = slices.DeleteFunc(paths, func(path string) bool { return slices.Contains(s.roots[root], path) })
	if len(paths) > 0 {
		s.setRoot(root, slices.Concat(s.roots[root], paths))
	}
}

// AddRoot adds a folder of the workspace. [Workspace.Scan] finds its files.
func (w *Workspace) AddRoot(root string) {
	w.update(func(s *state) { s.setRoot(root, s.roots[root]) })
}

func (s *state) setRoot(root string, files []string) {
	s.roots = with(s.roots, root, files)
	s.scans++
	s.layout = new(layout)
}

// RemoveRoot forgets a folder and the files found in it.
func (w *Workspace) RemoveRoot(root string) {
	w.update(func(s *state) {
		s.roots = maps.Clone(s.roots)
		delete(s.roots, root)
		w.newEpoch(s)
	})
}

// with returns a copy of m with one more entry.
func with[V any](m map[string]V, key string, value V) map[string]V {
	next := make(map[string]V, len(m)+1)
	maps.Copy(next, m)
	next[key] = value
	return next
}
