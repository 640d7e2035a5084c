package citeedit

import (
	"path/filepath"
	"testing"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/testenv"
	"bibls/syntax"
)

func TestEveryFeatureAtEveryOffset(t *testing.T) {
	dir := testenv.WriteFiles(t, map[string]string{"refs.bib": "@misc{a, title = {A}} @misc{b, crossref = {a}"})
	const head = `\documentclass{article}\bibliography{refs}`
	const body = "\\cite{a,%c\n b ,,*,*[x]a}\\cites[a]{a}{\"b\"}\\cite{a\nb}\\begin{bibunit}\\cite{\\x,\n\n\\defcitealias{a}{A}\\cite{,"
	ctx, offered := t.Context(), 0
	for size := range len(body) + 1 {
		w, file := workspace.New(workspace.Options{}), source.New(filepath.Join(dir, "main.tex"), source.TeX, head+body[:size])
		w.Put(file)
		for at := len(head); at <= file.Text.Len(); at++ {
			r := ide.Request{Snapshot: w.Snapshot(), File: file, Span: syntax.Span{Start: at, End: at}}
			list, _ := Editor.Complete(ctx, r)
			for _, item := range list.Items {
				offered++
				if !item.Replace.Touches(at) || file.Text.LineAt(item.Replace.Start) != file.Text.LineAt(item.Replace.End) {
					t.Fatalf("at %d in %q: a completion replaces %v", at, file.Text.String(), item.Replace)
				}
			}
			hover, _ := Editor.Hover(ctx, r)
			places, _ := Editor.Definition(ctx, r)
			found, _ := Editor.Occurrences(ctx, r, false)
			name, _ := Editor.PrepareRename(ctx, r)
			changes, _ := Editor.Rename(ctx, r, "fresh")
			if known := len(places) > 0; known != (hover != nil) || known != (name != nil) || known != (changes != nil) || known && len(found) == 0 {
				t.Fatalf("at %d in %q, the features disagree on whether there is a key", at, file.Text.String())
			}
		}
	}
	if offered == 0 {
		t.Error("nothing was ever offered")
	}
}
