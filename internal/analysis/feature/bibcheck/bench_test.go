package bibcheck_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"bibls/internal/analysis/check"
	"bibls/internal/analysis/ide"
	"bibls/internal/testenv"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// tugboat returns tugboat.bib with its entries repeated under new keys.
func tugboat(b *testing.B, copies int) string {
	text := testenv.TeXFile(b, "tugboat.bib")
	entries := text[strings.Index(text, "\n@Article{"):]
	key := regexp.MustCompile(`(?m)^(@\w+\{[^,=\n]+),`)
	for n := 1; n < copies; n++ {
		text += key.ReplaceAllString(entries, fmt.Sprintf("${1}-%d,", n))
	}
	return text
}

// BenchmarkFirstCheck leaves out the parse.
func BenchmarkFirstCheck(b *testing.B) {
	text := tugboat(b, 1)
	for _, run := range []struct {
		name, style string
		depth       ide.Depth
	}{{"table", "", ide.Quick}, {"plain/quick", "plain", ide.Quick}, {"plain/deep", "plain", ide.Deep}} {
		b.Run(run.name, func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				d := openBuffer(b, map[string]any{"style": run.style}, text)
				file := d.file(d.names[0])
				file.Bib(bib.BibTeX)
				d.Snapshot().Project(file).Database()
				b.StartTimer()
				check.File(b.Context(), d.Snapshot(), file, run.depth)
			}
		})
	}
}

// BenchmarkKeystroke types and deletes a letter after a piece of text, and includes the parse.
func BenchmarkKeystroke(b *testing.B) {
	for _, copies := range []int{1, 10} {
		text := tugboat(b, copies)
		d := openBuffer(b, nil, text)
		d.findings(ide.Deep)
		for _, where := range [][2]string{{"value", `bibdate =      "`}, {"title", `title =        "`}, {"key", "@Article{"}, {"string", `"TUGboat"}`}} {
			b.Run(fmt.Sprintf("x%d/%s", copies, where[0]), func(b *testing.B) {
				at := strings.LastIndex(text, where[1]) + len(strings.TrimSuffix(where[1], `"}`))
				edits := []syntax.Edit{{Span: syntax.Span{Start: at, End: at}, New: "x"}, {Span: syntax.Span{Start: at, End: at + 1}}}
				for n := 0; b.Loop(); n++ {
					file := d.file(d.names[0]).Edit(edits[n%2])
					d.Put(file)
					check.Shown(b.Context(), d.Snapshot(), file, ide.Quick, at)
				}
				d.findings(ide.Deep)
			})
		}
	}
}
