package lsp

import (
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"bibls/internal/analysis/model/source"
	"bibls/syntax"
)

func (c *call) textEdits(file *source.File, edits []syntax.Edit) []protocol.TextEdit {
	return convert(edits, func(edit syntax.Edit) protocol.TextEdit {
		return protocol.TextEdit{Range: c.rangeOf(file, edit.Span), NewText: edit.New}
	})
}

// workspaceEdit names versions where it can, so that the client refuses edits to a text that has changed since.
func (c *call) workspaceEdit(changes []source.Change) *protocol.WorkspaceEdit {
	if len(changes) == 0 {
		return nil
	}
	edit := new(protocol.WorkspaceEdit)
	if !c.client.Workspace.WorkspaceEdit.DocumentChanges {
		edit.Changes = map[uri.URI][]protocol.TextEdit{}
	}
	for _, change := range changes {
		address, edits := c.uriOf(change.File), c.textEdits(change.File, change.Edits)
		if edit.Changes != nil {
			edit.Changes[address] = append(edit.Changes[address], edits...)
			continue
		}
		document := new(protocol.TextDocumentEdit)
		document.Edits = convert(edits, func(e protocol.TextEdit) protocol.TextDocumentEditElement { return &e })
		document.TextDocument.URI = address
		if change.File.Open {
			document.TextDocument.Version = &change.File.Version
		}
		edit.DocumentChanges = append(edit.DocumentChanges, document)
	}
	return edit
}

func (c *call) prepareRename(params *protocol.PrepareRenameParams) (any, error) {
	q, err := c.queryAt(params.TextDocumentPositionParams)
	name, err := runFeature(c, q, err, q.PrepareRename)
	if name == nil {
		return nil, err
	}
	return new(c.rangeOf(q.File, *name)), err
}

func (c *call) rename(params *protocol.RenameParams) (any, error) {
	q, err := c.queryAt(params.TextDocumentPositionParams)
	if q.Rename == nil {
		return nil, err
	}
	changes, err := q.Rename(c.ctx, q.Request, params.NewName)
	if len(changes) == 0 {
		return nil, err
	}
	return c.workspaceEdit(changes), err
}

// formatAll ignores the client's tab size: a file's layout must not depend on who saves it.
func (c *call) formatAll(params *protocol.DocumentFormattingParams) (any, error) {
	return c.format(params.TextDocument.URI, nil)
}

func (c *call) formatRange(params *protocol.DocumentRangeFormattingParams) (any, error) {
	return c.format(params.TextDocument.URI, &params.Range)
}

func (c *call) format(address uri.URI, within *protocol.Range) (any, error) {
	q, err := c.queryRange(address, within)
	edits, err := runFeature(c, q, err, q.Format)
	return c.textEdits(q.File, edits), err
}
