package bibedit

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/embedded"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/source"
	"bibls/internal/testenv"
	"bibls/syntax/bib"
)

// indexed returns the answers that come from indexes. The text ends in probes.
func indexed(t *testing.T, b *buffer) (answers []any) {
	text := b.file.Text.String()
	for _, probe := range []string{"author = {", "journal = ", "crossref = {", "@book{wet"} {
		r := b.at(strings.LastIndex(text, probe) + len(probe))
		list, _ := editor.Complete(t.Context(), r)
		found, _ := editor.Occurrences(t.Context(), r, false)
		answers = append(answers, list)
		for _, occurrence := range found {
			answers = append(answers, occurrence.Location.Span)
		}
	}
	outline, _ := editor.Outline(t.Context(), b.whole())
	return append(answers, outline, editor.Search(t.Context(), b.whole(), "fen", 50), editor.Search(t.Context(), b.whole(), "x", 50))
}

func TestIndexesFollowEdits(t *testing.T) {
	const (
		head = "@string{ida = {Ida Fen}}\n@string{up = {wet}}\n@misc{a, author = ida, crossref = up}\n@misc{b, crossref = {a}, journal = {Bog}}\n" +
			"@xdata{x, author = {Al Fen}, ids = {y}}\n@misc{e, xdata = {y}, note = see}\n@misc{f, crossref = {e}}\n"
		probes = "\n@misc{g, xref = late}\n@book{wet, author = {}, journal = , crossref = {}}\n"
	)
	pieces := []string{"", "", "x", " ", "}", "{", "\n@misc{c, author = {Bo Fen and X}, xref = {wet}}\n", "\n@string{ida = {X}}\n", "\n@misc{d, title = ida}\n", "\n@string{see = {\\cite{wet}}} @string{late = {wet}}\n"}
	dir := t.TempDir()
	for seed := range uint64(40) {
		random, settings := rand.New(rand.NewPCG(seed, 0)), dialects[seed%2]
		b := openBuffer(dir, head+probes, settings)
		for range 12 {
			size := b.file.Text.Len() - len(probes)
			start := random.IntN(size + 1)
			b.edit(start, min(start+random.IntN(3), size), pieces[random.IntN(len(pieces))])
			if random.IntN(3) == 0 {
				continue
			}
			text := b.file.Text.String()
			if diff := cmp.Diff(indexed(t, openBuffer(dir, text, settings)), indexed(t, b)); diff != "" {
				t.Fatalf("seed %d, in %q (-fresh +edited):\n%s", seed, text, diff)
			}
		}
	}
}

// meaning returns every field of every entry as it prints.
func meaning(b *buffer) (fields []string) {
	db := b.workspace.Snapshot().Project(b.file).Database()
	for ref, item := range db.All() {
		for i := range item.Fields {
			if item.Kind != bib.String {
				fields = append(fields, fmt.Sprint(item.Err != nil, render.Plain(db.Value(ref, &item.Fields[i]))))
			}
		}
	}
	return fields
}

// rewrites returns the text after each refactoring, and after renaming each string, by title.
func rewrites(t *testing.T, b *buffer) map[string]string {
	texts := map[string]string{}
	tree := b.file.Bib(b.workspace.Snapshot().Project(b.file).Dialect)
	note := func(title string, changes []source.Change) {
		if len(changes) > 0 {
			texts[changes[0].Apply()] = title
		}
	}
	for i, item := range tree.All() {
		for _, field := range item.Fields {
			for _, part := range field.Value {
				r := b.at(tree.Start(i) + part.Span.Start)
				offers, _ := editor.Refactor(t.Context(), r)
				for _, offer := range offers {
					if offer.Kind != ide.ToggleComment {
						note(offer.Title, offer.Changes)
					}
				}
				if part.Kind == bib.Macro {
					changes, _ := editor.Rename(t.Context(), r, "fresh")
					note("Rename "+item.Slice(part.Span), changes)
				}
			}
		}
	}
	return texts
}

