package lsp

import (
	"bytes"
	"context"
	"path/filepath"
	"slices"
	"time"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"bibls/internal/analysis/check"
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

// typingPause is how long the deep check waits after an edit, in case another follows.
const typingPause = 120 * time.Millisecond

// largeDatabase is the size in bytes from which the check of a database is long enough to show its progress.
const largeDatabase = 1 << 20

// A diagnoser publishes the findings of one document. Being the only one to do
// so, it cannot send those of an old version after those of a newer one.
type diagnoser struct {
	*server
	doc *document
	// The latest check was of this file, with these inputs and this focus.
	file      *source.File
	inputs    []any
	focus     int
	published diagnosticsMessage
	// spare is the memory of the message before. One can be over 100 KB for each keystroke.
	spare []byte

	// background delivers the findings of each check that runs in the background, and is closed after the last.
	background       <-chan []diag.Diagnostic
	cancelBackground context.CancelFunc
}

// diagnose runs until the document is closed. Edits that arrive during a quick check are checked together.
func (s *server) diagnose(ctx context.Context, doc, previous *document) {
	if previous != nil {
		<-previous.ended
	}
	s.leaveToDiagnoser(doc)
	d := &diagnoser{server: s, doc: doc, cancelBackground: func() {}}
	defer d.end()
	var snapshot *workspace.Snapshot
	for {
		select {
		case <-ctx.Done():
			return
		case <-doc.wake:
			snapshot = s.workspace.Snapshot()
			s.withRecover("the quick check", func() { d.checkQuickly(ctx, snapshot) })
		case findings, more := <-d.background:
			switch {
			case !more:
				d.background = nil
			case s.workspace.Snapshot() == snapshot:
				doc.isLoading.Store(false)
				s.withRecover("publishing", func() { d.publish(snapshot, d.file, findings) })
			default:
				d.inputs = nil // the workspace has changed, so the coming wake-up must check again
			}
		}
		if d.background == nil && d.inputs != nil {
			doc.finished.Store(snapshot)
		}
	}
}

func (d *diagnoser) checkQuickly(ctx context.Context, snapshot *workspace.Snapshot) {
	file := snapshot.Buffer(d.doc.path)
	if file == nil || ctx.Err() != nil {
		return
	}
	inputs := check.Inputs(snapshot, file)
	focus := int(d.doc.focus.Load()) // after the inputs, whose parsing has given the editor time to say where it is
	if slices.Equal(inputs, d.inputs) && (focus == d.focus || !d.doc.dependsOnFocus()) {
		return
	}
	pause := typingPause
	if d.published.file == nil || d.doc.isLoading.Load() {
		pause = 0
	}
	d.cancelBackground()
	d.background = nil
	d.file, d.inputs, d.focus = file, inputs, focus
	d.scheduleUnopened()
	findings, complete := check.ShownNear(ctx, snapshot, file, focus)
	if ctx.Err() != nil {
		return
	}
	d.publish(snapshot, file, findings)
	if complete {
		d.doc.isLoading.Store(false)
	} else {
		d.startBackground(ctx, snapshot, pause)
	}
	d.warnAboutConfig(snapshot, file)
	d.watch(d.doc, snapshot.Folders(file))
}

// startBackground completes the latest check, after a pause.
func (d *diagnoser) startBackground(ctx context.Context, snapshot *workspace.Snapshot, pause time.Duration) {
	file, focus := d.file, d.focus
	depths := []ide.Depth{ide.Deep}
	if file.Kind == source.Bib { // its far entries may be unchecked, and need not wait for the runs of the style
		depths = []ide.Depth{ide.Quick, ide.Deep}
	}
	results := make(chan []diag.Diagnostic, len(depths))
	ctx, d.cancelBackground = context.WithCancel(ctx)
	d.background = results
	go d.withRecover("the check in the background", func() {
		defer close(results)
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
		if isLargeDatabase(file) {
			endProgress := d.showProgress("Checking " + filepath.Base(file.Path))
			defer endProgress()
		}
		for _, depth := range depths {
			findings, complete := check.Shown(ctx, snapshot, file, depth, focus)
			if ctx.Err() != nil {
				return
			}
			results <- findings
			if complete {
				return
			}
		}
	})
}

func isLargeDatabase(file *source.File) bool {
	return file.Kind == source.Bib && file.Text.Len() >= largeDatabase
}

func (d *diagnoser) publish(snapshot *workspace.Snapshot, file *source.File, findings []diag.Diagnostic) {
	d.doc.isCutShort.Store(slices.ContainsFunc(findings, func(finding diag.Diagnostic) bool { return finding.Rule == check.TooMany }))
	if d.doc.isCutShort.Load() && int(d.doc.focus.Load()) != d.focus { // it has moved during the check
		d.doc.wakeUp()
	}
	c := d.newCall(d.lifetime, snapshot)
	next := c.newDiagnosticsMessage(d.doc.uri, file, findings, d.published, d.spare)
	isNew := !bytes.Equal(next.params, d.published.params)
	d.published, d.spare = next, d.published.params
	if isNew {
		d.notify(protocol.MethodTextDocumentPublishDiagnostics, next.params)
	}
}

func (d *diagnoser) end() {
	d.cancelBackground()
	if d.lifetime.Err() == nil {
		d.watch(d.doc, nil)
		d.clearDiagnostics(d.doc.uri)
	}
	d.documents.byPath.CompareAndDelete(d.doc.path, d.doc)
	d.scheduleUnopened() // the file may still belong to a project, or have been the last open one of its own
	close(d.doc.ended)
}

func (s *server) clearDiagnostics(address uri.URI) {
	none := &protocol.PublishDiagnosticsParams{URI: address, Diagnostics: []protocol.Diagnostic{}}
	s.notify(protocol.MethodTextDocumentPublishDiagnostics, none)
}
