package lsp

import (
	"fmt"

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

// checkChanges returns the reason why the editor might not apply all of a change
// rightly. The file asked is the one in which the user asked for it.
func (c *call) checkChanges(asked *source.File, changes []source.Change) error {
	for _, change := range changes {
		file := change.File
		var err error
		switch {
		case !file.Open:
			err = change.CheckUnopened(c.client.countsBytes())
		case file == asked && len(changes) == 1:
		case file.IsView():
			err = fmt.Errorf("%s is a view, and no part of the project: make the change in the file itself", file.Name())
		default:
			err = c.checkOpenOnce(file)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// checkOpenOnce refuses a file that has two buffers, since saving one would undo the edits to the other.
func (c *call) checkOpenOnce(file *source.File) error {
	if other := c.snapshot.OtherBuffer(file); other != nil {
		return fmt.Errorf("one file is open both as %s and as %s: close one of them first", file.Path, other.Path)
	}
	return nil
}

// workspaceEdit returns all of a change or, if any part of it is not certain, an error. It names
// versions where it can, so that the client refuses edits to a text that has changed since.
func (c *call) workspaceEdit(asked *source.File, changes []source.Change) (*protocol.WorkspaceEdit, error) {
	changes = source.Merge(changes)
	if err := c.checkChanges(asked, changes); err != nil || len(changes) == 0 {
		return nil, err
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
	return edit, nil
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
	c.reread() // a file that nobody watches may have begun to use the name
	q, err := c.queryAt(params.TextDocumentPositionParams)
	if q.Rename == nil {
		return nil, err
	}
	if err := c.checkOpenOnce(q.File); err != nil {
		return nil, err
	}
	changes, err := q.Rename(c.ctx, q.Request, params.NewName)
	if len(changes) == 0 {
		return nil, err
	}
	if warning, _ := runFeature(c, q, nil, q.RenameWarning); warning != "" {
		c.warnUser(warning)
	}
	return c.workspaceEdit(q.File, changes)
}

// reread makes the rest of the call see the disk as it is now.
func (c *call) reread() { c.snapshot = c.snapshot.Reread(c.ctx) }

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
