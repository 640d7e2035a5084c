package bibedit

import (
	"context"
	"fmt"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"

	"bibls/internal/analysis/ide"
	"bibls/internal/testenv"
)

// typed is put into the middle of tugboat.bib. Each feature is asked after one of its pieces.
const typed = `
@Article{Knu:typed,
  author =       "Donald Knu",
  title =        "A title, see \cite{knuth font 19}",
  journal =      j-T,
  publisher =    "Ad",
  crossref =     "",
  ack =          "TUG",
  year =         "1999",
}
`

func discarding[T any](feature ide.Feature[T]) func(context.Context, ide.Request) {
	return func(ctx context.Context, r ide.Request) { _, _ = feature(ctx, r) }
}

var benchmarks = []struct {
	name, after string // all of the file if after is empty
	ask         func(context.Context, ide.Request)
}{
	{"complete-type", "@Art", discarding(editor.Complete)},
	{"complete-own-key", "{Knu", discarding(editor.Complete)},
	{"complete-field", "  ack", discarding(editor.Complete)},
	{"complete-name", "Donald Knu", discarding(editor.Complete)},
	{"complete-string", "j-T", discarding(editor.Complete)},
	{"complete-publisher", `"Ad`, discarding(editor.Complete)},
	{"complete-crossref", `crossref =     "`, discarding(editor.Complete)},
	{"complete-citation", "font 19", discarding(editor.Complete)},
	{"hover-entry", "{Knu", discarding(editor.Hover)},
	{"hover-name", "Donald", discarding(editor.Hover)},
	{"highlight-key", "{Knu", func(ctx context.Context, r ide.Request) { _, _ = editor.Occurrences(ctx, r, true) }},
	{"highlight-string", "j-T", func(ctx context.Context, r ide.Request) { _, _ = editor.Occurrences(ctx, r, true) }},
	{"refactor-key", "{Knu", discarding(refactor)},
	{"refactor-value", `"TUG`, discarding(refactor)},
	{"refactor-all", "", discarding(refactor)},
	{"outline", "", discarding(outline)},
	{"folds", "", discarding(folds)},
	{"links", "", discarding(links)},
	{"tokens", "", discarding(tokens)},
}

// BenchmarkFeatures times each feature on tugboat.bib and on ten copies of it.
// An operation is a keystroke and the request. The keystroke is in the title or,
// where that is completed, in the key, after which the database is linked anew.
// The first request, which builds the indexes, is reported apart.
func BenchmarkFeatures(b *testing.B) {
	for _, times := range []int{1, 10} {
		text := strings.ToValidUTF8(testenv.TeXFile(b, "tugboat.bib"), "?")
		entries := text[strings.Index(text, "\n@Article{"):]
		for n := 1; n < times; n++ {
			text += regexp.MustCompile(`(?m)^(@Article\{.*),$`).ReplaceAllString(entries, fmt.Sprintf("${1}-%d,", n))
		}
		start := len(text)/2 + strings.Index(text[len(text)/2:], "\n@")
		text = text[:start] + typed + text[start:]
		for _, bench := range benchmarks {
			b.Run(fmt.Sprintf("size=%d/%s", times, bench.name), func(b *testing.B) {
				buf := openBuffer(b.TempDir(), text, map[string]any{"style": "plain"})
				ask := func() {
					if bench.after == "" {
						bench.ask(b.Context(), buf.whole())
					} else {
						bench.ask(b.Context(), buf.at(start+strings.Index(typed, bench.after)+len(bench.after)))
					}
				}
				viewOf(buf.whole()).db()
				viewOf(buf.whole()).schema() // both are there once diagnostics have run
				heap, began := liveHeap(), time.Now()
				ask()
				first, kept := time.Since(began), liveHeap()-heap
				at := start + strings.Index(typed, "A title")
				if strings.HasSuffix(bench.name, "own-key") {
					at = start + strings.Index(typed, "typed")
				}
				for n := 0; b.Loop(); n++ {
					buf.edit(at, at+1, "ab"[n%2:][:1])
					ask()
				}
				b.ReportMetric(first.Seconds()*1000, "first-ms")
				b.ReportMetric(kept/(1<<20), "index-MiB")
			})
		}
	}
}

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}
