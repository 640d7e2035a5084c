package lsp

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"bibls/internal/testenv"
	"bibls/syntax"
)

func columns(line, from, to uint32) protocol.Range {
	return protocol.Range{Start: protocol.Position{Line: line, Character: from}, End: protocol.Position{Line: line, Character: to}}
}

func codesOf(diagnostics []wireDiagnostic) []string {
	return convert(diagnostics, func(d wireDiagnostic) string { return d.Code })
}

func TestPositionsInEachEncodingAndLineEnd(t *testing.T) {
	for encoding, column := range map[string]uint32{"utf-16": 33, "utf-8": 36} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			c := start(t, t.TempDir(), `{"general": {"positionEncodings": ["`+encoding+`"]}}`)
			c.open("untitled:1", "bibtex", lineEnd+lineEnd+"@misc{a, title = {𝒜é}, author =  nobody}"+lineEnd)
			found := c.diagnostics("untitled:1")
			if len(found) != 1 || found[0].Range != columns(2, column+1, column+7) {
				t.Errorf("%s, %q: %+v", encoding, lineEnd, found)
			}
		}
	}
}

func TestMapperClampsToLinesAndCharacters(t *testing.T) {
	text := syntax.NewText("a𝒜b\r\nc")
	m := &mapper{text: text, line: text.Line(0)}
	for position, want := range map[protocol.Position]int{
		{Character: 2}: 1, {Character: 3}: 5, {Character: 99}: 6, {Line: 1}: 8, {Line: 7}: 9,
	} {
		if got := m.offsetOf(position); got != want {
			t.Errorf("offset of %v is %d, want %d", position, got, want)
		}
	}
	for offset, want := range map[int]protocol.Position{
		3: {Character: 1}, 5: {Character: 3}, 7: {Character: 4}, 9: {Line: 1, Character: 1}, 99: {Line: 1, Character: 1},
	} {
		if got := m.positionOf(offset); got != want {
			t.Errorf("position of %d is %v, want %v", offset, got, want)
		}
	}
}

func TestABurstOfEditsIsAppliedInOrder(t *testing.T) {
	c := start(t, t.TempDir(), "{}")
	const text = "@misc{a, author = {Odo Velra}, title = {Moss}}\n"
	c.open("refs.bib", "bibtex", text)
	for range 1500 {
		c.edit("refs.bib", columns(0, 9, 9), "{é𝒜")
		c.edit("refs.bib", columns(0, 9, 13), "")
	}
	c.notify("textDocument/didChange", object{
		"textDocument":   object{"uri": c.uri("refs.bib"), "version": 4000},
		"contentChanges": []object{{"text": "%\n" + text}, {"range": columns(1, 6, 7), "text": "b"}},
	})
	if found := c.diagnostics("refs.bib"); len(found) > 0 || *c.published[c.uri("refs.bib")].Version != 4000 {
		t.Errorf("the last diagnostics are %+v", c.published)
	}
	got := c.server.workspace.Snapshot().Buffer(filepath.Join(c.dir, "refs.bib")).Text.String()
	if want := "%\n" + strings.Replace(text, "{a,", "{b,", 1); got != want {
		t.Errorf("the server has %q", got)
	}
}

func TestDiagnosticsUseTheClientsSpellingOfAURI(t *testing.T) {
	c := start(t, t.TempDir(), "{}")
	name := string(uri.File(c.dir)) + "/a+b%c3%a9(1).BIB"
	c.open(name, "", "@misc{a")
	if got := codesOf(c.diagnostics(name)); !slices.Equal(got, []string{"syntax-error"}) {
		t.Errorf("codes %v among %v", got, c.published)
	}
	c.close(name)
	if got := c.diagnostics(name); len(got) > 0 {
		t.Errorf("after closing: %v", got)
	}
}

