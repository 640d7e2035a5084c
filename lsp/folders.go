package lsp

import (
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"go.lsp.dev/protocol"
)

func (s *server) didChangeWorkspaceFolders(params *protocol.DidChangeWorkspaceFoldersParams) error {
	for _, folder := range params.Event.Removed {
		s.workspace.RemoveRoot(pathOf(folder.URI))
	}
	for _, folder := range params.Event.Added {
		s.addRoot(pathOf(folder.URI))
	}
	s.refreshAll()
	return nil
}

func (s *server) addRoot(root string) {
	if !filepath.IsAbs(root) {
		return
	}
	s.workspace.AddRoot(root)
	s.spawn("scan", func() {
		report, end := s.beginProgress("Finding documents in " + filepath.Base(root))
		defer end()
		complete := s.workspace.Scan(s.lifetime, root, func(found int) { report(fmt.Sprintf("%d files", found)) })
		if !complete {
			s.log.Info("the folder is too large to scan whole", "folder", root)
		}
		s.refreshAll()
	})
}

// beginProgress shows work in the client's status area, where it has one.
func (s *server) beginProgress(title string) (report func(message string), end func()) {
	token := protocol.String(fmt.Sprintf("bibls/%d", s.progressTokens.Add(1)))
	err := errors.ErrUnsupported
	if s.client.Window.WorkDoneProgress {
		err = s.ask(protocol.MethodWindowWorkDoneProgressCreate, &protocol.WorkDoneProgressCreateParams{Token: token}, nil)
	}
	if err != nil {
		return func(string) {}, func() {}
	}
	send := func(value any) {
		s.notify(protocol.MethodProgress, &protocol.ProgressParams{Token: token, Value: rawJSON(value)})
	}
	send(&protocol.WorkDoneProgressBegin{Kind: "begin", Title: title})
	last := time.Now()
	report = func(message string) {
		if time.Since(last) > 200*time.Millisecond { // nobody reads faster
			last = time.Now()
			send(&protocol.WorkDoneProgressReport{Kind: "report", Message: &message})
		}
	}
	return report, func() { send(&protocol.WorkDoneProgressEnd{Kind: "end"}) }
}

// showProgress is [server.beginProgress] for work that must not wait for the client's answer.
func (s *server) showProgress(title string) (end func()) {
	ended := make(chan struct{})
	s.spawn("progress", func() {
		_, end := s.beginProgress(title)
		<-ended
		end()
	})
	return func() { close(ended) }
}
