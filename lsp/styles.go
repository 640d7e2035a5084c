package lsp

import (
	"errors"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"bibls/internal/analysis/feature/stylecopy"
	"bibls/internal/analysis/feature/stylediff"
)

// The commands for changing a style. docs/reference/protocol.md describes them.
const (
	diffCommand      = "bibls.diff"
	copyStyleCommand = "bibls.copyStyle"
)

// diff compares the style of a preview with its saved version.
func (c *call) diff(params *previewParams) (*stylediff.Result, error) {
	j, err := c.previewJob(params)
	if err != nil {
		return nil, err
	}
	saved, err := stylediff.Saved(j.Style)
	if err != nil {
		return nil, err
	}
	return stylediff.Compare(c.ctx, saved, j, stylediff.Options{Given: true, MadeUp: true, Limit: params.Limit})
}

type copyStyleResult struct {
	URI uri.URI `json:"uri"`
}

func (c *call) copyStyle(params *uriParams) (*copyStyleResult, error) {
	file, err := c.previewedFile(params.URI)
	if err != nil {
		return nil, err
	}
	style, err := stylecopy.Write(c.snapshot, file)
	if err != nil {
		return nil, err
	}
	c.workspace.DiskChanged(style.Path)
	c.documents.wakeAll()
	if len(style.Changes) > 0 {
		var answer struct {
			Applied bool `json:"applied"`
		}
		edit, err := c.workspaceEdit(file, style.Changes)
		if err == nil {
			err = c.ask(protocol.MethodWorkspaceApplyEdit, map[string]any{"edit": edit}, &answer)
		}
		if err != nil || !answer.Applied {
			return nil, errors.New(style.Message + " The editor did not change the document: give that name to \\bibliographystyle.")
		}
	}
	message := &protocol.ShowMessageParams{Type: protocol.MessageTypeInfo, Message: "bibls: " + style.Message}
	c.notify(protocol.MethodWindowShowMessage, message)
	return &copyStyleResult{uri.File(style.Path)}, nil
}

func (c *call) copyStyleActions(q query) []offer {
	if !stylecopy.IsOffered(q.Request) {
		return nil
	}
	const title = "Copy this style into the project"
	command := protocol.Command{Title: title, Command: copyStyleCommand, Arguments: []protocol.LSPAny{rawJSON(uriParams{c.uriOf(q.File)})}}
	return []offer{{CodeAction: protocol.CodeAction{Title: title, Kind: new(protocol.CodeActionKindRefactorExtract), Command: command}}}
}
