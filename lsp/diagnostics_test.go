package lsp

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/protocol"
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
	c.open("refs.bib", "bibtex", "@misc{a}\n@misc{b}\n")
	c.waitForDiagnostics()
	doc := c.server.documents.get(c.server.workspace.Snapshot().Buffers()[0].Path)
	for _, isLoading := range []bool{false, true} {
		doc.isLoading.Store(isLoading)
		at := protocol.Position{Line: 1}
		request := c.server.newCall(t.Context(), c.server.workspace.Snapshot())
		if _, err := request.queryRange(doc.uri, &protocol.Range{Start: at, End: at}); err != nil {
			t.Fatal(err)
		}
		if hasMoved := doc.focus.Load() > 0; hasMoved != isLoading {
			t.Errorf("loading: %t; the focus is at %d", isLoading, doc.focus.Load())
		}
	}
	c.eventually("the new place is checked", func() bool { return !doc.isLoading.Load() })
}
