package lsp

import (
	"encoding/json"
	"errors"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

func (s *server) initialize(data []byte) (any, error) {
	var params struct {
		RootURI               uri.URI
		RootPath              string
		WorkspaceFolders      []struct{ URI uri.URI }
		Capabilities          capabilities
		InitializationOptions json.RawMessage
	}
	// A value of the wrong type inside is passed over: Lua clients send [] for {}.
	err := json.Unmarshal(data, &params)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); err != nil && (!ok || mismatch.Field == "") {
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "invalid parameters: %v", err)
	}
	s.phase, s.client = running, params.Capabilities
	for _, folder := range params.WorkspaceFolders {
		s.roots = append(s.roots, pathOf(folder.URI))
	}
	if len(s.roots) == 0 && params.RootURI != "" {
		s.roots = []string{pathOf(params.RootURI)}
	} else if len(s.roots) == 0 && params.RootPath != "" {
		s.roots = []string{pathOf(uri.File(params.RootPath))}
	}
	s.settings.initial = params.InitializationOptions
	s.configure(s.settings.nextTurn(), s.settings.initial)
	return &protocol.InitializeResult{
		Capabilities: s.client.offer(),
		ServerInfo:   protocol.ServerInfo{Name: "bibls", Version: optional(s.version)},
	}, nil
}

func (s *server) initialized() error {
	for _, root := range s.roots {
		s.addRoot(root)
	}
	s.roots = nil
	s.pullSettings()

	var registrations []protocol.Registration
	if s.client.Workspace.DidChangeWatchedFiles.DynamicRegistration {
		method := protocol.MethodWorkspaceDidChangeWatchedFiles
		registrations = append(registrations, protocol.Registration{ID: method, Method: method, RegisterOptions: rawJSON(watchedFiles)})
	}
	if s.client.Workspace.DidChangeConfiguration.DynamicRegistration {
		method := protocol.MethodWorkspaceDidChangeConfiguration
		registrations = append(registrations, protocol.Registration{ID: method, Method: method, RegisterOptions: rawJSON(map[string]string{"section": settingsSection})})
	}
	if len(registrations) > 0 {
		s.spawn("registration", func() {
			_ = s.ask(protocol.MethodClientRegisterCapability, &protocol.RegistrationParams{Registrations: registrations}, nil) // the server watches too
		})
	}
	return nil
}

func optional(text string) protocol.Optional[string] {
	if text == "" {
		return protocol.Optional[string]{}
	}
	return protocol.NewOptional(text)
}

func unlessEmpty(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}
