package lsp

import (
	"encoding/json"
	"reflect"
	"strings"
	"sync"
	"sync/atomic"

	"go.lsp.dev/protocol"

	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

const settingsSection = "bibls"

// clientSettings are the editor's settings. The editor sends them, or the server asks for them and the answer
// may come late. So each update gets a number when it starts, and an older one never replaces a newer one.
type clientSettings struct {
	initial []byte // the initializationOptions
	started atomic.Int64

	mu      sync.Mutex
	applied int64
	values  map[string]any

	warned sync.Map // the last warning about each bibls.toml, by path
}

func (c *clientSettings) nextUpdate() int64 { return c.started.Add(1) }

func (s *server) didChangeConfiguration(params *protocol.DidChangeConfigurationParams) error {
	var sections map[string]json.RawMessage
	_ = json.Unmarshal(params.Settings, &sections) // anything else merely says that something changed
	if ours, ok := sections[settingsSection]; ok {
		s.configure(s.settings.nextUpdate(), ours)
	} else {
		s.pullSettings()
	}
	return nil
}

func (s *server) pullSettings() {
	if !s.client.Workspace.Configuration {
		return
	}
	update := s.settings.nextUpdate()
	s.spawn("settings", func() {
		var answers []protocol.LSPAny
		params := &protocol.ConfigurationParams{Items: []protocol.ConfigurationItem{{Section: new(settingsSection)}}}
		err := s.ask(protocol.MethodWorkspaceConfiguration, params, &answers)
		if err != nil || len(answers) != 1 {
			return
		}
		s.configure(update, answers[0])
	})
}

func decodeSettings(data []byte) (values map[string]any) {
	_ = json.Unmarshal(data, &values) // null and [] stand for no settings
	if inner, ok := values[settingsSection].(map[string]any); ok {
		values = inner
	}
	// These tables of the section are the editor's own.
	for _, key := range []string{"server", "preview", "trace"} {
		delete(values, key)
	}
	return values
}

func (s *server) configure(update int64, data []byte) {
	values := decodeSettings(data)
	if len(values) == 0 { // a client that has nothing to say leaves its initializationOptions in force
		values = decodeSettings(s.settings.initial)
	}
	s.settings.mu.Lock()
	defer s.settings.mu.Unlock()
	if update < s.settings.applied {
		return
	}
	s.settings.applied = update
	if len(values)+len(s.settings.values) == 0 || reflect.DeepEqual(values, s.settings.values) {
		return
	}
	s.settings.values = values
	layer := config.NewLayer("the editor's settings", "", values, languages.Codes())
	s.workspace.Configure(layer)
	for _, problem := range layer.Problems {
		s.warnUser("wrong setting " + problem.Message)
	}
	s.refreshAll()
}

// warnAboutConfig shows the problems of a file's bibls.toml once, unless it is open and has them as diagnostics.
func (s *server) warnAboutConfig(snapshot *workspace.Snapshot, file *source.File) {
	settings := snapshot.ConfigFile(file.Path)
	if settings == nil {
		return
	}
	messages := convert(snapshot.ReadConfig(settings).Problems, func(problem config.Problem) string { return problem.Message })
	warning := strings.Join(messages, "; ")
	previous, _ := s.settings.warned.Swap(settings.Path, warning)
	if warning != previous && warning != "" && !settings.Open {
		s.warnUser(settings.Path + ": " + warning)
	}
}

// refreshAll updates what the editor shows after a change outside the buffers: to the settings or on the disk.
func (s *server) refreshAll() {
	open := s.documents.wakeAll()
	if open > 0 && s.client.Workspace.InlayHint.RefreshSupport {
		s.askInBackground(protocol.MethodWorkspaceInlayHintRefresh, nil)
	}
	if open > 0 && s.client.Workspace.CodeLens.RefreshSupport {
		s.askInBackground(protocol.MethodWorkspaceCodeLensRefresh, nil)
	}
}
