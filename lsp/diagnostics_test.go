package lsp

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestTheTopOfALargeDatabaseIsPublishedFirst(t *testing.T) {
	const faulty = "@misc{%s, author = nobody, title = {%[1]s}}\n"
	var text strings.Builder
	fmt.Fprintf(&text, faulty, "first")
	for n := 0; text.Len() < largeDatabase; n++ {
		fmt.Fprintf(&text, "@misc{k%d, author = {Odo Velra}, note = {%s}}\n", n, strings.Repeat("moss ", 50))
	}
	fmt.Fprintf(&text, faulty, "last")

	c := start(t, t.TempDir(), fullCapabilities)
	var counts []int
	c.mu.Lock()
	c.progress = nil
	c.onPublish = func(p publication) { counts = append(counts, len(p.Diagnostics)) }
	c.mu.Unlock()
	c.open("large.bib", "bibtex", text.String())
	c.waitForDiagnostics()
	c.eventually("the progress has ended", func() bool {
		c.mu.Lock()
		defer c.mu.Unlock()
		return slices.Contains(c.progress, "end")
	})

	c.mu.Lock()
	defer c.mu.Unlock()
	if !slices.Equal(counts, []int{1, 2}) {
		t.Errorf("the publications have %v findings, want the first entry's and then both", counts)
	}
}

func TestARequestShowsWhereToCheckWhileADatabaseLoads(t *testing.T) {
	c := start(t, t.TempDir(), fullCapabilities)
	c.open("refs.bib", "bibtex", strings.Repeat("% A line.\n", 1000))
	c.waitForDiagnostics()
	doc := c.server.documents.get(c.server.workspace.Snapshot().Buffers()[0].Path)
	doc.isLoading.Store(true)
	for _, move := range []struct{ line, focus int64 }{{1, 0}, {900, 9000}} { // a small move does not count
		position := object{"line": move.line, "character": 0}
		c.mustCall("textDocument/hover", object{"textDocument": c.document("refs.bib"), "position": position}, nil)
		if focus := doc.focus.Load(); focus != move.focus {
			t.Errorf("after a request at %v the focus is at %d", position, focus)
		}
	}
	c.eventually("the new place is checked", func() bool { return !doc.isLoading.Load() })
}
