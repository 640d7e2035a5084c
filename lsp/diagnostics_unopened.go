package lsp

import (
	"bytes"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"bibls/internal/analysis/check"
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

// projectPause is how long the check of unopened files waits after a change. It is longer
// than the gap between keystrokes, so that this check never competes with typing.
const projectPause = 400 * time.Millisecond

// unopenedFiles is the state of the diagnostics for files that are not open, but belong to the project of one that is.
type unopenedFiles struct {
	// mu is held while publishing, so that nothing is sent for a file once its own diagnoser has started.
	mu      sync.Mutex
	reports map[string]report // by path

	// cancel ends the latest check. A keystroke swaps it, and so never waits for mu.
	cancel atomic.Pointer[context.CancelFunc]
	// pending counts the checks that wait or run.
	pending atomic.Int32
}

// A report is what the client was last told about an unopened file.
type report struct {
	inputs []any
	// message is nil if the file has no findings.
	message protocol.LSPAny
}

// scheduleUnopened checks the unopened files after a pause, in place of any such check that waits or runs.
func (s *server) scheduleUnopened() {
	ctx, cancel := context.WithCancel(s.lifetime)
	if previous := s.unopened.cancel.Swap(&cancel); previous != nil {
		(*previous)()
	}
	s.unopened.pending.Add(1)
	go s.withRecover("the check of unopened files", func() {
		defer s.unopened.pending.Add(-1)
		select {
		case <-ctx.Done():
		case <-time.After(projectPause):
			s.newCall(ctx, s.workspace.Snapshot()).checkUnopened()
		}
	})
}

func (c *call) checkUnopened() {
	files := unopenedIn(c.snapshot)
	reports := c.keepReports(files)
	for i, file := range files {
		if c.ctx.Err() != nil {
			return
		}
		inputs := check.Inputs(c.snapshot, file)
		if !slices.Equal(inputs, reports[i].inputs) {
			c.publishReport(file, report{inputs, c.unopenedMessage(file)})
		}
	}
}

// unopenedIn returns the user's unopened files in the projects of the open ones. Documents come first, being quick to check.
func unopenedIn(snapshot *workspace.Snapshot) []*source.File {
	var documents, others []*source.File
	for _, buffer := range snapshot.Buffers() {
		if buffer.Kind == source.Config {
			continue
		}
		for _, project := range snapshot.Projects(buffer) {
			documents = append(documents, project.Sources...)
			for _, database := range project.Databases {
				if !slices.Contains(project.StringFiles, database) {
					others = append(others, database)
				}
			}
			if project.Style != nil {
				others = append(others, project.Style.File)
			}
		}
	}
	var files []*source.File
	seen := map[string]bool{}
	for _, file := range slices.Concat(documents, others) {
		if !seen[file.Path] && !file.Open && file.OnDisk() && file.CheckChangeable() == nil {
			seen[file.Path] = true
			files = append(files, file)
		}
	}
	return files
}

// unopenedMessage checks a file. Of a style only the errors are reported, since its
// warnings are for its author, and most styles in a project are a publisher's.
func (c *call) unopenedMessage(file *source.File) protocol.LSPAny {
	var findings []diag.Diagnostic
	if file.Kind == source.Bst {
		findings, _ = check.Shown(c.ctx, c.snapshot, file, ide.Quick, 0)
		findings = slices.DeleteFunc(findings, func(finding diag.Diagnostic) bool { return finding.Severity != diag.Error })
	} else {
		findings, _ = check.Shown(c.ctx, c.snapshot, file, ide.Deep, 0)
	}
	if len(findings) == 0 {
		return nil
	}
	return c.newDiagnosticsMessage(uri.File(file.Path), file, findings, diagnosticsMessage{}, nil).params
}

// keepReports withdraws the reports on all but some files, and returns the report on each of those.
func (c *call) keepReports(files []*source.File) []report {
	u := &c.unopened
	u.mu.Lock()
	defer u.mu.Unlock()
	reports := convert(files, func(file *source.File) report { return u.reports[file.Path] })
	if c.ctx.Err() != nil {
		return reports
	}
	kept := map[string]report{}
	for i, file := range files {
		kept[file.Path] = reports[i]
	}
	for path, old := range u.reports {
		if _, stays := kept[path]; !stays && old.message != nil {
			c.clearDiagnostics(uri.File(path))
		}
	}
	u.reports = kept
	return reports
}

func (c *call) publishReport(file *source.File, next report) {
	u := &c.unopened
	u.mu.Lock()
	defer u.mu.Unlock()
	if c.ctx.Err() != nil || c.documents.get(file.Path) != nil {
		return
	}
	old := u.reports[file.Path]
	u.reports[file.Path] = next
	switch {
	case bytes.Equal(old.message, next.message):
	case next.message == nil:
		c.clearDiagnostics(uri.File(file.Path))
	default:
		c.notify(protocol.MethodTextDocumentPublishDiagnostics, next.message)
	}
}

// leaveToDiagnoser forgets the report on a file that has been opened. The document's
// own diagnostics replace it, unless the client spells the URI in another way.
func (s *server) leaveToDiagnoser(doc *document) {
	u := &s.unopened
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.reports[doc.path].message != nil && uri.File(doc.path) != doc.uri {
		s.clearDiagnostics(uri.File(doc.path))
	}
	delete(u.reports, doc.path)
}
