package lsp

import (
	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
)

type (
	requestHandler      func(c *call, params []byte) (any, error)
	notificationHandler func(s *server, params []byte) error
)

var notifications = map[string]notificationHandler{
	protocol.MethodInitialized:                        func(s *server, _ []byte) error { return s.initialized() },
	protocol.MethodCancelRequest:                      onNotification((*server).cancelRequest),
	protocol.MethodTextDocumentDidOpen:                onNotification((*server).didOpen),
	protocol.MethodTextDocumentDidChange:              onNotification((*server).didChange),
	protocol.MethodTextDocumentDidSave:                onNotification((*server).didSave),
	protocol.MethodTextDocumentDidClose:               onNotification((*server).didClose),
	protocol.MethodWorkspaceDidChangeConfiguration:    onNotification((*server).didChangeConfiguration),
	protocol.MethodWorkspaceDidChangeWatchedFiles:     onNotification((*server).didChangeWatchedFiles),
	protocol.MethodWorkspaceDidChangeWorkspaceFolders: onNotification((*server).didChangeWorkspaceFolders),
}

var requests = map[string]requestHandler{
	protocol.MethodTextDocumentHover:                onRequest((*call).hover),
	protocol.MethodTextDocumentCompletion:           onRequest((*call).completion),
	protocol.MethodTextDocumentSignatureHelp:        onRequest((*call).signatureHelp),
	protocol.MethodTextDocumentInlayHint:            onRequest((*call).inlayHints),
	protocol.MethodTextDocumentDefinition:           onRequest((*call).definition),
	protocol.MethodTextDocumentReferences:           onRequest((*call).references),
	protocol.MethodTextDocumentDocumentHighlight:    onRequest((*call).highlights),
	protocol.MethodTextDocumentDocumentLink:         onRequest((*call).links),
	protocol.MethodTextDocumentPrepareCallHierarchy: onRequest((*call).prepareCallHierarchy),
	protocol.MethodCallHierarchyIncomingCalls:       onRequest((*call).incomingCalls),
	protocol.MethodCallHierarchyOutgoingCalls:       onRequest((*call).outgoingCalls),
	protocol.MethodTextDocumentDocumentSymbol:       onRequest((*call).outline),
	protocol.MethodWorkspaceSymbol:                  onRequest((*call).workspaceSymbols),
	protocol.MethodTextDocumentFoldingRange:         onRequest((*call).folds),
	protocol.MethodTextDocumentSelectionRange:       onRequest((*call).selections),
	protocol.MethodTextDocumentSemanticTokensFull:   onRequest((*call).allTokens),
	protocol.MethodTextDocumentSemanticTokensRange:  onRequest((*call).tokensInRange),
	protocol.MethodTextDocumentPrepareRename:        onRequest((*call).prepareRename),
	protocol.MethodTextDocumentRename:               onRequest((*call).rename),
	protocol.MethodTextDocumentFormatting:           onRequest((*call).formatAll),
	protocol.MethodTextDocumentRangeFormatting:      onRequest((*call).formatRange),
	protocol.MethodTextDocumentCodeAction:           onRequest((*call).codeActions),
	protocol.MethodCodeActionResolve:                onRequest((*call).resolveAction),
	protocol.MethodTextDocumentCodeLens:             onRequest((*call).lenses),
	protocol.MethodWorkspaceExecuteCommand:          onRequest((*call).executeCommand),
}

// onRequest and onNotification wrap a handler in the decoding of its parameters.
func onRequest[P, R any](handle func(*call, *P) (R, error)) requestHandler {
	return func(c *call, data []byte) (any, error) {
		params := new(P)
		if err := protocol.Unmarshal(data, params); err != nil {
			return nil, invalidParams(err)
		}
		return handle(c, params)
	}
}

func onNotification[P any](handle func(*server, *P) error) notificationHandler {
	return func(s *server, data []byte) error {
		params := new(P)
		if err := protocol.Unmarshal(data, params); err != nil {
			return invalidParams(err)
		}
		return handle(s, params)
	}
}

func invalidParams(err error) error {
	return jsonrpc2.Errorf(jsonrpc2.InvalidParams, "invalid parameters: %v", err)
}
