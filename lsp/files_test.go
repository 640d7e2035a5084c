//go:build unix

package lsp

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bibls/internal/testenv"
)

const mossEntry = "@misc{moss, author = {Odo Velra}, title = {Moss}}\n"

func paperCiting(body, database string) string {
	return "\\documentclass{article}\n" + body + "\n\\bibliographystyle{bibls}\\bibliography{" + database + "}\n"
}

func (c *client) must(err error) {
	c.tb.Helper()
	if err != nil {
		c.tb.Fatal(err)
	}
}

func (c *client) path(name string) string { return filepath.Join(c.dir, name) }

// store writes a file without a word to the server.
func (c *client) store(name, text string) {
	c.must(os.MkdirAll(filepath.Dir(c.path(name)), 0o755))
	c.must(os.WriteFile(c.path(name), []byte(text), 0o644))
}

func (c *client) renameAt(name string, line, column int, to string) (edit wireEdit, err error) {
	params := object{"textDocument": c.document(name), "position": object{"line": line, "character": column}, "newName": to}
	err = c.call("textDocument/rename", params, &edit)
	return edit, err
}

func (c *client) awaitCodes(name string, want ...string) {
	c.tb.Helper()
	c.eventually(name+" has "+strings.Join(want, ","), func() bool { return slices.Equal(codesOf(c.diagnostics(name)), want) })
}

func TestAnEditWhosePlaceIsUncertainIsRefused(t *testing.T) {
	const utf8Positions = `{"general": {"positionEncodings": ["utf-8"]}}`
	utf16 := strings.Join(strings.Split(paperCiting(`\cite{moss}`, "refs"), ""), "\x00") + "\x00"
	for _, test := range []struct {
		name, text, capabilities string
		refused                  bool
	}{
		{"a stray byte", paperCiting("éé \xff\né \\cite{moss}", "refs"), "{}", true},
		{"a stray byte, but ASCII before the place", paperCiting("éé \xff\n\\cite{moss}", "refs"), "{}", false},
		{"UTF-16 without a mark", utf16, "{}", true},
		{"UTF-16 with a mark", "\xff\xfe" + utf16, "{}", false},
		{"a lone CR", paperCiting("a\rb\n\\cite{moss}", "refs"), "{}", true},
		{"CR LF", paperCiting("a\r\n\\cite{moss}", "refs"), "{}", false},
		{"Latin-1 counted in bytes", paperCiting("caf\xe9 \\cite{moss}", "refs"), utf8Positions, true},
		{"Latin-1 counted in characters", paperCiting("caf\xe9 \\cite{moss}", "refs"), "{}", false},
		{"a code page with two bytes a character", paperCiting("\x82\xa0 \\cite{moss}", "refs"), "{}", true},
	} {
		t.Run(test.name, func(t *testing.T) {
			c := start(t, testenv.WriteFiles(t, map[string]string{"paper.tex": test.text}), test.capabilities)
			c.open("refs.bib", "bibtex", mossEntry)
			edit, err := c.renameAt("refs.bib", 0, 7, "fern")
			if test.refused && (err == nil || !strings.Contains(err.Error(), "paper.tex first")) || !test.refused && len(edit.Changes) != 2 {
				t.Errorf("got %+v, %v", edit, err)
			}
		})
	}
}

func TestAnOpenLatin1FileIsReportedAndSavedAsUTF8(t *testing.T) {
	testenv.TeXPath(t, "article.cls")
	const entry = "@misc{moss, author = {Odo Vélra}, title = {Moss}}\n"
	files := map[string]string{"paper.tex": paperCiting(`\cite{moss}`, "refs"), "refs.bib": strings.Replace(entry, "é", "\xe9", 1)}
	c := start(t, testenv.WriteFiles(t, files), fullCapabilities)
	c.open("refs.bib", "bibtex", entry)
	c.awaitCodes("refs.bib", "file-encoding")

	var actions []struct{ Command object }
	params := object{"textDocument": c.document("refs.bib"), "range": c.diagnostics("refs.bib")[0].Range, "context": object{"diagnostics": []any{}}}
	c.mustCall("textDocument/codeAction", params, &actions)
	c.mustCall("workspace/executeCommand", actions[0].Command, nil)
	if got := testenv.Read(t, c.path("refs.bib")); got != entry {
		t.Errorf("the file holds %q", got)
	}
	c.awaitCodes("refs.bib")
}

func TestARefusedActionSaysWhy(t *testing.T) {
	c := start(t, testenv.WriteFiles(t, map[string]string{"paper.tex": paperCiting("a\rb \\cite{twin}", "refs")}), fullCapabilities)
	c.open("refs.bib", "bibtex", twins)
	merge := c.actionAt("refs.bib", 1, "quickfix", "Merge")
	var command object
	c.must(json.Unmarshal(merge.Command, &command))
	if err := c.call("workspace/executeCommand", command, nil); merge.Edit != nil || err == nil || !strings.Contains(err.Error(), "paper.tex first") {
		t.Errorf("got %+v, %v", merge, err)
	}
}

func TestAFileThatIsOpenTwiceIsNotRenamedIn(t *testing.T) {
	c := start(t, testenv.WriteFiles(t, map[string]string{"refs.bib": mossEntry}), "{}")
	c.must(os.Symlink("refs.bib", c.path("link.bib")))
	c.open("refs.bib", "bibtex", mossEntry)
	c.open("link.bib", "bibtex", mossEntry)
	if _, err := c.renameAt("link.bib", 0, 7, "fern"); err == nil || !strings.Contains(err.Error(), "close one") {
		t.Errorf("got %v", err)
	}
}

