package lsp

import (
	"encoding/json"
	"errors"
	"slices"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"bibls/internal/analysis/check"
	"bibls/internal/analysis/model/source"
)

// cleanUpData is what the action "Clean up this entry" carries until it is resolved.
type cleanUpData struct {
	URI     uri.URI `json:"uri"`
	Version int32   `json:"version"`
	Offset  int     `json:"offset"`
}

// cleanUpActions offers to apply all safe fixes of an entry. That takes several
// checks, so a client that can ask for the edit later gets it only then.
func (c *call) cleanUpActions(q query) []offer {
	if !check.CanCleanUp(c.ctx, c.snapshot, q.File, q.Span) {
		return nil
	}
	action := offer{CodeAction: protocol.CodeAction{Title: "Clean up this entry", Kind: new(protocol.CodeActionKindQuickFix)}}
	if slices.Contains(c.client.TextDocument.CodeAction.ResolveSupport.Properties, "edit") {
		action.Data = rawJSON(cleanUpData{c.uriOf(q.File), q.File.Version, q.Offset()})
	} else {
		action.changes = []source.Change{check.CleanUp(c.ctx, c.snapshot, q.File, q.Offset())}
	}
	return []offer{action}
}

// resolveAction adds the edit to a clean-up. Every other action is complete.
func (c *call) resolveAction(action *protocol.CodeAction) (any, error) {
	var data cleanUpData
	if json.Unmarshal(action.Data, &data) != nil || data.URI == "" {
		return action, nil
	}
	file, err := c.file(data.URI)
	if err != nil {
		return nil, err
	}
	if file.Version != data.Version || data.Offset < 0 || data.Offset > file.Text.Len() {
		return nil, errors.New("the file has changed since this action was offered: ask for it again")
	}
	action.Edit, err = c.workspaceEdit(file, []source.Change{check.CleanUp(c.ctx, c.snapshot, file, data.Offset)})
	return action, err
}
