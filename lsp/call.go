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
	"bibls/syntax"
)

// A call is one request being answered on one snapshot. It converts between the
// protocol's places and the analysis's.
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
		return filepath.Clean(address.FsPath())
	}
	return string(address)
}

func (c *call) uriOf(file *source.File) uri.URI {
	address, known := c.uris[file]
	if !known {
		if doc := c.documents.get(file.Path); doc != nil {
			address = doc.uri
		} else if address = uri.URI(file.Path); file.OnDisk() {
			address = uri.File(file.Path)
		}
		c.uris[file] = address
	}
	return address
}

// reachable reports whether an editor can show a place: one in an embedded file it cannot.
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

// A question is a request to the analysis, with the language that is to answer.
type question struct {
	ide.Request
	*ide.Language
}

// about poses a question about a range of a document, or about all of it if within is nil.
func (c *call) about(address uri.URI, within *protocol.Range) (question, error) {
	file, err := c.file(address)
	if err != nil {
		return question{Language: new(ide.Language)}, err
	}
	q := question{ide.WholeFile(c.snapshot, file), languages.Of(file.Kind)}
	if within != nil {
		q.Span = c.mapper(file).span(*within)
	}
	return q, nil
}

func (c *call) at(params protocol.TextDocumentPositionParams) (question, error) {
	return c.about(params.TextDocument.URI, &protocol.Range{Start: params.Position, End: params.Position})
}

// consult puts a question to a feature, unless posing it failed or the language lacks the feature.
func consult[T any](c *call, q question, posing error, feature ide.Feature[T]) (answer T, err error) {
	if posing != nil || feature == nil {
		return answer, posing
	}
	return feature(c.ctx, q.Request)
}

// convert never returns nil, which would be null on the wire.
func convert[A, B any](all []A, one func(A) B) []B {
	converted := make([]B, len(all))
	for i, a := range all {
		converted[i] = one(a)
	}
	return converted
}
