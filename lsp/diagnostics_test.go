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
		fmt.Fprintf(&text, "@misc{k%d, author = {Odo Velra}, note = {%s}}\n", n, strings.Repeat("moss ", 200))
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
