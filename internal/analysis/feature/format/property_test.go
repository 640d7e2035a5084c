package format

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/bibfmt"
	"bibls/syntax"
	"bibls/syntax/bib"
)

func init() {
	_ = flag.Set("rapid.seed", "1") // the command line overrides these
	_ = flag.Set("rapid.checks", "1500")
	_ = flag.Set("rapid.nofailfile", "true")
}

func pick(t *rapid.T, choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "") }

func several(t *rapid.T, least, most int, separator string, draw func() string) string {
	parts := make([]string, rapid.IntRange(least, most).Draw(t, ""))
	for i := range parts {
		parts[i] = draw()
	}
	return strings.Join(parts, separator)
}

func drawFormatter(t *rapid.T) formatter {
	names := rapid.SliceOfN(rapid.SampledFrom([]string{"key", "type", "Year", "-year", "author", "title", "crossref"}), 0, 3)
	return formatter{bib.Dialect(rapid.IntRange(0, 1).Draw(t, "dialect")), bibfmt.Options{
		Indent:     rapid.IntRange(0, 5).Draw(t, "indent"),
		Tabs:       rapid.Bool().Draw(t, "tabs"),
		Align:      pick(t, bibfmt.Equals, bibfmt.Values, bibfmt.None),
		Types:      pick(t, bibfmt.Lower, bibfmt.Upper, bibfmt.Keep),
		Fields:     pick(t, bibfmt.Lower, bibfmt.Upper, bibfmt.Keep),
		Comma:      rapid.Bool().Draw(t, "comma"),
		Delimiters: pick(t, bibfmt.Keep, bibfmt.Braces, bibfmt.Quotes),
		Order:      names.Draw(t, "order"),
		Width:      rapid.SampledFrom([]int{0, 20, 33, 60}).Draw(t, "width"),
		Sort:       names.Draw(t, "sort"),
	}}
}

// fragile are pieces of values that must come out as they went in.
var fragile = []string{`{\v Z}`, `\c c`, `$a + b_1$`, `{{DNA}}`, `http://x.org/a_b&c#d`, `{\" o}`}

func drawDatabase(t *rapid.T) string {
	space := func() string { return pick(t, "", " ", "\n", "\n   ", "\t") }
	key := func() string { return pick(t, "a", "A", "b", "c2", "c10", "é", "d") }
	part := func() string {
		text := several(t, 0, 7, "", func() string {
			return pick(t, append(fragile, "word", "Émile and", " ", " ", "  ", "\n", "\n\n  ", "\n     ", "50%", "{a b}")...)
		})
		return pick(t, "{"+text+"}", `"`+text+`"`, `{a"b}`, "1999", "s", "T", "jan", "{"+key()+"}")
	}
	value := func() string { return space() + several(t, 1, 3, space()+"#"+space(), part) + space() }
	field := func() string {
		return pick(t, "", "", "", "", "", " % why\n", "\n% why\n") + space() + pick(t,
			pick(t, "author", "Title", "YEAR", "url", "x")+space()+"="+value(), "crossref={"+key()+"}")
	}
	text := several(t, 0, 8, "", func() string {
		body := space() + key() + "," + several(t, 0, 4, ",", field)
		return pick(t, "", " ", "\n", "\n\n\n", "\n", "\n% why\n", " % why\n\n", "\nfree text ", "\n%") + pick(t,
			"@Book{"+body+"}", "@misc{"+body+",}", "@ misc ("+body+")", "@misc{"+body+"}",
			"@String{"+pick(t, "s", "t")+"="+value()+"}", "@preamble("+value()+")",
			pick(t, "@comment{why\n\n}", "@Comment{@misc{"+body+"}}", "@misc{x, a = {open,\n}\n", "@misc{y a=1}", "me@home ", ""))
	})
	return strings.ReplaceAll(text+space(), "\n", pick(t, "\n", "\r\n"))
}

// meaning lists what readers of a database see, by other means than the formatter's own check.
func meaning(text string, dialect bib.Dialect) (facts []string, parentFirst int) {
	db := database.Link([]*source.File{newFile("a.bib", text)}, dialect, map[string]string{"jan": "January"}, nil)
	for ref, item := range db.All() {
		if item.Err != nil {
			facts = append(facts, item.Text)
			continue
		}
		first, _ := db.Entry(ref.Key())
		for i := range item.Fields {
			field, name := &item.Fields[i], strings.ToLower(item.Slice(item.Fields[i].Name))
			facts = append(facts, fmt.Sprint(ref.Key(), first == ref, name, item.Field(name) == field, db.Value(ref, field)))
		}
		// The order matters only to BibTeX, which follows the first crossref field.
		if crossref := item.Field("crossref"); crossref != nil {
			if parent, ok := db.Entry(db.Value(ref, crossref)); ok && parent.Before(ref) {
				parentFirst++
			}
		}
	}
	for _, piece := range append(fragile, "why", "free text") {
		facts = append(facts, fmt.Sprint(piece, strings.Count(text, piece)))
	}
	slices.Sort(facts)
	return facts, parentFirst
}

