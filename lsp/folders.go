package lsp

import (
	"fmt"
	"path/filepath"
	"time"

	"go.lsp.dev/protocol"
	"go.uber.org/zap"
)

func (s *server) didChangeWorkspaceFolders(params *protocol.DidChangeWorkspaceFoldersParams) error {
	for _, folder := range params.Event.Removed {
		s.workspace.RemoveRoot(pathOf(folder.URI))
	}
	for _, folder := range params.Event.Added {
		s.addRoot(pathOf(folder.URI))
	}
	s.surroundingsChanged()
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
		if !s.workspace.Scan(s.lifetime, root, func(found int) { report(fmt.Sprintf("%d files", found)) }) {
			s.log.Info("the folder is too large to scan whole", zap.String("folder", root))
		}
		s.surroundingsChanged()
	})
}

// beginProgress shows work in the client's status area, where it has one.
func (s *server) beginProgress(title string) (report func(message string), end func()) {
	token := protocol.String(fmt.Sprintf("bibls/%d", s.progressTokens.Add(1)))
	if !s.client.Window.WorkDoneProgress ||
		s.ask(protocol.MethodWindowWorkDoneProgressCreate, &protocol.WorkDoneProgressCreateParams{Token: token}, nil) != nil {
		return func(string) {}, func() {}
	}
	send := func(value any) {
		s.notify(protocol.MethodProgress, &protocol.ProgressParams{Token: token, Value: rawJSON(value)})
	}
	send(&protocol.WorkDoneProgressBegin{Kind: "begin", Title: title})
	last := time.Now()
	report = func(message string) {
		if time.Since(last) > 200*time.Millisecond {
			last = time.Now()
			send(&protocol.WorkDoneProgressReport{Kind: "report", Message: &message})
		}
	}
	return report, func() { send(&protocol.WorkDoneProgressEnd{Kind: "end"}) }
}
