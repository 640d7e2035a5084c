package lsp

import (
	"context"
	"path/filepath"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/lsp/wire"
	"bibls/syntax"
)

// A call is one request being answered on one snapshot. It converts between
// the protocol's URIs and ranges and the files and spans of the analysis.
type call struct {
	*server
	ctx      context.Context
	snapshot *workspace.Snapshot
	mappers  map[*source.File]*mapper
	uris     map[*source.File]uri.URI
}

func (s *server) newCall(ctx context.Context, snapshot *workspace.Snapshot) *call {
	return &call{s, ctx, snapshot, map[*source.File]*mapper{}, map[*source.File]uri.URI{}}
}

// pathOf returns the name by which the workspace knows a URI.
func pathOf(address uri.URI) string {
	if address.Scheme() == "file" {
		return wire.Path(address)
	}
	return string(address)
}

func (c *call) uriOf(file *source.File) uri.URI {
	if original := file.Original(); original.Open {
		file = original // the editor has the text under this path
	}
	if address, ok := c.uris[file]; ok {
		return address
	}
	address := uri.URI(file.Path)
	if doc := c.documents.get(file.Path); doc != nil {
		address = doc.uri
	} else if file.OnDisk() {
		address = uri.File(file.Path)
	}
	c.uris[file] = address
	return address
}

// reachable reports whether an editor can show a place. It cannot show an embedded file.
func reachable(at source.Location) bool { return at.File != nil && (at.File.Open || at.File.OnDisk()) }

// file returns the buffer for a URI, or the file on disk.
func (c *call) file(address uri.URI) (*source.File, error) {
	path := pathOf(address)
	if !filepath.IsAbs(path) && c.snapshot.Buffer(path) == nil {
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "the document %q is not open", address)
	}
	return c.snapshot.File(path)
}

func (c *call) mapper(file *source.File) *mapper {
	if c.mappers[file] == nil {
		c.mappers[file] = c.mapperOf(file)
	}
	return c.mappers[file]
}

func (c *call) rangeOf(file *source.File, span syntax.Span) protocol.Range {
	return c.mapper(file).rangeOf(span)
}

func (c *call) location(at source.Location) protocol.Location {
	return protocol.Location{URI: c.uriOf(at.File), Range: c.rangeOf(at.File, at.Span)}
}

// A query is a request to the analysis, with the features for its kind of file.
type query struct {
	ide.Request
	*ide.Language
}

// queryRange returns the query for a range of a document, or for all of it if within is nil.
// After an error the query is empty but safe to read, so that callers can pass both to runFeature.
func (c *call) queryRange(address uri.URI, within *protocol.Range) (query, error) {
	file, err := c.file(address)
	if err != nil {
		return query{Language: new(ide.Language)}, err
	}
	q := query{ide.WholeFile(c.snapshot, file), languages.Of(file.Kind)}
	if within != nil {
		q.Span = c.mapper(file).span(*within)
		c.documents.get(file.Path).noticeRequest(q.Span)
	}
	return q, nil
}

func (c *call) queryAt(params protocol.TextDocumentPositionParams) (query, error) {
	return c.queryRange(params.TextDocument.URI, &protocol.Range{Start: params.Position, End: params.Position})
}

// runFeature runs a feature on a query, unless making the query failed or the language lacks the feature.
func runFeature[T any](c *call, q query, queryErr error, feature ide.Feature[T]) (result T, err error) {
	if queryErr != nil || feature == nil {
		return result, queryErr
	}
	return feature(c.ctx, q.Request)
}

// convert maps a function over a slice. It never returns nil, which would be null in JSON.
func convert[A, B any](all []A, one func(A) B) []B {
	converted := make([]B, len(all))
	for i, a := range all {
		converted[i] = one(a)
	}
	return converted
}

// optional and unlessEmpty leave an empty text out of a message. The protocol's types have two ways to do that.
func optional(text string) protocol.Optional[string] {
	if text == "" {
		return protocol.Optional[string]{}
	}
	return protocol.NewOptional(text)
}

func unlessEmpty(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}
