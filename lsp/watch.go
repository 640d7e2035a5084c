package lsp

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"
	"go.lsp.dev/protocol"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/toolchain"
)

var watchedFiles = &protocol.DidChangeWatchedFilesRegistrationOptions{Watchers: []protocol.FileSystemWatcher{
	{GlobPattern: protocol.Pattern("**/*.{bib,BIB,bst,BST,tex,TEX,ltx,aux,md,markdown,qmd,Rmd,rmd,typ}")},
	{GlobPattern: protocol.Pattern("**/_{quarto,metadata,bookdown}.{yml,yaml}")},
	{GlobPattern: protocol.Pattern("**/" + source.ConfigName)},
}}

func (s *server) didChangeWatchedFiles(params *protocol.DidChangeWatchedFilesParams) error {
	paths := convert(params.Changes, func(change protocol.FileEvent) string { return pathOf(change.URI) })
	s.workspace.DiskChanged(paths...)
	s.refreshAll()
	return nil
}

// A diskWatcher watches the folders that matter to the open documents. Many
// clients watch nothing, and none watches outside its workspace.
type diskWatcher struct {
	start  sync.Once
	events *fsnotify.Watcher // nil where the system refuses

	mu      sync.Mutex
	folders map[*document][]string
	// watched holds the paths by which each watched folder is known. Its keys have
	// no links, since the system reports a folder's changes under one name only.
	watched map[string][]string
	failed  map[string]bool
}

// watch sets the folders for one document; none when it is closed.
func (s *server) watch(doc *document, folders []string) {
	w := &s.disk
	w.start.Do(func() {
		w.folders, w.failed = map[*document][]string{}, map[string]bool{}
		events, err := fsnotify.NewWatcher()
		if err == nil {
			w.events = events
			go s.withRecover("watching", s.followDisk)
		} else {
			s.log.Warn("cannot watch the disk", "error", err)
		}
		go s.withRecover("polling", s.pollDisk)
	})
	w.mu.Lock()
	same := slices.Equal(w.folders[doc], folders)
	w.folders[doc] = folders
	if folders == nil {
		delete(w.folders, doc)
	}
	w.mu.Unlock()
	if !same {
		s.renewWatches()
	}
}

// renewWatches watches the wanted folders as they are now. A watch ends when its
// folder is removed or renamed, and a link may have got another target.
func (s *server) renewWatches() {
	w := &s.disk
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.events == nil || s.lifetime.Err() != nil {
		return
	}
	w.watched = map[string][]string{}
	for _, folder := range w.wanted() {
		folder = nearestExisting(folder)
		if target := source.RealPath(folder); !holdsHome(target) && !slices.Contains(w.watched[target], folder) {
			w.watched[target] = append(w.watched[target], folder)
		}
	}
	for _, folder := range w.events.WatchList() {
		if w.watched[folder] == nil {
			_ = w.events.Remove(folder) // the system may have ended the watch already
		}
	}
	for folder := range w.watched {
		err := w.events.Add(folder)
		if err != nil && !w.failed[folder] {
			s.log.Warn("cannot watch a folder, so changes in it are noticed later", "folder", folder, "error", err)
		}
		w.failed[folder] = err != nil
	}
}

// wanted returns the folders of all documents. The caller holds the lock.
func (w *diskWatcher) wanted() []string {
	folders := slices.Concat(slices.Collect(maps.Values(w.folders))...)
	slices.Sort(folders)
	return slices.Compact(folders)
}

// nearestExisting returns a folder or, while it is absent, the one in which the next part of its path would appear.
func nearestExisting(folder string) string {
	for !source.IsFolder(folder) && filepath.Dir(folder) != folder {
		folder = filepath.Dir(folder)
	}
	return folder
}

// holdsHome reports whether a folder is the user's home or lies above it. These
// are left to polling: on macOS, a watch costs a descriptor for each file in the folder.
func holdsHome(folder string) bool {
	home, err := os.UserHomeDir()
	return err == nil && source.IsWithin(source.RealPath(home), folder)
}

// isRead reports whether a project can be read from a file of this name.
func isRead(name string) bool { return source.KindOf(name) != source.Other || toolchain.Reads(name) }

// changedPaths returns the paths by which a changed file or folder is known, if it matters.
func (s *server) changedPaths(name string) []string {
	w := &s.disk
	w.mu.Lock()
	defer w.mu.Unlock()
	paths := slices.Clone(w.watched[name])
	for _, folder := range w.watched[filepath.Dir(name)] {
		paths = append(paths, filepath.Join(folder, filepath.Base(name)))
	}
	if isRead(name) {
		return paths
	}
	wanted := w.wanted()
	return slices.DeleteFunc(paths, func(path string) bool {
		leadsToWanted := slices.ContainsFunc(wanted, func(folder string) bool { return source.IsWithin(folder, path) })
		return !leadsToWanted && (!source.IsFolder(path) || !s.workspace.Snapshot().Scans(path))
	})
}

// followDisk passes changes on once the disk has been quiet for a moment, since
// a file is written in several steps, and a build writes several files.
func (s *server) followDisk() {
	const quietPeriod = 50 * time.Millisecond
	events := s.disk.events
	defer func() { _ = events.Close() }() // the server is ending
	changed, lost := map[string]bool{}, false
	var quiet <-chan time.Time
	for {
		select {
		case <-s.lifetime.Done():
			return
		case event := <-events.Events:
			isSource := isRead(event.Name)
			if !isSource && !event.Has(fsnotify.Create|fsnotify.Remove|fsnotify.Rename) {
				continue
			}
			changed[event.Name] = true
			if isSource || quiet == nil { // other files may never stop coming and going
				quiet = time.After(quietPeriod)
			}
		case err := <-events.Errors:
			s.log.Warn("watching the disk", "error", err)
			lost = true
			quiet = time.After(quietPeriod)
		case <-quiet:
			// Adding a watch can wait until the pending events are taken, so this goroutine must not wait for it.
			names, anything := slices.Collect(maps.Keys(changed)), lost
			s.spawn("changes on disk", func() { s.takeEvents(names, anything) })
			clear(changed)
			lost, quiet = false, nil
		}
	}
}

// takeEvents passes on the changes that matter. If events were lost, anything may have changed.
func (s *server) takeEvents(names []string, lost bool) {
	paths := slices.Concat(convert(names, s.changedPaths)...)
	if len(paths) > 0 || lost {
		s.diskChanged(paths)
	}
}

// pollDisk finds what no watch reports: changes in a home folder, on a network
// disk or behind a failed watch, and a database or a style that was installed.
func (s *server) pollDisk() {
	const period, installationEvery = 2 * time.Second, 3
	for round := 1; ; round++ {
		select {
		case <-s.lifetime.Done():
			return
		case <-time.After(period):
		}
		snapshot := s.workspace.Snapshot()
		paths := snapshot.Outdated()
		if len(paths) > 0 || snapshot.MissingFileAppeared(s.lifetime, round%installationEvery == 0) {
			s.diskChanged(paths)
		}
	}
}

func (s *server) diskChanged(paths []string) {
	s.renewWatches() // first, so that nothing is missed between reading a folder and watching it
	s.workspace.DiskChanged(paths...)
	s.refreshAll()
}
