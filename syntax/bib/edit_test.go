package bib_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"bibls/syntax"
	"bibls/syntax/bib"
)

const sample = `% a database
@string{bog = "Bog"}
@article{a,
  author = {Odo {V}elra},
  title = "Moss" # bog, % why
  year = 2031,
}
@comment{ @misc(b, note = {x@y}) }
@preamble{"\def\@x{}"}
`

var fragments = []string{"", "{", "}", `"`, "@", ",", "=", "#", "%", "(", ")", "\n", "\r\n", " ", "x", `\`, "é", "@misc{", "t = {", sample}

func checkAgainstFreshParse(t *testing.T, file *bib.File) {
	t.Helper()
	src := file.Text().String()
	fresh := bib.Parse(syntax.NewText(src), file.Dialect())
	if file.Len() != fresh.Len() {
		t.Fatalf("%d items, but a fresh parse has %d:\n%s", file.Len(), fresh.Len(), src)
	}
	var printed strings.Builder
	for i, item := range file.All() {
		if !reflect.DeepEqual(item, fresh.Item(i)) || file.Start(i) != printed.Len() || file.IndexAt(printed.Len()) != i {
			t.Fatalf("item %d is\n%+v\nbut a fresh parse has\n%+v", i, item, fresh.Item(i))
		}
		checkSpans(t, item)
		printed.WriteString(item.Text)
	}
	if printed.String() != src {
		t.Fatalf("the items do not print back to\n%s", src)
	}
	checkScan(t, fresh)
}

func checkScan(t *testing.T, file *bib.File) {
	t.Helper()
	count := 0
	for got := range bib.Scan(file.Text().String(), file.Dialect()) {
		if want := file.Item(count); !reflect.DeepEqual(got, want) {
			t.Fatalf("Scan gives\n%+v\nas item %d, but Parse gives\n%+v", got, count, want)
		}
		count++
	}
	if count != file.Len() {
		t.Fatalf("Scan gives %d items, but Parse gives %d", count, file.Len())
	}
}

func checkSpans(t *testing.T, item *bib.Item) {
	t.Helper()
	spans := append([]syntax.Span{item.Type, item.Body, item.Key}, item.Comments...)
	for _, field := range item.Fields {
		spans = append(spans, field.Span())
		for _, part := range field.Value {
			spans = append(spans, part.Content())
		}
	}
	if item.Err != nil {
		spans = append(spans, item.Err.Span)
		if item.Err.Repair != nil {
			spans = append(spans, item.Err.Repair.Span)
		}
	}
	if len(slices.Compact(slices.Clone(item.Comments))) != len(item.Comments) {
		t.Fatalf("%q has the comments %v", item.Text, item.Comments)
	}
	for _, span := range spans {
		if span.Start < 0 || span.Len() < 0 || span.End > len(item.Text) {
			t.Fatalf("span %v is outside %q", span, item.Text)
		}
	}
}

func TestEditsGiveTheSameTreeAsAFreshParse(t *testing.T) {
	for seed := range uint64(120) {
		random := rand.New(rand.NewPCG(seed, 0))
		copies := []int{0, 1, 3, 90}[seed%4]
		file := bib.Parse(syntax.NewText(strings.Repeat(sample, copies)), bib.Dialect(seed/4%2))
		for range 60 {
			start := random.IntN(file.Text().Len() + 1)
			size := []int{0, 0, 1, 1, 5, 200}[random.IntN(6)]
			old := file
			file = file.Edit(syntax.Edit{Span: syntax.Span{Start: start, End: start + size}, New: fragments[random.IntN(len(fragments))]})
			checkAgainstFreshParse(t, file)
			leading, trailing := file.Shared(old)
			if backLeading, backTrailing := old.Shared(file); leading != backLeading || trailing != backTrailing {
				t.Fatalf("the new file shares %d and %d items, but the old one %d and %d", leading, trailing, backLeading, backTrailing)
			}
		}
	}
}

func TestAnEditReplacesTheDamagedItemOnly(t *testing.T) {
	old := parse(strings.Repeat(sample, 500))
	at := 250*len(sample) + strings.Index(sample, "Odo")
	for _, typed := range []string{"x", "{", "{{"} {
		file := old.Edit(syntax.Edit{Span: syntax.Span{Start: at, End: at}, New: typed})
		if leading, trailing := file.Shared(old); leading != old.IndexAt(at) || old.Len()-leading-trailing > 2 {
			t.Errorf("typing %s keeps %d and %d of %d items", typed, leading, trailing, old.Len())
		}
	}
}

func FuzzEdit(f *testing.F) {
	f.Add(sample, 30, 2, "{", false)
	f.Add("@a(%c", 0, 0, "@string{%c\n", true)
	f.Add("@a(k b) ,", 0, 0, "", false)
	for _, test := range brokenItems {
		f.Add(test.src, 9, 0, `"`, true)
	}
	f.Fuzz(func(t *testing.T, src string, start, size int, typed string, biblatex bool) {
		dialect := bib.BibTeX
		if biblatex {
			dialect = bib.Biblatex
		}
		file := bib.Parse(syntax.NewText(src), dialect)
		checkAgainstFreshParse(t, file)
		checkAgainstFreshParse(t, file.Edit(syntax.Edit{Span: syntax.Span{Start: start, End: start + size}, New: typed}))
	})
}
