package lsp

import (
	"cmp"
	"fmt"

	"go.lsp.dev/protocol"

	"bibls/internal/analysis/ide"
	"bibls/syntax"
)

func markup(doc ide.Doc, kinds markupKinds) *protocol.MarkupContent {
	if len(kinds) > 0 && kinds[0] == protocol.MarkupKindMarkdown {
		return &protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: doc.Markdown}
	}
	return &protocol.MarkupContent{Kind: protocol.MarkupKindPlainText, Value: doc.Plain}
}

// documentation returns the union of string and markup, which the library names after its first use.
func documentation(doc ide.Doc, kinds markupKinds) protocol.InlayHintTooltip {
	switch {
	case doc.Plain == "":
		return nil
	case len(kinds) == 0:
		return protocol.String(doc.Plain)
	}
	return markup(doc, kinds)
}

func (c *call) hover(params *protocol.HoverParams) (any, error) {
	q, err := c.queryAt(params.TextDocumentPositionParams)
	hover, err := runFeature(c, q, err, q.Hover)
	if hover == nil {
		return nil, err
	}
	contents := markup(hover.Doc, c.client.TextDocument.Hover.ContentFormat)
	return &protocol.Hover{Contents: contents, Range: new(c.rangeOf(q.File, hover.Span))}, err
}

// These are among the kinds that every client knows.
var completionKinds = [...]protocol.CompletionItemKind{
	ide.KindText:     protocol.CompletionItemKindValue,
	ide.KindEntry:    protocol.CompletionItemKindReference,
	ide.KindType:     protocol.CompletionItemKindClass,
	ide.KindField:    protocol.CompletionItemKindField,
	ide.KindString:   protocol.CompletionItemKindVariable,
	ide.KindFunction: protocol.CompletionItemKindFunction,
	ide.KindBuiltin:  protocol.CompletionItemKindMethod,
	ide.KindVariable: protocol.CompletionItemKindVariable,
	ide.KindKeyword:  protocol.CompletionItemKindKeyword,
	ide.KindSnippet:  protocol.CompletionItemKindSnippet,
}

func (c *call) completion(params *protocol.CompletionParams) (any, error) {
	q, err := c.queryAt(params.TextDocumentPositionParams)
	q.Triggered = params.Context.TriggerKind == protocol.CompletionTriggerKindTriggerCharacter
	found, err := runFeature(c, q, err, q.Complete)
	supports := &c.client.TextDocument.Completion.CompletionItem
	list := &protocol.CompletionList{IsIncomplete: found.Incomplete, Items: make([]protocol.CompletionItem, len(found.Items))}
	for i, item := range found.Items {
		edit := &protocol.TextEdit{Range: c.rangeOf(q.File, item.Replace), NewText: cmp.Or(item.Text, item.Label)}
		list.Items[i] = protocol.CompletionItem{
			Label:         item.Label,
			Kind:          completionKinds[item.Kind],
			Detail:        optional(item.Detail),
			Documentation: documentation(item.Doc, supports.DocumentationFormat),
			SortText:      optional(fmt.Sprintf("%05d", i)),          // editors sort by this text, so it keeps our order
			FilterText:    optional(cmp.Or(item.Filter, item.Label)), // Neovim filters only where there is one
			TextEdit:      edit,
		}
		// An editor shows Detail on the selected row only, and a key alone does not tell which work it is.
		if item.Kind == ide.KindEntry && supports.LabelDetailsSupport {
			list.Items[i].LabelDetails = &protocol.CompletionItemLabelDetails{Description: unlessEmpty(item.Detail)}
		}
		if item.Snippet != "" && supports.SnippetSupport {
			edit.NewText = item.Snippet
			list.Items[i].InsertTextFormat = protocol.InsertTextFormatSnippet
		}
	}
	return list, err
}

func (c *call) signatureHelp(params *protocol.SignatureHelpParams) (any, error) {
	q, err := c.queryAt(params.TextDocumentPositionParams)
	signature, err := runFeature(c, q, err, q.Signature)
	if signature == nil {
		return nil, err
	}
	supports := &c.client.TextDocument.SignatureHelp.SignatureInformation
	parameters := convert(signature.Parameters, func(span syntax.Span) protocol.ParameterInformation {
		if !supports.ParameterInformation.LabelOffsetSupport {
			return protocol.ParameterInformation{Label: protocol.String(signature.Label[span.Start:span.End])}
		}
		units := c.mapper(q.File).units
		start, end := units(signature.Label[:span.Start]), units(signature.Label[:span.End])
		return protocol.ParameterInformation{Label: protocol.ParameterInformationLabelTuple{start, end}}
	})
	doc := documentation(signature.Doc, supports.DocumentationFormat)
	return &protocol.SignatureHelp{
		Signatures:      []protocol.SignatureInformation{{Label: signature.Label, Documentation: doc, Parameters: parameters}},
		ActiveSignature: new(uint32(0)),
		ActiveParameter: protocol.NewNullable(uint32(max(signature.Active, 0))),
	}, err
}

func (c *call) inlayHints(params *protocol.InlayHintParams) (any, error) {
	q, err := c.queryRange(params.TextDocument.URI, &params.Range)
	hints, err := runFeature(c, q, err, q.Hints)
	return convert(hints, func(hint ide.Hint) protocol.InlayHint {
		return protocol.InlayHint{
			Position:    c.mapper(q.File).positionOf(hint.Offset),
			Label:       protocol.String(hint.Label),
			Kind:        protocol.InlayHintKindType,
			Tooltip:     documentation(ide.Doc{Plain: hint.Tooltip}, nil),
			PaddingLeft: new(true),
		}
	}), err
}
