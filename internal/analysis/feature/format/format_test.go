package format

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/pelletier/go-toml/v2"
	"github.com/rogpeppe/go-internal/txtar"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/bibfmt"
	"bibls/internal/testenv"
	"bibls/syntax"
	"bibls/syntax/bib"
)

var update = flag.Bool("update", false, "rewrite the expected output in testdata")

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func newFile(name, text string) *source.File { return source.New(name, source.KindOf(name), text) }

func format(t failer, f formatter, name, text string) string {
	t.Helper()
	_, formatted, err := f.edits(newFile(name, text), syntax.Span{End: len(text)})
	if err != nil {
		t.Fatalf("%v", err)
	}
	return formatted
}

// formatStably also checks that a second run changes nothing.
func formatStably(t failer, f formatter, name, text string) string {
	t.Helper()
	once := format(t, f, name, text)
	if twice := format(t, f, name, once); twice != once {
		t.Fatalf("%s changes on a second run:\n%s", name, cmp.Diff(once, twice))
	}
	return once
}

// TestLayout runs the archives in testdata. The comment holds options, and each
// input is followed by its expected output.
func TestLayout(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.txtar")
	if len(paths) == 0 {
		t.Fatal("there are no archives in testdata")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			archive := txtar.Parse([]byte(testenv.Read(t, path)))
			f := formatter{options: bibfmt.Defaults()}
			if err := toml.Unmarshal(archive.Comment, &f.options); err != nil {
				t.Fatal(err)
			}
			for i := 0; i < len(archive.Files); i += 2 {
				input, want := archive.Files[i], &archive.Files[i+1]
				f.dialect = map[bool]bib.Dialect{true: bib.Biblatex}[strings.HasPrefix(input.Name, "biblatex")]
				if *update {
					want.Data = []byte(format(t, f, input.Name, string(input.Data)))
				}
				for _, end := range []string{"\n", "\r\n", "\r"} {
					got := formatStably(t, f, input.Name, strings.ReplaceAll(string(input.Data), "\n", end))
					if diff := cmp.Diff(strings.ReplaceAll(string(want.Data), "\n", end), got); diff != "" {
						t.Fatalf("%s with line end %q:\n%s", input.Name, end, diff)
					}
				}
			}
			if *update {
				if err := os.WriteFile(path, txtar.Format(archive), 0o644); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}

func TestRangeGetsMinimalEdits(t *testing.T) {
	const text = "@misc{z,a=1}\n@Misc{k,\n  title={Two  words}\n}\n@misc{a,b=2}\n"
	f := formatter{options: bibfmt.Defaults()}
	f.options.Sort = []string{"key"}
	start := strings.Index(text, "@Misc")
	edits, err := f.minimalEdits(newFile("a.bib", text), syntax.Span{Start: start, End: start + 12})
	var got []string
	for _, edit := range edits {
		got = append(got, text[edit.Span.Start:edit.Span.End]+"→"+edit.New)
	}
	if diff := cmp.Diff([]string{"@Misc→@misc", "→ ", "→ ", "→,"}, got); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
}

func TestVerifyCatchesChangesOfMeaning(t *testing.T) {
	const (
		database = "@string{s = {S }}\n% note\n@misc{k, a = s # {{x} y}, m = jan, a = 2}\n@misc{K,}\n@misc{broken,  a}\n"
		style    = "% note\nFUNCTION {f} { \"a  b\" { #1 } #2 }\n"
	)
	for _, test := range []struct{ name, text, old, new string }{
		{"a.bib", database, "{{x} y}", "{x y}"},
		{"a.bib", database, "{S }", "{S}"},
		{"a.bib", database, "jan", "{jan}"},
		{"a.bib", database, "% note", ""},
		{"a.bib", database, "% note", "% note @misc{more,}"},
		{"a.bib", database, "{k,", "{K,"},
		{"a.bib", database, ",  a}", ", a}"},
		{"a.bib", database, "a = s # {{x} y}, m = jan, a = 2", "a = 2, a = s # {{x} y}, m = jan"},
		{"a.bib", "@string{s=1}@misc{k,a=s}", "@string{s=1}@misc{k,a=s}", "@misc{k,a=s}@string{s=1}"},
		{"a.bib", "@misc{k,a=1}@misc{k,a=2}", "1}@misc{k,a=2", "2}@misc{k,a=1"},
		{"a.bst", style, "a  b", "a b"},
		{"a.bst", style, "} #2", "#2 }"},
		{"a.bst", style, "% note", ""},
	} {
		changed := strings.Replace(test.text, test.old, test.new, 1)
		if (formatter{}).verify(newFile(test.name, test.text), changed, nil) == nil {
			t.Errorf("%q in place of %q passes", test.new, test.old)
		}
	}
}

// Large files are laid out and verified in batches.
func TestEveryItemOfALargeFileIsLaidOutAndVerified(t *testing.T) {
	const count = 600
	f := formatter{options: bibfmt.Defaults()}
	const item = "@string{s = {a b}}\n"
	want := strings.Repeat(item, count)
	if got := format(t, f, "a.bib", strings.Repeat("@STRING{s={a b}}", count)+"\n"); got != want {
		t.Error(cmp.Diff(want, got))
	}
	file := newFile("a.bib", want)
	for _, n := range []int{0, 31, 32, 33, 63, 64, 255, 256, count - 1} {
		start := n * len(item)
		for _, wrong := range []string{"@string{s = {ab}}\n", "@string{s = {a b }}\n", "", "@string{s = {a b}\n", item + item, "x" + item} {
			changed := want[:start] + wrong + want[start+len(item):]
			for _, edits := range [][]syntax.Edit{
				nil,
				{{Span: syntax.Span{Start: start, End: start + len(item)}, New: wrong}},
				{{Span: syntax.Span{Start: start, End: start}, New: wrong[min(len(item), len(wrong)):]}},
				{{Span: syntax.Span{End: len(want)}, New: changed}},
			} {
				if f.verify(file, changed, edits) == nil {
					t.Errorf("%q as item %d passes with %d edits", wrong, n, len(edits))
				}
				if err := f.verify(file, want, edits); err != nil {
					t.Errorf("edits that do not fit the text make it fail: %v", err)
				}
			}
		}
	}
}

// A file that was sorted once must stay sorted, so this order may never change.
func TestLettersBeyondASCIIKeepTheirOrder(t *testing.T) {
	titles := []string{"Æb", "Af", "Đa", "Éa", "ıa", "Ła", "Œa", "Øf", "ßa", "St", "Zz", "Ða", "Þa", "ȷa"}
	for i, title := range titles[1:] {
		if collate("title", titles[i]) >= collate("title", title) {
			t.Errorf("%s does not sort before %s", titles[i], title)
		}
	}
}

func TestBibTeXSeesNoDifference(t *testing.T) {
	f := formatter{options: bibfmt.Options{
		Tabs: true, Align: bibfmt.Values, Types: bibfmt.Upper, Fields: bibfmt.Upper, Delimiters: bibfmt.Quotes,
		Order: []string{"year", "title"}, Width: 40, Sort: []string{"-year", "author"},
	}}
	for styleName, databaseName := range map[string]string{"plainnat.bst": "xampl.bib", "alpha.bst": "texbook1.bib"} {
		style, database := testenv.TeXFile(t, styleName), testenv.TeXFile(t, databaseName)
		var keys []string // cited one by one, so that the order of the file does not count
		for _, item := range newFile("a.bib", database).Bib(bib.BibTeX).All() {
			if item.Kind == bib.Entry {
				keys = append(keys, item.Slice(item.Key))
			}
		}
		want := testenv.BibTeX(t, style, database, keys...)
		got := testenv.BibTeX(t, formatStably(t, f, styleName, style), formatStably(t, f, databaseName, database), keys...)
		if got.BBL != want.BBL || got.BBL == "" {
			t.Errorf("%s under %s:\n%s", databaseName, styleName, cmp.Diff(want.BBL, got.BBL))
		}
	}
}

func TestInstalledFilesAreStable(t *testing.T) {
	f := formatter{options: bibfmt.Defaults()}
	paths := append(testenv.Installed(t, "bib"), testenv.Installed(t, "bst")...)
	for _, path := range paths {
		formatStably(t, f, path, testenv.Read(t, path))
	}
	testenv.ComparedAtLeast(t, len(paths), 100)
}