func TestDatabasePromises(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f, text := drawFormatter(t), drawDatabase(t)
		t.Logf("%+v\n%s", f, text)
		want, parentFirst := meaning(text, f.dialect)
		got, nowParentFirst := meaning(formatStably(t, f, "a.bib", text), f.dialect)
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatal(diff)
		}
		if parentFirst == 0 && nowParentFirst > 0 {
			t.Fatal("a parent moved before its child")
		}
		checkMinimalEdits(t, f, "a.bib", text)
	})
}

func checkMinimalEdits(t *rapid.T, f formatter, name, text string) {
	file := newFile(name, text)
	edits, _ := f.minimalEdits(file, syntax.Span{End: len(text)})
	if diff := cmp.Diff(format(t, f, name, text), source.Change{File: file, Edits: edits}.Apply()); diff != "" {
		t.Fatalf("the minimal edits give another text:\n%s", diff)
	}
	start := rapid.IntRange(0, len(text)).Draw(t, "start")
	if _, err := f.minimalEdits(file, syntax.Span{Start: start, End: rapid.IntRange(start, len(text)).Draw(t, "end")}); err != nil {
		t.Fatal(err)
	}
}

func drawStyle(t *rapid.T) string {
	space := func() string {
		return pick(t, " ", " ", " ", " ", "  ", "\n", "\n\t", "\n\n\n", "% why\n", "\n  % why \n")
	}
	var code func(depth int) string
	code = func(depth int) string {
		return "{" + several(t, 0, 5, "", func() string {
			if depth < 3 && rapid.IntRange(0, 3).Draw(t, "") == 0 {
				return space() + code(depth+1) + space() + code(depth+1) + space() + pick(t, "if$", "While$", "swap$")
			}
			return space() + pick(t, "'skip$", "#-1", `"a  % {"`, ":=", "if$", "a.Rather.long.name.of.a.function", "{}")
		}) + pick(t, "", space()) + "}"
	}
	names := func() string { return "{" + several(t, 0, 3, space(), func() string { return "name" }) + space() + "}" }
	return several(t, 0, 5, "", func() string {
		return space() + pick(t, "function"+space()+"{"+space()+"f}"+space()+code(0), "FUNCTION{g}"+code(0), "Read",
			"ENTRY"+names()+space()+names()+names(), "integers"+names(), `MACRO{m}`+space()+`{ "x" }`, "junk", "FUNCTION {h} { {")
	})
}

func TestStylePromises(t *testing.T) {
	squeeze := strings.NewReplacer(" ", "", "\t", "", "\n", "")
	rapid.Check(t, func(t *rapid.T) {
		f, text := drawFormatter(t), drawStyle(t)
		t.Logf("%+v\n%s", f, text)
		if got := formatStably(t, f, "a.bst", text); !strings.EqualFold(squeeze.Replace(text), squeeze.Replace(got)) {
			t.Fatalf("more than white space changed:\n%s", got)
		}
		checkMinimalEdits(t, f, "a.bst", text)
	})
}

// FuzzFormat checks that no text makes the formatter panic, or change its own output.
func FuzzFormat(f *testing.F) {
	f.Add("% a\n@misc{b, t = \"x\n y\" # s}\n@string{s = {z}} @book(a, crossref = {b})", uint8(3))
	f.Add("FUNCTION {f} { a { b }\n 'c if$ } % d\nREAD", uint8(8))
	f.Fuzz(func(t *testing.T, text string, choices uint8) {
		under := formatter{bib.Dialect(choices & 1), bibfmt.Defaults()}
		if choices&2 != 0 {
			under.options.Width, under.options.Delimiters = 30, bibfmt.Quotes
		}
		if choices&4 != 0 {
			under.options.Sort = []string{"author", "key"}
		}
		name := map[bool]string{false: "a.bib", true: "a.bst"}[choices&8 != 0]
		if _, _, refusal := under.edits(newFile(name, text), syntax.Span{End: len(text)}); refusal == nil {
			formatStably(t, under, name, text)
		}
	})
}