func TestChangesOnDiskAreSeenWithoutTheClientsHelp(t *testing.T) {
	dir := testenv.WriteFiles(t, map[string]string{
		"paper.tex":          `\documentclass{article}\bibliography{common/strings,refs}`,
		"common/strings.bib": "",
	})
	c := start(t, dir, "{}")
	c.open("refs.bib", "bibtex", "@misc{a, author = {Odo Velra}, title = bog}\n")
	if got := codesOf(c.diagnostics("refs.bib")); !slices.Equal(got, []string{"undefined-string"}) {
		t.Fatalf("at first: %v", got)
	}
	if err := os.WriteFile(filepath.Join(dir, "common", "strings.bib"), []byte(`@string{bog = "Bog"}`), 0o644); err != nil {
		t.Fatal(err)
	}
	c.eventually("the string is known", func() bool { return len(c.diagnostics("refs.bib")) == 0 })
}

func TestFoldersComeAndGoWithProgress(t *testing.T) {
	other := testenv.WriteFiles(t, map[string]string{"strings.bib": `@string{bog = "Bog"}`})
	c := start(t, t.TempDir(), fullCapabilities)
	document := `\documentclass{article}\bibliography{strings,` + filepath.ToSlash(c.dir) + `/refs}`
	if err := os.WriteFile(filepath.Join(other, "paper.tex"), []byte(document), 0o644); err != nil {
		t.Fatal(err)
	}
	c.open("refs.bib", "bibtex", "@misc{a, author = {Odo Velra}, title = bog}\n")
	for _, step := range []struct {
		event string
		want  int
	}{{"added", 0}, {"removed", 1}} {
		folders := []object{{"uri": uri.File(other), "name": "other"}}
		c.notify("workspace/didChangeWorkspaceFolders", object{"event": object{step.event: folders}})
		if found := c.diagnostics("refs.bib"); len(found) != step.want {
			t.Errorf("with the folder %s: %+v", step.event, found)
		}
	}
	if got := strings.ReplaceAll(strings.Join(c.progress, " "), " report", ""); got != "begin end begin end" {
		t.Errorf("progress: %s", got)
	}
}

func TestSettingsArePulledFromTheClient(t *testing.T) {
	c := start(t, t.TempDir(), fullCapabilities)
	c.open("refs.bib", "bibtex", "@misc{a, author = {Odo Velra}, title = bog}\n")
	c.settings = []byte(`{"rules": {"undefined-string": "hint"}}`)
	c.notify("workspace/didChangeConfiguration", object{"settings": nil})
	if found := c.diagnostics("refs.bib"); len(found) != 1 || found[0].Severity != 4 {
		t.Errorf("found %+v", found)
	}
}

func TestEmptySettingsLeaveTheInitializationOptions(t *testing.T) {
	c := connect(t, t.TempDir())
	c.settings = []byte("{}")
	c.mustCall("initialize", object{
		"capabilities":          object{"workspace": object{"configuration": true}},
		"initializationOptions": object{"rules": object{"undefined-string": "hint"}},
	}, nil)
	c.notify("initialized", object{})
	c.notify("workspace/didChangeConfiguration", object{"settings": object{"bibls": object{}}})
	c.open("refs.bib", "bibtex", "@misc{a, author = {Odo Velra}, title = bog}\n")
	if found := c.diagnostics("refs.bib"); len(found) != 1 || found[0].Severity != 4 {
		t.Errorf("found %+v", found)
	}
}

func TestAFloodOfFindingsIsCutNearTheLastEdit(t *testing.T) {
	c := start(t, t.TempDir(), "{}")
	c.open("refs.bib", "bibtex", strings.Repeat("@misc{a b}\n", 3000))
	c.edit("refs.bib", columns(2000, 0, 0), " ")
	found := c.diagnostics("refs.bib")
	if len(found) != 500 || !strings.HasPrefix(found[0].Message, "2501 more") {
		t.Fatalf("%d findings, the first %+v", len(found), found[0])
	}
	if first, last := found[1].Range.Start.Line, found[499].Range.Start.Line; first < 1750 || last > 2250 {
		t.Errorf("lines %d to %d are shown", first, last)
	}
	c.mustCall("textDocument/hover", object{"textDocument": c.document("refs.bib"), "position": object{"line": 10, "character": 1}}, nil)
	c.eventually("the findings follow a request", func() bool { return c.diagnostics("refs.bib")[1].Range.Start.Line == 0 })
}
