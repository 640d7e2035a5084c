package lsp

import (
	"slices"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
)

func (c *call) locations(places []source.Location) []protocol.Location {
	return convert(slices.DeleteFunc(places, func(at source.Location) bool { return !reachable(at) }), c.location)
}

func (c *call) definition(params *protocol.DefinitionParams) (any, error) {
	q, err := c.queryAt(params.TextDocumentPositionParams)
	places, err := runFeature(c, q, err, q.Definition)
	return c.locations(places), err
}

func (c *call) occurrences(at protocol.TextDocumentPositionParams, thisFileOnly bool) ([]ide.Occurrence, error) {
	q, err := c.queryAt(at)
	if q.Occurrences == nil {
		return nil, err
	}
	return q.Occurrences(c.ctx, q.Request, thisFileOnly)
}

func (c *call) references(params *protocol.ReferenceParams) (any, error) {
	occurrences, err := c.occurrences(params.TextDocumentPositionParams, false)
	var places []source.Location
	for _, occurrence := range occurrences {
		if occurrence.Role != ide.Declaration || params.Context.IncludeDeclaration {
			places = append(places, occurrence.Location)
		}
	}
	return c.locations(places), err
}

func (c *call) highlights(params *protocol.DocumentHighlightParams) (any, error) {
	occurrences, err := c.occurrences(params.TextDocumentPositionParams, true)
	return convert(occurrences, func(occurrence ide.Occurrence) protocol.DocumentHighlight {
		kind := protocol.DocumentHighlightKindWrite
		if occurrence.Role == ide.Use {
			kind = protocol.DocumentHighlightKindRead
		}
		return protocol.DocumentHighlight{Range: c.location(occurrence.Location).Range, Kind: kind}
	}), err
}

func (c *call) links(params *protocol.DocumentLinkParams) (any, error) {
	q, err := c.queryRange(params.TextDocument.URI, nil)
	links, err := runFeature(c, q, err, q.Links)
	return convert(links, func(link ide.Link) protocol.DocumentLink {
		target := uri.URI(link.URL)
		if link.URL == "" {
			target = uri.File(link.Path)
		}
		return protocol.DocumentLink{Range: c.rangeOf(q.File, link.Span), Target: &target, Tooltip: unlessEmpty(link.Tooltip)}
	}), err
}

func (c *call) callItem(file *source.File, symbol ide.Symbol) protocol.CallHierarchyItem {
	return protocol.CallHierarchyItem{
		Name: visibleName(symbol), Kind: symbolKinds[symbol.Kind], Detail: unlessEmpty(symbol.Detail),
		URI: c.uriOf(file), Range: c.rangeOf(file, symbol.Span), SelectionRange: c.rangeOf(file, symbol.NameSpan),
	}
}

func (c *call) prepareCallHierarchy(params *protocol.CallHierarchyPrepareParams) (any, error) {
	q, err := c.queryAt(params.TextDocumentPositionParams)
	symbol, err := runFeature(c, q, err, q.Callable)
	if symbol == nil {
		return nil, err
	}
	return []protocol.CallHierarchyItem{c.callItem(q.File, *symbol)}, err
}

func (c *call) queryItem(item protocol.CallHierarchyItem) (query, error) {
	return c.queryRange(item.URI, &protocol.Range{Start: item.SelectionRange.Start, End: item.SelectionRange.Start})
}

func (c *call) incomingCalls(params *protocol.CallHierarchyIncomingCallsParams) (any, error) {
	q, err := c.queryItem(params.Item)
	calls, err := runFeature(c, q, err, q.Callers)
	return convert(calls, func(from ide.Call) protocol.CallHierarchyIncomingCall {
		sites := convert(from.Sites, c.mapper(q.File).rangeOf)
		return protocol.CallHierarchyIncomingCall{From: c.callItem(q.File, from.Other), FromRanges: sites}
	}), err
}

func (c *call) outgoingCalls(params *protocol.CallHierarchyOutgoingCallsParams) (any, error) {
	q, err := c.queryItem(params.Item)
	calls, err := runFeature(c, q, err, q.Callees)
	return convert(calls, func(to ide.Call) protocol.CallHierarchyOutgoingCall {
		sites := convert(to.Sites, c.mapper(q.File).rangeOf)
		return protocol.CallHierarchyOutgoingCall{To: c.callItem(q.File, to.Other), FromRanges: sites}
	}), err
}
