package lsp

import (
	"encoding/json"
	"errors"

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
	mismatch, isMismatch := errors.AsType[*json.UnmarshalTypeError](err)
	if err != nil && (!isMismatch || mismatch.Field == "") {
		return nil, invalidParams(err)
	}
	s.phase = running
	s.client = params.Capabilities
	for _, folder := range params.WorkspaceFolders {
		s.roots = append(s.roots, pathOf(folder.URI))
	}
	if len(s.roots) == 0 && params.RootURI != "" {
		s.roots = []string{pathOf(params.RootURI)}
	} else if len(s.roots) == 0 && params.RootPath != "" {
		s.roots = []string{pathOf(uri.File(params.RootPath))}
	}
	s.settings.initial = params.InitializationOptions
	s.configure(s.settings.nextUpdate(), s.settings.initial)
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
	register := func(method string, options any) {
		registrations = append(registrations, protocol.Registration{ID: method, Method: method, RegisterOptions: rawJSON(options)})
	}
	if s.client.Workspace.DidChangeWatchedFiles.DynamicRegistration {
		register(protocol.MethodWorkspaceDidChangeWatchedFiles, watchedFiles)
	}
	if s.client.Workspace.DidChangeConfiguration.DynamicRegistration {
		register(protocol.MethodWorkspaceDidChangeConfiguration, map[string]string{"section": settingsSection})
	}
	if len(registrations) > 0 {
		// A refusal does little harm, since the server watches the disk too.
		s.askInBackground(protocol.MethodClientRegisterCapability, &protocol.RegistrationParams{Registrations: registrations})
	}
	return nil
}