func TestRewritesKeepEveryValue(t *testing.T) {
	const redefined = `@string{a = " A "} @string{b = a # jan # 1} @misc{k, note = b # a, title = { A }}
		@string{a = "Z\o"} @misc{l, note = "x" # b, title = " A
		", series = {Z\o}, author = "M{\"u}ller and Çelik"} @misc{m, series = "Z\o", note = a}`
	dir := t.TempDir()
	for _, text := range []string{redefined, embedded.Sample, strings.ReplaceAll(redefined, "\n", "\r\n")} {
		b := openBuffer(dir, text, dialects[0])
		all := rewrites(t, b)
		if len(all) < 5 {
			t.Errorf("only %d rewrites of %q", len(all), text)
		}
		for after, title := range all {
			if diff := cmp.Diff(meaning(b), meaning(openBuffer(dir, after, dialects[0]))); diff != "" {
				t.Errorf("%s changes values:\n%s", title, diff)
			}
		}
	}
}

func TestBibTeXPrintsTheSameAfterRewrites(t *testing.T) {
	text, style := testenv.TeXFile(t, "xampl.bib"), testenv.TeXFile(t, "plain.bst")
	want := testenv.BibTeX(t, style, text, "*").BBL
	checked := 0
	for after, title := range rewrites(t, openBuffer(t.TempDir(), text, dialects[0])) {
		if strings.HasPrefix(title, "Convert") {
			continue // another spelling of an accent is other output by design
		}
		checked++
		if testenv.BibTeX(t, style, after, "*").BBL != want {
			t.Errorf("%s changes BibTeX's output", title)
		}
	}
	testenv.ComparedAtLeast(t, checked, 20)
}

func TestTogglingTwiceRestores(t *testing.T) {
	toggle := func(b *buffer, at int) {
		offers, _ := editor.Refactor(t.Context(), b.at(at))
		i := slices.IndexFunc(offers, func(offer ide.Refactoring) bool { return offer.Kind == ide.ToggleComment })
		b.edit(0, b.file.Text.Len(), offers[i].Changes[0].Apply())
	}
	for _, text := range []string{
		"@misc{k,\n  note = {a@b (at) (at( (at()) (at@},\n\n  year = 1\n}\n@misc{l, OPTIONS = 1}\n",
		"@misc(k,\r\n  note = {x}\r\n)\r\n", "@string{a = 1} @string{b = 2}", "Some words\n",
	} {
		for line := range source.New("", source.Bib, text).Text.LineCount() {
			b := openBuffer(t.TempDir(), text, dialects[0])
			toggle(b, b.file.Text.Line(line).Start)
			once := b.file.Text.String()
			toggle(b, b.file.Text.Line(line).Start)
			if twice := b.file.Text.String(); once == text || twice != text {
				t.Errorf("line %d of %q becomes %q, and then %q", line, text, once, twice)
			}
		}
	}
}

func TestLongListsAreCut(t *testing.T) {
	var text strings.Builder
	for n := range 1000 {
		fmt.Fprintf(&text, "@string{s%d = {}} @misc{k%[1]d, author = {Name%[1]d}}\n", n)
	}
	for probe, first := range map[string]string{
		"author = {": "Name0", "author = {name999": "Name999", "note = ": "s0", "note = s999": "s999", "crossref = {": "k0", "crossref = {name999": "k999",
	} {
		b := openBuffer(t.TempDir(), text.String()+"@misc{last, "+probe, dialects[0])
		list, _ := editor.Complete(t.Context(), b.at(b.file.Text.Len()))
		if !list.Incomplete || len(list.Items) == 0 || len(list.Items) > 100 || list.Items[0].Label != first {
			t.Errorf("%s: %d items, incomplete %t, want %s first", probe, len(list.Items), list.Incomplete, first)
		}
	}
}
