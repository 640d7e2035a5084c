package lsp

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"go.lsp.dev/protocol"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/source"
)

// These are among the kinds that every client knows.
var symbolKinds = [...]protocol.SymbolKind{
	ide.KindText:     protocol.SymbolKindString,
	ide.KindEntry:    protocol.SymbolKindClass,
	ide.KindType:     protocol.SymbolKindInterface,
	ide.KindField:    protocol.SymbolKindField,
	ide.KindString:   protocol.SymbolKindConstant,
	ide.KindFunction: protocol.SymbolKindFunction,
	ide.KindBuiltin:  protocol.SymbolKindMethod,
	ide.KindVariable: protocol.SymbolKindVariable,
	ide.KindKeyword:  protocol.SymbolKindNamespace,
	ide.KindSnippet:  protocol.SymbolKindString,
}

// visibleName spells out a name such as a lone no-break space. For one blank name, editors reject the whole answer.
func visibleName(symbol ide.Symbol) string {
	if strings.ContainsFunc(symbol.Name, func(r rune) bool { return unicode.IsGraphic(r) && !unicode.IsSpace(r) }) {
		return symbol.Name
	}
	return strconv.QuoteToASCII(symbol.Name)
}

func (c *call) outline(params *protocol.DocumentSymbolParams) (any, error) {
	q, err := c.queryRange(params.TextDocument.URI, nil)
	symbols, err := runFeature(c, q, err, q.Outline)
	if !c.client.TextDocument.DocumentSymbol.HierarchicalDocumentSymbolSupport {
		return c.symbolList(q.File, symbols, ""), err
	}
	return c.symbolTree(q.File, symbols), err
}

func (c *call) symbolTree(file *source.File, symbols []ide.Symbol) []protocol.DocumentSymbol {
	return convert(symbols, func(symbol ide.Symbol) protocol.DocumentSymbol {
		node := protocol.DocumentSymbol{
			Name: visibleName(symbol), Detail: unlessEmpty(symbol.Detail), Kind: symbolKinds[symbol.Kind],
			Range: c.rangeOf(file, symbol.Span), SelectionRange: c.rangeOf(file, symbol.NameSpan),
		}
		if len(symbol.Children) > 0 {
			node.Children = c.symbolTree(file, symbol.Children)
		}
		return node
	})
}

func (c *call) symbolList(file *source.File, symbols []ide.Symbol, container string) []protocol.SymbolInformation {
	flat := []protocol.SymbolInformation{}
	for _, symbol := range symbols {
		flat = append(flat, c.symbolInformation(symbol, source.Location{File: file, Span: symbol.Span}, container))
		flat = append(flat, c.symbolList(file, symbol.Children, visibleName(symbol))...)
	}
	return flat
}

func (c *call) symbolInformation(symbol ide.Symbol, at source.Location, container string) protocol.SymbolInformation {
	base := protocol.BaseSymbolInformation{Name: visibleName(symbol), Kind: symbolKinds[symbol.Kind], ContainerName: unlessEmpty(container)}
	return protocol.SymbolInformation{BaseSymbolInformation: base, Location: c.location(at)}
}

func (c *call) workspaceSymbols(params *protocol.WorkspaceSymbolParams) (any, error) {
	const limit = 200 // the editor asks again as the user types on
	found := []protocol.SymbolInformation{}
	for file := range c.snapshot.Searchable() {
		if len(found) >= limit || c.ctx.Err() != nil {
			break
		}
		if search := languages.Of(file.Kind).Search; search != nil {
			for _, symbol := range search(c.ctx, ide.WholeFile(c.snapshot, file), params.Query, limit-len(found)) {
				found = append(found, c.symbolInformation(symbol, source.Location{File: file, Span: symbol.NameSpan}, symbol.Detail))
			}
		}
	}
	return found, nil
}

func (c *call) folds(params *protocol.FoldingRangeParams) (any, error) {
	q, err := c.queryRange(params.TextDocument.URI, nil)
	folds, err := runFeature(c, q, err, q.Folds)
	ranges := convert(folds, func(fold ide.Fold) protocol.FoldingRange {
		start, end := q.File.Text.LineAt(fold.Span.Start), q.File.Text.LineAt(fold.Span.End)
		lines := protocol.FoldingRange{StartLine: uint32(start), EndLine: uint32(end)}
		if fold.Comment {
			lines.Kind = protocol.FoldingRangeKindComment
		}
		return lines
	})
	ranges = slices.DeleteFunc(ranges, func(lines protocol.FoldingRange) bool { return lines.StartLine == lines.EndLine })
	if limit := c.client.TextDocument.FoldingRange.RangeLimit; 0 < limit && limit < len(ranges) {
		ranges = ranges[:limit]
	}
	return ranges, err
}

func (c *call) selections(params *protocol.SelectionRangeParams) (any, error) {
	selections := []protocol.SelectionRange{}
	for _, position := range params.Positions {
		q, err := c.queryRange(params.TextDocument.URI, &protocol.Range{Start: position, End: position})
		spans, err := runFeature(c, q, err, q.Selections)
		if err != nil {
			return nil, err
		}
		if len(spans) == 0 {
			spans = append(spans, q.Span) // every position must get an answer
		}
		var inner *protocol.SelectionRange
		for _, span := range slices.Backward(spans) {
			inner = &protocol.SelectionRange{Range: c.rangeOf(q.File, span), Parent: inner}
		}
		selections = append(selections, *inner)
	}
	return selections, nil
}
