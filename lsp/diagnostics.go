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

// largeDatabase is the size in bytes from which the top of a database is checked and published before the rest.
const largeDatabase = 1 << 20

// A diagnoser publishes the findings of one document. Being the only one to do
// so, it cannot send those of an old version after those of a newer one.
type diagnoser struct {
	*server
	doc    *document
	inputs []any // of the latest check
	// The last message sent, and a buffer for the next. A message can be half a megabyte for each keystroke, so both are reused.
	published, spare protocol.LSPAny

	deep       <-chan func() // when the running deep check ends, delivers the function that publishes its findings
	cancelDeep context.CancelFunc
}

// diagnose runs until the document is closed. Edits that arrive during a quick check are checked together.
func (s *server) diagnose(ctx context.Context, doc, previous *document) {
	if previous != nil {
		<-previous.ended
	}
	s.leaveToDiagnoser(doc)
	d := &diagnoser{server: s, doc: doc, cancelDeep: func() {}}
	defer d.end()
	var snapshot *workspace.Snapshot
	for {
		select {
		case <-ctx.Done():
			return
		case <-doc.wake:
			snapshot = s.workspace.Snapshot()
			s.withRecover("the quick check", func() { d.checkQuickly(ctx, snapshot) })
		case publish := <-d.deep:
			d.deep = nil
			if s.workspace.Snapshot() == snapshot {
				s.withRecover("the deep check", publish)
			} else {
				d.inputs = nil // the workspace has changed, so the coming wake-up must check again
			}
		}
		if d.deep == nil && d.inputs != nil {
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
	if slices.Equal(inputs, d.inputs) {
		return
	}
	pause := typingPause
	if d.published == nil { // just opened, so nobody is typing
		pause = 0
	}
	d.cancelDeep()
	d.deep = nil
	d.inputs = inputs
	d.scheduleUnopened()
	if d.published == nil && file.Kind == source.Bib && file.Text.Len() >= largeDatabase {
		d.publish(snapshot, file, check.ShownAtTop(ctx, snapshot, file))
		endProgress := d.showProgress("Checking " + filepath.Base(file.Path))
		defer endProgress()
	}
	findings, complete := check.Shown(ctx, snapshot, file, ide.Quick, int(d.doc.focus.Load()))
	if ctx.Err() != nil {
		return
	}
	d.publish(snapshot, file, findings)
	if !complete {
		d.startDeep(ctx, snapshot, file, pause)
	}
	d.warnAboutConfig(snapshot, file)
	d.watch(d.doc, snapshot.Folders(file))
}

func (d *diagnoser) startDeep(ctx context.Context, snapshot *workspace.Snapshot, file *source.File, pause time.Duration) {
	done := make(chan func(), 1)
	ctx, d.cancelDeep = context.WithCancel(ctx)
	d.deep = done
	go d.withRecover("the deep check", func() {
		publish := func() {}
		defer func() { done <- publish }()
		select {
		case <-ctx.Done():
		case <-time.After(pause):
			findings, _ := check.Shown(ctx, snapshot, file, ide.Deep, int(d.doc.focus.Load()))
			if ctx.Err() == nil {
				publish = func() { d.publish(snapshot, file, findings) }
			}
		}
	})
}

func (d *diagnoser) publish(snapshot *workspace.Snapshot, file *source.File, findings []diag.Diagnostic) {
	c := d.newCall(d.lifetime, snapshot)
	d.spare = appendJSON(d.spare[:0], &protocol.PublishDiagnosticsParams{
		URI:         d.doc.uri,
		Version:     protocol.NewOptional(file.Version),
		Diagnostics: c.diagnostics(file, findings),
	})
	if !bytes.Equal(d.spare, d.published) {
		d.published, d.spare = d.spare, d.published
		d.notify(protocol.MethodTextDocumentPublishDiagnostics, d.published)
	}
}

func (d *diagnoser) end() {
	d.cancelDeep()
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

func (c *call) diagnostics(file *source.File, findings []diag.Diagnostic) []protocol.Diagnostic {
	return convert(findings, func(finding diag.Diagnostic) protocol.Diagnostic { return c.diagnostic(file, finding) })
}

func (c *call) diagnostic(file *source.File, finding diag.Diagnostic) protocol.Diagnostic {
	supports := &c.client.TextDocument.PublishDiagnostics
	converted := protocol.Diagnostic{
		Range:    c.rangeOf(file, finding.Span),
		Severity: protocol.DiagnosticSeverity(finding.Severity), // the numbers are the same
		Code:     protocol.String(finding.Rule.Code),
		Source:   optional("bibls"),
		Message:  protocol.String(finding.Message),
	}
	if finding.Rule.Unnecessary && slices.Contains(supports.TagSupport.ValueSet, protocol.DiagnosticTagUnnecessary) {
		converted.Tags = protocol.NewDiagnosticTags(protocol.DiagnosticTagUnnecessary)
	}
	for _, related := range finding.Related {
		if supports.RelatedInformation && reachable(related.Location) {
			converted.RelatedInformation = append(converted.RelatedInformation,
				protocol.DiagnosticRelatedInformation{Location: c.location(related.Location), Message: related.Message})
		}
	}
	return converted
}
