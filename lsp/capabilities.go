package lsp

import (
	"maps"
	"slices"

	"go.lsp.dev/protocol"
)

// capabilities is the part of a client's capabilities that the server uses.
// Unlike the protocol's type it has no pointers to test at every step.
type capabilities struct {
	General struct {
		PositionEncodings []protocol.PositionEncodingKind
	}
	Window struct{ WorkDoneProgress bool }

	Workspace struct {
		Configuration                                 bool
		DidChangeConfiguration, DidChangeWatchedFiles struct{ DynamicRegistration bool }
		WorkspaceEdit                                 struct{ DocumentChanges bool }
		InlayHint, CodeLens                           struct{ RefreshSupport bool }
	}

	TextDocument struct {
		PublishDiagnostics struct {
			RelatedInformation bool
			TagSupport         struct{ ValueSet []protocol.DiagnosticTag }
		}
		Completion struct {
			CompletionItem struct {
				SnippetSupport      bool
				LabelDetailsSupport bool
				DocumentationFormat markupKinds
			}
		}
		Hover         struct{ ContentFormat markupKinds }
		SignatureHelp struct {
			SignatureInformation struct {
				DocumentationFormat  markupKinds
				ParameterInformation struct{ LabelOffsetSupport bool }
			}
		}
		DocumentSymbol struct{ HierarchicalDocumentSymbolSupport bool }
		CodeAction     struct {
			CodeActionLiteralSupport *struct{}
			IsPreferredSupport       bool
			ResolveSupport           struct{ Properties []string }
		}
		Rename       struct{ PrepareSupport bool }
		FoldingRange struct{ RangeLimit int }
	}
}

// markupKinds are in the client's order of preference.
type markupKinds []protocol.MarkupKind

// countsBytes reports whether columns are in UTF-8, and not in the default UTF-16.
func (c *capabilities) countsBytes() bool {
	return slices.Contains(c.General.PositionEncodings, protocol.PositionEncodingKindUTF8)
}

// offer returns the server's capabilities, in the forms that this client understands.
func (c *capabilities) offer() protocol.ServerCapabilities {
	yes := protocol.Boolean(true)
	signatureHelp := &protocol.SignatureHelpOptions{TriggerCharacters: []string{"$"}, RetriggerCharacters: []string{" "}}
	offer := protocol.ServerCapabilities{
		PositionEncoding: protocol.PositionEncodingKindUTF16,
		TextDocumentSync: &protocol.TextDocumentSyncOptions{
			OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindIncremental), Save: yes,
		},
		CompletionProvider:              &protocol.CompletionOptions{TriggerCharacters: []string{"@", "{", ",", "'"}},
		SignatureHelpProvider:           signatureHelp,
		HoverProvider:                   yes,
		InlayHintProvider:               yes,
		DefinitionProvider:              yes,
		ReferencesProvider:              yes,
		DocumentHighlightProvider:       yes,
		DocumentLinkProvider:            &protocol.DocumentLinkOptions{},
		CallHierarchyProvider:           yes,
		DocumentSymbolProvider:          yes,
		WorkspaceSymbolProvider:         yes,
		FoldingRangeProvider:            yes,
		SelectionRangeProvider:          yes,
		SemanticTokensProvider:          &protocol.SemanticTokensOptions{Legend: tokenLegend, Range: yes, Full: yes},
		RenameProvider:                  yes,
		DocumentFormattingProvider:      yes,
		DocumentRangeFormattingProvider: yes,
		CodeLensProvider:                &protocol.CodeLensOptions{},
		CodeActionProvider:              yes,
		ExecuteCommandProvider:          protocol.ExecuteCommandOptions{Commands: slices.Sorted(maps.Keys(commands))},
		Workspace: &protocol.WorkspaceOptions{
			WorkspaceFolders: &protocol.WorkspaceFoldersServerCapabilities{Supported: new(true), ChangeNotifications: yes},
		},
	}
	if c.countsBytes() {
		offer.PositionEncoding = protocol.PositionEncodingKindUTF8
	}
	if c.TextDocument.Rename.PrepareSupport {
		offer.RenameProvider = &protocol.RenameOptions{PrepareProvider: new(true)}
	}
	if c.TextDocument.CodeAction.CodeActionLiteralSupport != nil {
		offer.CodeActionProvider = &protocol.CodeActionOptions{CodeActionKinds: actionKinds, ResolveProvider: new(true)}
	}
	return offer
}
