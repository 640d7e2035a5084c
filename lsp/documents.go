package lsp

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/diff"
	"bibls/syntax"
)

// A document is an open buffer, as the protocol knows it. Its text is in the workspace.
type document struct {
	path string
	// uri is spelt as the client spells it, since some compare URIs as strings.
	uri uri.URI
	// isLoading is set for a large database until all its entries have been checked once.
	isLoading atomic.Bool
	// isCutShort is set while it has more findings than are sent.
	isCutShort atomic.Bool
	// focus is the offset of the last edit, or of a later request elsewhere.
	focus atomic.Int64

	wake  chan struct{} // asks for a new check
	close context.CancelFunc
	// ended is closed once the last diagnostics are out.
	ended chan struct{}
	// finished is the latest snapshot for which nothing more will be published.
	finished atomic.Pointer[workspace.Snapshot]
}

func (d *document) wakeUp() {
	select {
	case d.wake <- struct{}{}:
	default: // it has been woken already
	}
}

// noticeRequest moves the focus to where a request shows the user to be.
// The protocol has no message for the cursor, but editors ask about it and about the visible lines.
func (d *document) noticeRequest(span syntax.Span) {
	const screens = 32 << 10 // a request about more says nothing of where the user is
	const nearby = 2 << 10   // small moves leave the list of findings as it is
	if d == nil || span.Len() > screens {
		return
	}
	focus := int(d.focus.Load())
	hasMoved := span.Start > focus+nearby || span.End < focus-nearby
	if !hasMoved {
		return
	}
	d.focus.Store(int64(span.Start))
	if d.dependsOnFocus() {
		d.wakeUp()
	}
}

// dependsOnFocus reports whether only some of the findings are shown.
func (d *document) dependsOnFocus() bool { return d.isLoading.Load() || d.isCutShort.Load() }

// documents holds each document, by path, until its diagnostics have ended.
type documents struct{ byPath sync.Map }

func (d *documents) get(path string) *document {
	doc, _ := d.byPath.Load(path)
	found, _ := doc.(*document)
	return found
}

// wakeAll has every open document checked again, since a change to one file can matter to any other.
func (d *documents) wakeAll() (count int) {
	for _, doc := range d.byPath.Range {
		count++
		doc.(*document).wakeUp()
	}
	return count
}

// openParams keeps the URI as a string, which the protocol's type would normalise.
type openParams struct {
	TextDocument struct {
		URI        string `json:"uri"`
		LanguageID string `json:"languageId"`
		Version    int32  `json:"version"`
		Text       string `json:"text"`
	} `json:"textDocument"`
}

var kindsByLanguage = map[string]source.Kind{
	"bibtex": source.Bib, "bib": source.Bib, "biblatex": source.Bib,
	"bst": source.Bst, "bibtex-style": source.Bst,
	"latex": source.TeX, "tex": source.TeX, "plaintex": source.TeX,
	"markdown": source.Markdown, "quarto": source.Markdown, "rmd": source.Markdown, "pandoc": source.Markdown,
	"typst": source.Typst,
}

func (s *server) didOpen(params *openParams) error {
	opened := params.TextDocument
	address, err := uri.Parse(opened.URI)
	if err != nil {
		return err
	}
	path := pathOf(address)
	text := cmp.Or(opened.Text, s.stream.longText)
	if len(text) > source.MaxSize {
		s.warnUser(fmt.Sprintf("%s: %v", path, source.ErrTooLarge))
		return source.ErrTooLarge
	}
	kind := source.KindOf(path)
	if kind == source.Other {
		kind = kindsByLanguage[opened.LanguageID]
	}
	file := source.New(path, kind, text)
	file.Open = true
	file.Version = opened.Version
	file.Encoding = source.BufferEncoding(path, text)

	previous := s.documents.get(path)
	if previous != nil {
		previous.close()
	}
	s.workspace.Put(file)
	ctx, cancel := context.WithCancel(s.lifetime)
	doc := &document{path: path, uri: uri.URI(opened.URI), wake: make(chan struct{}, 1), close: cancel, ended: make(chan struct{})}
	doc.isLoading.Store(isLargeDatabase(file))
	s.documents.byPath.Store(path, doc)
	go s.diagnose(ctx, doc, previous)
	s.documents.wakeAll()
	return nil
}

func (s *server) buffer(address uri.URI) (*document, *source.File, error) {
	path := pathOf(address)
	doc, file := s.documents.get(path), s.workspace.Snapshot().Buffer(path)
	if doc == nil || file == nil {
		return nil, nil, fmt.Errorf("%s is not open", address)
	}
	return doc, file, nil
}

func (s *server) didChange(params *protocol.DidChangeTextDocumentParams) error {
	doc, file, err := s.buffer(params.TextDocument.URI)
	if err != nil {
		return err
	}
	for _, change := range params.ContentChanges {
		var edit syntax.Edit
		switch change := change.(type) {
		case *protocol.TextDocumentContentChangePartial:
			edit = syntax.Edit{Span: s.mapperOf(file).span(change.Range), New: change.Text}
		case *protocol.TextDocumentContentChangeWholeDocument:
			edit = diff.Single(file.Text.String(), change.Text)
		}
		file = file.Edit(edit)
		doc.focus.Store(int64(edit.Span.Start))
	}
	file = file.Edit() // a copy, even if there were no changes
	file.Version = params.TextDocument.Version
	s.workspace.Put(file)
	s.documents.wakeAll()
	runtime.Gosched() // lets the check start on this processor, since an idle one is slow to wake and has cold caches
	return nil
}

func (s *server) didSave(params *protocol.DidSaveTextDocumentParams) error {
	_, file, err := s.buffer(params.TextDocument.URI)
	if err != nil {
		return err
	}
	if encoding := source.BufferEncoding(file.Path, file.Text.String()); encoding != file.Encoding {
		file = file.Edit() // a copy
		file.Encoding = encoding
		s.workspace.Put(file)
	}
	s.workspace.DiskChanged(file.Path)
	s.documents.wakeAll()
	return nil
}

func (s *server) didClose(params *protocol.DidCloseTextDocumentParams) error {
	doc, _, err := s.buffer(params.TextDocument.URI)
	if err != nil {
		return err
	}
	doc.close()
	s.workspace.Close(doc.path)
	s.documents.wakeAll()
	return nil
}
