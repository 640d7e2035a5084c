package lsp

import (
	"encoding/json"
	"errors"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"bibls/internal/analysis/diag"
)

const applyCommand = "bibls.applyEdit"

// commands holds what workspace/executeCommand can run. Each takes one object.
var commands = map[string]requestHandler{
	applyCommand:     onRequest((*call).applyEdit),
	previewCommand:   onRequest((*call).preview),
	stylesCommand:    onRequest((*call).styles),
	sourceCommand:    onRequest((*call).embeddedSource),
	diffCommand:      onRequest((*call).diff),
	copyStyleCommand: onRequest((*call).copyStyle),
	exportCommand:    onRequest((*call).export),
	diag.SaveAsUTF8:  onRequest((*call).saveAsUTF8),
	explainCommand:   onRequest((*call).explain),
}

func (c *call) executeCommand(params *protocol.ExecuteCommandParams) (any, error) {
	run, known := commands[params.Command]
	switch {
	case params.Command == diag.ShowPreview || params.Command == diag.Debug:
		// A client that does not know a lens's or an action's command hands it back.
		return nil, errors.New("this needs the bibls plugin of VS Code or Neovim; " +
			"in a terminal, try `bibls preview` or `bibls preview --trace`")
	case !known:
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "the server has no command %q", params.Command)
	case len(params.Arguments) != 1:
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "%s takes one object as its argument", params.Command)
	}
	return run(c, params.Arguments[0])
}

// A refusedEdit takes the place of the edit for an action that cannot be applied.
type refusedEdit struct {
	Reason string `json:"refused"`
}

// applyEdit hands an action's edit back to a client that cannot take it directly.
func (c *call) applyEdit(edit *protocol.LSPAny) (any, error) {
	var refused refusedEdit
	if json.Unmarshal(*edit, &refused) == nil && refused.Reason != "" {
		return nil, errors.New(refused.Reason)
	}
	return nil, c.ask(protocol.MethodWorkspaceApplyEdit, map[string]any{"edit": edit}, nil)
}
