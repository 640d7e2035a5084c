package lsp

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/diff"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"bibls/internal/testenv"
)

var scriptCommands = map[string]func(s *script, args []string){
	"needs":   func(s *script, args []string) { testenv.Tool(s.tb, args[0]) },
	"texlive": func(s *script, args []string) { s.write([]string{args[0], testenv.TeXFile(s.tb, args[0])}) },
	"settings": func(s *script, args []string) {
		s.notify("workspace/didChangeConfiguration", object{"settings": object{"bibls": s.json(args[0])}})
	},
	"open": func(s *script, args []string) {
		if len(args) == 1 {
			s.opened(args[0])
		} else {
			s.open(args[0], args[1], args[2])
		}
	},
	"close": func(s *script, args []string) { s.close(args[0]) },
	"edit":  func(s *script, args []string) { s.edit(args[0], s.place(args[0], args[1]), args[2]) },
	"show": func(s *script, args []string) {
		s.printf("%s", strings.TrimSuffix(s.buffers[args[0]].Text.String(), "\n"))
	},
	"write": (*script).write, "remove": (*script).remove,
	"diagnostics": (*script).printDiagnostics, "problems": (*script).printProblems, "messages": (*script).printMessages,
	"hover": (*script).hover, "signature": (*script).signature, "complete": (*script).complete, "accept": (*script).accept,
	"definition": (*script).definition, "references": (*script).references, "highlights": (*script).highlights,
	"callers": func(s *script, args []string) { s.calls("callHierarchy/incomingCalls", args) },
	"callees": func(s *script, args []string) { s.calls("callHierarchy/outgoingCalls", args) },
	"outline": (*script).outline, "symbols": (*script).symbols, "folds": (*script).folds, "selections": (*script).selections,
	"links": (*script).links, "lenses": (*script).lenses, "tokens": (*script).tokens, "hints": (*script).hints,
	"rename": (*script).rename, "format": (*script).format, "actions": (*script).listActions, "apply": (*script).applyAction,
	"command": func(s *script, args []string) {
		s.printResult("workspace/executeCommand", object{"command": args[0], "arguments": []any{s.json(args[1])}}, args[2:])
	},
	"request": func(s *script, args []string) { s.printResult(args[0], s.json(args[1]), args[2:]) },
}

func (s *script) write(args []string) {
	path := filepath.Join(s.dir, args[0])
	s.diskChanged(args[0], os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(args[1]), 0o644))
}

func (s *script) remove(args []string) {
	s.diskChanged(args[0], os.Remove(filepath.Join(s.dir, args[0])))
}

func (s *script) diskChanged(name string, failures ...error) {
	for _, err := range failures {
		if err != nil {
			s.tb.Fatal(err)
		}
	}
	s.notify("workspace/didChangeWatchedFiles", object{"changes": []object{{"uri": s.uri(name), "type": 2}}})
}

func (s *script) printDiagnostics(args []string) {
	s.opened(args[0])
	for _, d := range s.diagnostics(args[0]) {
		if len(args) > 1 && !slices.Contains(args[1:], d.Code) {
			continue
		}
		severity := []string{"", "error", "warning", "information", "hint"}[d.Severity]
		s.printf("%s %s %s: %s", s.describe(args[0], d.Range), severity, d.Code, d.Message)
		for _, related := range d.RelatedInformation {
			s.printf("  %s %s", s.describeLocation(related.Location), related.Message)
		}
	}
}

// printProblems prints the codes that stand published for each file, open or not.
func (s *script) printProblems([]string) {
	s.waitForDiagnostics()
	s.eventually("the unopened files are checked", func() bool { return s.server.unopened.pending.Load() == 0 })
	s.roundTrip()
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, address := range slices.Sorted(maps.Keys(s.published)) {
		if found := s.published[address].Diagnostics; len(found) > 0 {
			s.printf("%s: %s", s.name(uri.URI(address)), strings.Join(codesOf(found), ", "))
		}
	}
}

func (s *script) printMessages([]string) {
	s.waitForDiagnostics()
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, message := range s.messages {
		s.printf("%s", message)
	}
	s.messages = nil
}

