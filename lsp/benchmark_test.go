package lsp

import (
	"encoding/json"
	"fmt"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"bibls/internal/testenv"
	"bibls/syntax"
)

// tugboat returns tugboat.bib with its entries repeated under new keys.
func tugboat(b *testing.B, times int) string {
	text := strings.ToValidUTF8(testenv.TeXFile(b, "tugboat.bib"), "?")
	entries, head := text[strings.Index(text, "\n@Article{"):], regexp.MustCompile(`(?m)^(@\w+\{[^,=\n]+),`)
	for n := range times - 1 {
		text += head.ReplaceAllString(entries, fmt.Sprintf("${1}-%d,", n))
	}
	return text
}

// A typist waits for the first diagnostics of each version, as an editor would.
type typist struct {
	*client
	versions chan int32
}

func newTypist(b *testing.B, settings string) *typist {
	t := &typist{start(b, testenv.WriteFiles(b, map[string]string{"bibls.toml": settings}), fullCapabilities), make(chan int32, 1024)}
	t.onPublish = func(p publication) {
		if p.Version != nil {
			t.versions <- *p.Version
		}
	}
	return t
}

func (t *typist) await() {
	for <-t.versions != t.buffers["big.bib"].Version {
	}
}

// after returns the empty range behind the first piece of text that starts from offset on.
func (t *typist) after(piece string, offset int) protocol.Range {
	file := t.buffers["big.bib"]
	at := offset + strings.Index(file.Text.String()[offset:], piece) + len(piece)
	return t.server.mapperOf(file).rangeOf(syntax.Span{Start: at, End: at})
}

// toggle types and deletes a text in turn, and does something after each keystroke.
func (t *typist) toggle(b *testing.B, at protocol.Range, text string, then func()) {
	typedRange := at
	typedRange.End.Character += uint32(len(text))
	isTyped := false
	for b.Loop() {
		if isTyped = !isTyped; isTyped {
			t.edit("big.bib", at, text)
		} else {
			t.edit("big.bib", typedRange, "")
		}
		then()
	}
	if isTyped {
		t.edit("big.bib", typedRange, "")
	}
	t.waitForDiagnostics()
}

// BenchmarkEditing times the way from an editor's message to the server's answer, through the real protocol.
func BenchmarkEditing(b *testing.B) {
	for _, times := range []int{1, 10} {
		for _, style := range []string{"", "plain"} {
			b.Run(fmt.Sprintf("size=%d/style=%s", times, style), func(b *testing.B) {
				benchmarkEditing(b, tugboat(b, times), fmt.Sprintf("style = %q", style))
			})
		}
	}
}

func benchmarkEditing(b *testing.B, text, settings string) {
	b.Run("open", func(b *testing.B) {
		for b.Loop() {
			t := newTypist(b, settings)
			t.open("big.bib", "bibtex", text)
			t.await()
			t.close("big.bib")
			t.mustCall("shutdown", nil, nil)
		}
	})
	t := newTypist(b, settings)
	t.open("big.bib", "bibtex", text)
	t.waitForDiagnostics()
	middle := len(text) / 2
	journal, key, title := t.after("j-TUGboat", middle), t.after("@Article{", middle), t.after(`title =        "`, middle)
	request := func(method string, params object) func() {
		params["textDocument"] = t.document("big.bib")
		return func() { t.mustCall(method, params, new(json.RawMessage)) }
	}
	screen := protocol.Range{Start: title.Start, End: protocol.Position{Line: title.Start.Line + 60}}
	argument := object{"uri": t.uri("big.bib"), "scope": "cursor", "position": title.Start, "provenance": true}
	preview := object{"command": "bibls.preview", "arguments": []object{argument}}
	for _, bench := range []struct {
		name  string
		at    protocol.Range
		typed string
		then  func()
	}{
		{"value", journal, "x", t.await},
		{"key", key, "x", t.await},
		{"string", t.after(`= "TUGboat`, 0), "x", t.await},
		{"brace", t.after(`= "`, strings.Index(text, "\n@Article{")), "{{", t.await},
		{"completion", title, "x", request("textDocument/completion", object{"position": journal.Start})},
		{"hover", title, "x", request("textDocument/hover", object{"position": key.Start})},
		{"tokens-screen", title, "x", request("textDocument/semanticTokens/range", object{"range": screen})},
		{"tokens-all", title, "x", request("textDocument/semanticTokens/full", object{})},
		{"preview", title, "x", request("workspace/executeCommand", preview)},
	} {
		b.Run(bench.name, func(b *testing.B) {
			bench.then = withDrain(t, bench.then)
			t.toggle(b, bench.at, bench.typed, bench.then)
		})
	}
}

// withDrain keeps versions that nobody awaits from filling the channel.
func withDrain(t *typist, then func()) func() {
	return func() {
		then()
		for len(t.versions) > 0 {
			<-t.versions
		}
	}
}

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the second empties the pools
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// BenchmarkLongUse reports the live heap, the client's included, at the start and
// after each of two rounds of 100,000 edits and 1,000 opens and closes.
func BenchmarkLongUse(b *testing.B) {
	text := tugboat(b, 1)
	for b.Loop() {
		c := start(b, b.TempDir(), fullCapabilities)
		c.open("big.bib", "bibtex", text)
		c.waitForDiagnostics()
		b.ReportMetric(liveHeap()/(1<<20), "MiB-0")
		for round := 1; round <= 2; round++ {
			useAtLength(c, round)
			b.ReportMetric(liveHeap()/(1<<20), fmt.Sprintf("MiB-%d", round))
		}
	}
}

func useAtLength(c *client, round int) {
	lines := c.buffers["big.bib"].Text.LineCount()
	for n := range 50_000 {
		line := uint32((n + round) * 7919 % lines)
		c.edit("big.bib", columns(line, 0, 0), "x")
		c.edit("big.bib", columns(line, 0, 1), "")
		if n%50 == 0 {
			name := fmt.Sprintf("file%d-%d.bib", round, n)
			c.open(name, "bibtex", randomProject["refs.bib"])
			c.waitForDiagnostics()
			c.close(name)
		}
	}
	c.waitForDiagnostics()
	clear(c.published)
}