func TestARenameReachesAPaperInALinkedFolder(t *testing.T) {
	c := start(t, t.TempDir(), "{}")
	elsewhere := testenv.WriteFiles(t, map[string]string{"paper.tex": paperCiting(`\cite{moss}`, "refs")})
	c.store("refs.bib", mossEntry)
	c.must(os.Symlink(c.path("refs.bib"), filepath.Join(elsewhere, "refs.bib")))
	for name, target := range map[string]string{"paper": elsewhere, "again": elsewhere, "loop": ".", "up": ".."} {
		c.must(os.Symlink(target, c.path(name)))
	}
	c.open("refs.bib", "bibtex", mossEntry)
	if edit, err := c.renameAt("refs.bib", 0, 7, "fern"); err != nil || len(edit.Changes) != 2 {
		t.Errorf("got %+v, %v", edit, err)
	}
}

func TestAViewIsNoPartOfAProject(t *testing.T) {
	paper := paperCiting(`\cite{moss}`, "refs")
	c := start(t, testenv.WriteFiles(t, map[string]string{"paper.tex": paper, "refs.bib": mossEntry}), "{}")
	c.open("refs.bib", "bibtex", mossEntry)
	for _, view := range []string{"git:/old/paper.tex", "fugitive:///old/.git//0/paper.tex"} {
		c.open(view, "latex", paper)
		if edit, err := c.renameAt("refs.bib", 0, 7, "fern"); err != nil || len(edit.Changes) != 2 {
			t.Errorf("beside %s: %+v, %v", view, edit, err)
		}
		if edit, err := c.renameAt(view, 1, 7, "fern"); err == nil {
			t.Errorf("in %s: %+v", view, edit)
		}
	}
}

func TestPercentSignsAndLatin1InAFoldersName(t *testing.T) {
	for _, folder := range []string{"caf\xe9", "caf%E9"} {
		c := start(t, t.TempDir(), "{}")
		if os.Mkdir(c.path(folder), 0o755) != nil {
			continue // macOS has no such names
		}
		c.store(folder+"/refs.bib", mossEntry)
		c.open(folder+"/paper.tex", "latex", paperCiting(`\cite{moss,none}`, "refs"))
		if got := codesOf(c.diagnostics(folder + "/paper.tex")); !slices.Equal(got, []string{"undefined-citation"}) {
			t.Errorf("%q: %v", folder, got)
		}
	}
}

func TestNoSymbolHasABlankName(t *testing.T) {
	c := start(t, t.TempDir(), "{}")
	for name, text := range map[string]string{"refs.bib": "@misc{a, \u00a0 = {x}}\n@string{\u00a0 = {x}}", "own.bst": "FUNCTION {\u00a0} {}"} {
		c.open(name, "", text)
		var symbols []struct{ Name string }
		c.mustCall("textDocument/documentSymbol", object{"textDocument": c.document(name)}, &symbols)
		if len(symbols) == 0 || slices.ContainsFunc(symbols, func(s struct{ Name string }) bool { return strings.TrimSpace(s.Name) == "" }) {
			t.Errorf("%s: %q", name, symbols)
		}
	}
}

func TestWatchingFollowsFoldersAndLinks(t *testing.T) {
	c := start(t, t.TempDir(), "{}")
	c.open("paper.tex", "latex", paperCiting(`\cite{moss}`, "bib/deep/refs"))
	missing := codesOf(c.diagnostics("paper.tex"))
	c.store("bib/deep/refs.bib", mossEntry)
	c.awaitCodes("paper.tex")
	c.must(os.Rename(c.path("bib"), c.path("old")))
	c.awaitCodes("paper.tex", missing...)
	c.store("bib/deep/refs.bib", "")
	c.awaitCodes("paper.tex", "undefined-citation")

	library := filepath.Join(testenv.WriteFiles(t, map[string]string{"library.bib": mossEntry}), "library.bib")
	c.must(os.RemoveAll(c.path("bib")))
	c.must(os.MkdirAll(c.path("bib/deep"), 0o755))
	c.must(os.Symlink(library, c.path("bib/deep/refs.bib")))
	c.awaitCodes("paper.tex")
	if !slices.ContainsFunc(c.server.disk.events.WatchList(), func(folder string) bool { return strings.HasSuffix(folder, filepath.Dir(library)) }) {
		t.Error("the link's target is not watched")
	}
	c.must(os.WriteFile(library, nil, 0o644))
	c.awaitCodes("paper.tex", "undefined-citation")
}

func TestTheHomeFolderAndSearchPathsArePolled(t *testing.T) {
	home := testenv.WriteFiles(t, map[string]string{"refs.bib": ""})
	t.Setenv("HOME", home)
	t.Setenv("BSTINPUTS", "~/styles//")
	c := start(t, home, "{}")
	c.open("paper.tex", "latex", `\documentclass{article}\cite{moss}\bibliographystyle{late}\bibliography{refs}`)
	if got := codesOf(c.diagnostics("paper.tex")); len(got) != 2 || len(c.server.disk.events.WatchList()) > 0 {
		t.Fatalf("found %v, and watches %v", got, c.server.disk.events.WatchList())
	}
	c.store("styles/new/late.bst", "ENTRY {} {} {} READ")
	c.awaitCodes("paper.tex", "undefined-citation")
	c.store("refs.bib", mossEntry)
	c.awaitCodes("paper.tex")
}
