package lsp

import (
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"
	"go.lsp.dev/protocol"
	"go.uber.org/zap"

	"bibls/internal/analysis/model/source"
)

var watchedFiles = &protocol.DidChangeWatchedFilesRegistrationOptions{Watchers: []protocol.FileSystemWatcher{
	{GlobPattern: protocol.Pattern("**/*.{bib,BIB,bst,BST,tex,TEX,ltx,aux}")},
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
	start   sync.Once
	events  *fsnotify.Watcher // nil where the system refuses
	mu      sync.Mutex
	folders map[*document][]string
}

// watch sets the folders for one document; none when it is closed.
func (s *server) watch(doc *document, folders []string) {
	w := &s.disk
	w.start.Do(func() {
		events, err := fsnotify.NewWatcher()
		if err != nil {
			s.log.Warn("cannot watch the disk", zap.Error(err))
			return
		}
		w.events = events
		w.folders = map[*document][]string{}
		go s.withRecover("watching", s.followDisk)
	})
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.events == nil || slices.Equal(w.folders[doc], folders) {
		return
	}
	w.folders[doc] = folders
	if folders == nil {
		delete(w.folders, doc)
	}
	wanted := slices.Concat(slices.Collect(maps.Values(w.folders))...)
	// A folder that is gone or unreadable cannot be watched, and that needs no warning.
	for _, folder := range w.events.WatchList() {
		if !slices.Contains(wanted, folder) {
			_ = w.events.Remove(folder)
		}
	}
	for _, folder := range folders {
		_ = w.events.Add(folder)
	}
}

// followDisk passes changes on once the disk has been quiet for a moment, since
// a file is written in several steps, and a build writes several files.
func (s *server) followDisk() {
	const quietPeriod = 50 * time.Millisecond
	events := s.disk.events
	defer func() { _ = events.Close() }() // the server is ending
	changed := map[string]bool{}
	var quiet <-chan time.Time
	for {
		select {
		case <-s.lifetime.Done():
			return
		case event := <-events.Events:
			if source.KindOf(event.Name) != source.Other {
				changed[event.Name] = true
				quiet = time.After(quietPeriod)
			}
		case err := <-events.Errors: // events were lost, so anything may have changed
			s.log.Info("watching the disk", zap.Error(err))
			quiet = time.After(quietPeriod)
		case <-quiet:
			s.workspace.DiskChanged(slices.Collect(maps.Keys(changed))...)
			clear(changed)
			s.refreshAll()
		}
	}
}
