package database_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/syntax"
	"bibls/syntax/bib"
)

func link(dialect bib.Dialect, texts ...string) *database.Database {
	var files []*source.File
	for i, text := range texts {
		files = append(files, source.New(fmt.Sprint(i), source.Bib, text))
	}
	return database.Link(files, dialect, map[string]string{"jan": "January"}, nil)
}

func TestStringsHoldFromTheirDefinitionOn(t *testing.T) {
	d := link(bib.BibTeX,
		"@misc{a, t = s # jan} @string{s = { one\n }} @misc{b, t = S # { } # jan # 1}",
		`@string{s = s # "two"} @string{jan = "Jan."} @misc{c, t = s # jan}`)
	for key, want := range map[string]string{"a": "January", "b": "one January1", "c": "one twoJan."} {
		entry, _ := d.Entry(key)
		if got, _ := d.Field(entry, "T"); got != want {
			t.Errorf("%s has %q, want %q", key, got, want)
		}
	}
}

func TestOnlyBibTeXIgnoresTheCaseOfKeys(t *testing.T) {
	for dialect, want := range map[bib.Dialect]string{bib.BibTeX: "Key", bib.Biblatex: "key"} {
		d := link(dialect, "@misc{child, crossref = { key }} @misc{Key}", "@misc{key}")
		child, _ := d.Entry("child")
		if parent, ok := d.Parent(child); !ok || parent.Key() != want {
			t.Errorf("%s: the parent is not %s", dialect, want)
		}
	}
}

func TestAStringThatDoublesFortyTimesIsCutShort(t *testing.T) {
	d := link(bib.BibTeX, `@string{s = "ab"}`+strings.Repeat("@string{s = s # s}", 40)+"@misc{a, t = s}")
	entry, _ := d.Entry("a")
	if value, tooLong := d.Expand(entry, entry.Item().Field("t")); !tooLong || len(value) > database.MaxExpansion {
		t.Errorf("%d bytes, too long: %t", len(value), tooLong)
	}
}

func TestEditedSince(t *testing.T) {
	const text = "@string{s = {x}}\n@misc{a, t = {y}}\n@misc{b, t = s}\n"
	for _, test := range []struct{ old, typed, edited, value string }{
		{"y", "z", "a", "x"},
		{"x", "z", "all", "z"},
		{"a,", "c,", "all", "x"},
		{"@misc{a", "@misc{n}@misc{a", "all", "x"},
	} {
		file := source.New("f", source.Bib, text)
		old := database.Link([]*source.File{file}, bib.BibTeX, nil, nil)
		file = file.Edit(syntax.Edit{Span: syntax.Span{End: len(test.old)}.Shift(strings.Index(text, test.old)), New: test.typed})
		d := database.Link([]*source.File{file}, bib.BibTeX, nil, old)
		edited := "all"
		if refs, ok := d.EditedSince(old); ok && len(refs) == 1 {
			edited = refs[0].Key()
		}
		entry, _ := d.Entry("b")
		if value, _ := d.Field(entry, "t"); edited != test.edited || value != test.value {
			t.Errorf("typing %s: %s edited, and the value is %s", test.typed, edited, value)
		}
	}
}

func TestAnEditExpandsOnlyTheStringsThatDependOnIt(t *testing.T) {
	const text = "%\n@string{a = {A}} @string{b = a # {B}} @string{c = {C}} @string{d = b # c} @string{e = c}"
	file := source.New("f", source.Bib, text)
	old := database.Link([]*source.File{file}, bib.BibTeX, nil, nil)
	for before, want := range map[string][]string{"A}": {"a", "b", "d"}, "B}": {"b", "d"}, "C}": {"c", "d", "e"}, "%": nil} {
		at := strings.Index(text, before)
		edit := syntax.Edit{Span: syntax.Span{Start: at, End: at}, New: "x"}
		if want == nil {
			edit.New = "@misc{moves}"
		}
		d := database.Link([]*source.File{file.Edit(edit)}, bib.BibTeX, nil, old)
		if got := slices.Sorted(maps.Keys(d.ChangedStrings(old))); !slices.Equal(got, want) {
			t.Errorf("typing before %s expands %v, want %v", before, got, want)
		}
	}
}

func TestLinkingAfterEditsEqualsLinkingAfresh(t *testing.T) {
	lines := []string{
		"@misc{a, t = s}\n", "@misc{A}\n", "@misc{b, t = s # u}\n", "@string{s = {x}}\n", "@string{u = s # {y}}\n", "@preamble{s}\n", "%\n",
		"@misc{c, ids = u}\n", "@misc{d, ids = {x, aa}}\n",
	}
	aliases := []string{"x", "ax", "xa", "xy", "axy", "xay", "xya", "y", "aa"}
	owner := func(d *database.Database, alias string) string {
		if ref, ok := d.Resolve(alias); ok {
			return ref.Key()
		}
		return ""
	}
	describe := func(d *database.Database) (facts []string) {
		for _, key := range []string{"a", "b", "aa"} {
			for ref := range d.EntriesInAnyCase(key) {
				value, _ := d.Field(ref, "t")
				facts = append(facts, fmt.Sprint(key, ref.Index, value))
			}
		}
		for _, alias := range aliases {
			ref, _ := d.Resolve(alias)
			facts = append(facts, fmt.Sprint(alias, ref.Index))
		}
		for def := range d.Strings() {
			facts = append(facts, fmt.Sprint(def.Name, def.Ref.Index, def.Value))
		}
		for _, ref := range d.Preambles() {
			facts = append(facts, fmt.Sprint(ref.Index))
		}
		return facts
	}
	random := rand.New(rand.NewPCG(1, 2))
	for i, size := range []int{1, 30, 1, 30} {
		dialect := []bib.Dialect{bib.BibTeX, bib.Biblatex}[i/2]
		file := source.New("f", source.Bib, strings.Repeat(strings.Join(lines, ""), size))
		d := database.Link([]*source.File{file}, dialect, nil, nil)
		for range 500 {
			line := file.Text.Line(random.IntN(file.Text.LineCount()))
			edit := syntax.Edit{Span: syntax.Span{Start: line.Start, End: line.Start}, New: lines[random.IntN(len(lines))]}
			switch at := line.Start + random.IntN(line.Len()+1); random.IntN(4) {
			case 0:
				edit = syntax.Edit{Span: syntax.Span{Start: line.Start, End: line.End + 1}}
			case 1:
				edit = syntax.Edit{Span: syntax.Span{Start: at, End: at}, New: "a"}
			}
			file = file.Edit(edit)
			old := d
			d = database.Link([]*source.File{file}, dialect, nil, old)
			for _, alias := range aliases {
				if alias != "aa" && owner(d, alias) != owner(old, alias) && !slices.Contains(d.ChangedAliases(old), alias) {
					t.Fatalf("the change of %s is not reported on\n%s", alias, file.Text)
				}
			}
			if got, want := describe(d), describe(link(dialect, file.Text.String())); !slices.Equal(got, want) {
				t.Fatalf("on\n%s\ngot  %v\nwant %v", file.Text, got, want)
			}
		}
	}
}