// printResult prints texts as they are, and lists one element a line.
func (s *script) printResult(method string, params any, keys []string) {
	var result json.RawMessage
	if !s.ask(method, params, &result) {
		return
	}
	var members map[string]json.RawMessage
	if json.Unmarshal(result, &members) != nil || members == nil {
		s.printf("%s", result)
	}
	if len(keys) == 0 {
		keys = slices.Sorted(maps.Keys(members))
	}
	for _, key := range keys {
		var text string
		var list []json.RawMessage
		switch value := members[key]; {
		case json.Unmarshal(value, &text) == nil && strings.Contains(text, "\n"):
			s.printf("%s:\n%s", key, strings.TrimSuffix(text, "\n"))
		case json.Unmarshal(value, &list) == nil && len(list) > 0:
			s.printf("%s:", key)
			for _, element := range list {
				s.printf("- %s", element)
			}
		default:
			s.printf("%s: %s", key, value)
		}
	}
}

type wireEdit struct {
	Changes         map[uri.URI][]protocol.TextEdit
	DocumentChanges []struct {
		TextDocument struct{ URI uri.URI }
		Edits        []protocol.TextEdit
	}
}

type wireAction struct {
	Title, Kind string
	IsPreferred bool
	Edit        *wireEdit
	Command     json.RawMessage
	Arguments   []json.RawMessage
}

func (s *script) applyEdit(edit *wireEdit) {
	changes := map[uri.URI][]protocol.TextEdit{}
	maps.Copy(changes, edit.Changes)
	for _, change := range edit.DocumentChanges {
		changes[change.TextDocument.URI] = change.Edits
	}
	for _, address := range slices.Sorted(maps.Keys(changes)) {
		s.applyTextEdits(s.name(address), changes[address])
	}
}

// applyTextEdits edits a buffer and prints the lines that changed.
func (s *script) applyTextEdits(name string, edits []protocol.TextEdit) {
	s.opened(name)
	before := s.buffers[name].Text.String()
	slices.SortStableFunc(edits, func(a, b protocol.TextEdit) int {
		m := s.server.mapperOf(s.buffers[name])
		return m.offsetOf(a.Range.Start) - m.offsetOf(b.Range.Start)
	})
	for _, edit := range slices.Backward(edits) {
		s.edit(name, edit.Range, edit.NewText)
	}
	lines := bytes.Split(diff.Diff("", []byte(before), "", []byte(s.buffers[name].Text.String())), []byte("\n"))
	for _, line := range lines[min(3, len(lines)):] {
		if len(line) > 0 && (line[0] == '-' || line[0] == '+') {
			s.printf("%s %s", name, line)
		}
	}
}

func (s *script) rename(args []string) {
	params := s.at(args)
	params["newName"] = args[2]
	var name *protocol.Range
	var edit *wireEdit
	if s.ask("textDocument/prepareRename", params, &name) && name != nil && s.ask("textDocument/rename", params, &edit) && edit != nil {
		s.applyEdit(edit)
	}
}

func (s *script) format(args []string) {
	method := "textDocument/formatting"
	if len(args) > 1 {
		method = "textDocument/rangeFormatting"
	}
	params := s.at(args)
	params["options"] = object{"tabSize": 8, "insertSpaces": true}
	var edits []protocol.TextEdit
	if s.ask(method, params, &edits) {
		s.printf("%d edits", len(edits))
		s.applyTextEdits(args[0], edits)
	}
}

func (s *script) actions(args, only []string) (actions []wireAction) {
	params := s.at(args)
	params["context"] = object{"diagnostics": []any{}, "only": only}
	s.waitForDiagnostics()
	s.ask("textDocument/codeAction", params, &actions)
	return actions
}

func (s *script) listActions(args []string) {
	for _, action := range s.actions(args, args[2:]) {
		s.printf("%s%s: %s", action.Kind, map[bool]string{true: " (preferred)"}[action.IsPreferred], action.Title)
	}
}

func (s *script) applyAction(args []string) {
	actions := s.actions(args, args[3:])
	i := slices.IndexFunc(actions, func(action wireAction) bool { return strings.Contains(action.Title, args[2]) })
	switch {
	case i < 0:
		s.tb.Fatalf("no action %q among %+v", args[2], actions)
	case actions[i].Edit != nil:
		s.applyEdit(actions[i].Edit)
	case actions[i].Arguments != nil:
		s.applyByCommand(object{"command": actions[i].Command, "arguments": actions[i].Arguments})
	case strings.Contains(string(actions[i].Command), "bibls.copyStyle"):
		s.applyByCommand(actions[i].Command)
	default:
		s.printf("%s", actions[i].Command)
	}
}

// applyByCommand runs a command of the server, and applies the edit that it sends.
func (s *script) applyByCommand(command any) {
	s.mustCall("workspace/executeCommand", command, nil)
	var edit wireEdit
	if err := json.Unmarshal(s.applied[len(s.applied)-1], &edit); err != nil {
		s.tb.Fatal(err)
	}
	s.applyEdit(&edit)
}
