package lsp

import (
	"encoding/json"
	"reflect"
	"strings"
	"sync"

	"go.lsp.dev/protocol"

	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

const settingsSection = "bibls"

// clientSettings orders the settings that arrive by push and by pull: those of a later turn win.
type clientSettings struct {
	initial []byte // the initializationOptions

	mu            sync.Mutex
	turns, latest int
	values        map[string]any
	warned        map[string]string // the last complaint about each bibls.toml
}

func (c *clientSettings) nextTurn() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.turns++
	return c.turns
}

func (s *server) didChangeConfiguration(params *protocol.DidChangeConfigurationParams) error {
	var sections map[string]json.RawMessage
	_ = json.Unmarshal(params.Settings, &sections) // anything else merely says that something changed
	if ours, ok := sections[settingsSection]; ok {
		s.configure(s.settings.nextTurn(), ours)
	} else {
		s.pullSettings()
	}
	return nil
}

func (s *server) pullSettings() {
	if !s.client.Workspace.Configuration {
		return
	}
	turn := s.settings.nextTurn()
	s.spawn("settings", func() {
		var answers []protocol.LSPAny
		params := &protocol.ConfigurationParams{Items: []protocol.ConfigurationItem{{Section: new(settingsSection)}}}
		if s.ask(protocol.MethodWorkspaceConfiguration, params, &answers) != nil || len(answers) != 1 {
			return
		}
		// A client that has nothing to say leaves its initializationOptions in force.
		if len(decodeSettings(answers[0])) == 0 {
			answers[0] = s.settings.initial
		}
		s.configure(turn, answers[0])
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

func (s *server) configure(turn int, data []byte) {
	values := decodeSettings(data)
	s.settings.mu.Lock()
	defer s.settings.mu.Unlock()
	if turn < s.settings.latest {
		return
	}
	s.settings.latest = turn
	if len(values)+len(s.settings.values) == 0 || reflect.DeepEqual(values, s.settings.values) {
		return
	}
	s.settings.values = values
	layer := config.NewLayer("the editor's settings", "", values, languages.Codes())
	s.workspace.Configure(layer)
	for _, problem := range layer.Problems {
		s.warnUser("wrong setting " + problem.Message)
	}
	s.surroundingsChanged()
}

// warnOfConfig tells once of the faults in a file's bibls.toml, unless it is open and shows them itself.
func (s *server) warnOfConfig(snapshot *workspace.Snapshot, file *source.File) {
	settings := snapshot.ConfigFile(file.Path)
	if settings == nil {
		return
	}
	var faults []string
	for _, finding := range snapshot.ReadConfig(settings).Problems {
		faults = append(faults, finding.Message)
	}
	complaint := strings.Join(faults, "; ")
	s.settings.mu.Lock()
	if s.settings.warned == nil {
		s.settings.warned = map[string]string{}
	}
	isNew := s.settings.warned[settings.Path] != complaint
	s.settings.warned[settings.Path] = complaint
	s.settings.mu.Unlock()
	if isNew && complaint != "" && !settings.Open {
		s.warnUser(settings.Path + ": " + complaint)
	}
}

// surroundingsChanged follows a change outside the buffers, which an editor does not know to ask about.
func (s *server) surroundingsChanged() {
	if s.documents.wakeAll() == 0 {
		return
	}
	for method, supported := range map[string]bool{
		protocol.MethodWorkspaceInlayHintRefresh: s.client.Workspace.InlayHint.RefreshSupport,
		protocol.MethodWorkspaceCodeLensRefresh:  s.client.Workspace.CodeLens.RefreshSupport,
	} {
		if supported {
			s.spawn(method, func() { _ = s.ask(method, nil, nil) }) // at worst the view stays as it is
		}
	}
}
