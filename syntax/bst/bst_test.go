package bst_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"bibls/internal/testenv"
	"bibls/syntax"
	"bibls/syntax/bst"
)

func parse(src string) *bst.File { return bst.Parse(syntax.NewText(src)) }

// outline prints the commands of a file with their tokens.
func outline(f *bst.File) string {
	var words []string
	var add func(tokens []bst.Token)
	add = func(tokens []bst.Token) {
		for _, t := range tokens {
			if t.Kind == bst.Block {
				words = append(words, "{")
				add(t.Body)
				words = append(words, "}")
			} else {
				words = append(words, [...]string{"", "'", "#", `"`, "", "?"}[t.Kind]+t.Text)
			}
		}
	}
	for _, item := range f.All() {
		if item.Kind != bst.Trivia {
			words = append(words, item.Kind.String())
			add(item.Groups)
		}
	}
	return strings.Join(words, " ")
}

// marked returns the text with each error's span in «», and the text with all repairs made.
func marked(f *bst.File) (errors, repaired string) {
	for _, item := range f.All() {
		src, fixed := item.Text, item.Text
		if e := item.Err; e != nil {
			if r := e.Repair; r != nil {
				fixed = src[:r.Span.Start] + r.New + src[r.Span.End:]
			}
			src = fmt.Sprintf("%s«%s»%s", src[:e.Span.Start], src[e.Span.Start:e.Span.End], src[e.Span.End:])
		}
		errors, repaired = errors+src, repaired+fixed
	}
	return errors, repaired
}

func TestWellFormed(t *testing.T) {
	for src, want := range map[string]string{
		"entry{Title%c\n}{}{a b}read sort":            "ENTRY { title } { } { a b } READ SORT",
		`FUNCTION{F}{#-1 'X "5% {\" {}{a}if$}`:        `FUNCTION { f } { #-1 'x "5% {\ { } { a } if$ }`,
		"MACRO {jan}\r\n{\"Jan.\"}\rEXECUTE{é}":       `MACRO { jan } { "Jan. } EXECUTE { é }`,
		"FUNCTION {f} {\nreverse {a} {b} if$\nsort }": "FUNCTION { f } { reverse { a } { b } if$ sort }",
	} {
		f := parse(src)
		if errors, _ := marked(f); errors != src || outline(f) != want {
			t.Errorf("%s\nparsed as %s\nwant      %s", errors, outline(f), want)
		}
	}
}

func TestErrorStandsAtThePlaceToFix(t *testing.T) {
	const after = "\n\nread\n% next\nFUNCTION {next} { skip$ }\n"
	for _, test := range []struct{ marked, repaired string }{
		{`FUNCTION {f} { #1 { "a" } { «"b"» if$ }`, `FUNCTION {f} { #1 { "a" } { "b" } if$ }`},
		{`FUNCTION {f} { #1 { «"a"» { "b" } if$ }`, `FUNCTION {f} { #1 { "a" } { "b" } if$ }`},
		{"FUNCTION {f}\n{ x\n  { «a»\n  b\n}", "FUNCTION {f}\n{ x\n  { a }\n  b\n}"},
		{"FUNCTION {f} { a «b»", "FUNCTION {f} { a b }"},
		{"FUNCTION {f} «{»", "FUNCTION {f} { }"},
		{"FUNCTION {«f» { a }", "FUNCTION {f } { a }"},
		{"FUNCTION {f} { a } «}»", "FUNCTION {f} { a } "},
		{"FUNCTION {f} { x a «}» { b } if$ }", ""},
		{"FUNCTION {f}\n{ x\n  { y\n    a\n    «}»\n    'skip$ if$\n  }\n}", ""},
		{"FUNCTION {f} { «\"a }»", ""},
		{`FUNCTION {f} { «"a * "»b" }`, ""},
		{`FUNCTION {f} { «"a"»* }`, `FUNCTION {f} { "a" * }`},
		{`FUNCTION {f} { «x»{a} {b} if$ }`, `FUNCTION {f} { x {a} {b} if$ }`},
		{"FUNCTION {f} { «#1x» #- }", ""},
		{"FUNCTION {f} { «'» a }", ""},
		{"FUNCTION «f» { a }", ""},
		{"FUNCTION {f} «a» }", ""},
		{"FUNCTION {f«}»", ""},
		{"FUNCTION «{}» {}", ""},
		{"FUNCTION {f «g»} {}", ""},
		{"FUNCTION {«2f»} {}", ""},
		{"«FUNCTOIN» {f} {}", "FUNCTION {f} {}"},
		{"INTEGERS {a«,» b}", "INTEGERS {a  b}"},
		{"INTEGERS {a «b»", "INTEGERS {a b }"},
		{"ENTRY {«a» {} {}", "ENTRY {a } {} {}"},
		{"ENTRY {a} {«}»", ""},
		{"EXECUTE {«'»f}", "EXECUTE {f}"},
		{"MACRO {a} {«New Tides»}", `MACRO {a} {"New Tides"}`},
		{"«Written» by me,\nin two lines.", ""},
		{"«\uFEFF»SORT", "SORT"},
		{"FUNCTION {f} {" + strings.Repeat("{", 199) + "«{»" + strings.Repeat("{", 5000), ""},
	} {
		src := strings.NewReplacer("«", "", "»", "").Replace(test.marked)
		f := parse(src + after)
		errors, repaired := marked(f)
		if errors != test.marked+after {
			t.Errorf("got  %q\nwant %q", errors, test.marked+after)
		}
		if test.repaired == "" {
			test.repaired = src
		}
		if repaired != test.repaired+after {
			t.Errorf("repaired to %q, want %q", repaired, test.repaired+after)
		}
		if !strings.HasSuffix(outline(f), "READ FUNCTION { next } { skip$ }") {
			t.Errorf("%q hides what follows: %s", src, outline(f))
		}
	}
}

func TestOppositeMistakesDoNotCancel(t *testing.T) {
	const want = "FUNCTION {f} { «a»\nFUNCTION {g} { b } «}»\n"
	if got, _ := marked(parse("FUNCTION {f} { a\nFUNCTION {g} { b } }\n")); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEditSharesUndamagedItems(t *testing.T) {
	before := parse(strings.Repeat("FUNCTION {f} { a }\n", 100))
	at := before.Start(100) + len("FUNCTION {f} { ")
	after := before.Edit(syntax.Edit{Span: syntax.Span{Start: at, End: at}, New: "{ "})
	old := map[*bst.Item]bool{}
	for _, item := range before.All() {
		old[item] = true
	}
	fresh := 0
	for _, item := range after.All() {
		if !old[item] {
			fresh++
		}
	}
	if fresh > 2 {
		t.Errorf("one keystroke made %d new items", fresh)
	}
}

// checkTree fails unless the items make up src and all their spans are in order.
func checkTree(t rapid.TB, f *bst.File, src string) {
	var printed strings.Builder
	for _, item := range f.All() {
		printed.WriteString(item.Text)
		var nested func(tokens []bst.Token, within syntax.Span)
		nested = func(tokens []bst.Token, within syntax.Span) {
			for _, token := range tokens {
				if token.Span.Start < within.Start || token.Span.End > within.End || token.Span.Len() < 0 {
					t.Fatalf("token %v is outside %v in %q", token.Span, within, item.Text)
				}
				nested(token.Body, token.Span)
				within.Start = token.Span.End
			}
		}
		nested(item.Groups, syntax.Span{Start: item.Keyword.End, End: len(item.Text)})
		if e := item.Err; e != nil && (e.Span.Start < 0 || e.Span.End > len(item.Text)) {
			t.Fatalf("error %v is outside %q", e, item.Text)
		}
	}
	if printed.String() != src {
		t.Fatalf("the tree of %q prints as %q", src, printed.String())
	}
}

func checkEdit(t rapid.TB, f *bst.File, e syntax.Edit) *bst.File {
	src := f.Text().String()
	src = src[:e.Span.Start] + e.New + src[e.Span.End:]
	f = f.Edit(e)
	checkTree(t, f, src)
	list := func(f *bst.File) (all []*bst.Item) {
		for _, item := range f.All() {
			all = append(all, item)
		}
		return all
	}
	if got, want := list(f), list(parse(src)); !reflect.DeepEqual(got, want) {
		t.Fatalf("the edited tree of %q differs from a fresh one:\n%s", src, cmp.Diff(want, got))
	}
	return f
}

func TestEditedTreeEqualsFreshParse(t *testing.T) {
	pieces := rapid.SampledFrom([]string{
		"\nFUNCTION {f} {", "\nfunction{g}{ a }", "\nENTRY {a} {} {}", "\nREAD", "sort", "\nMACRO {m} {\"x\"}", "EXECUTE", "STRING",
		"{", "}", "}", " ", "\n", "\r", "\n  ", "%", `"`, `"s"`, "#", "1", "'", ",", "a", " if$", "é", "\uFEFF",
	})
	text := func(t *rapid.T, most int) string {
		return strings.Join(rapid.SliceOfN(pieces, 0, most).Draw(t, "text"), "")
	}
	rapid.Check(t, func(t *rapid.T) {
		f := parse(text(t, 60))
		for range 25 {
			start := rapid.IntRange(0, f.Text().Len()).Draw(t, "start")
			end := min(start+rapid.IntRange(0, 6).Draw(t, "length"), f.Text().Len())
			f = checkEdit(t, f, syntax.Edit{Span: syntax.Span{Start: start, End: end}, New: text(t, 3)})
		}
	})
}

const seed = "ENTRY {a} {} {}\nMACRO {m} {\"x\"} % c\nFUNCTION {f}\n{ a empty$\n  { #1 }\n  'g\n  if$\n}\nREAD\nITERATE {f}\n"

func FuzzParse(f *testing.F) {
	f.Add(seed)
	f.Fuzz(func(t *testing.T, src string) { checkTree(t, parse(src), src) })
}

func FuzzEdit(f *testing.F) {
	f.Add(seed, uint(50), uint(3), "{")
	f.Fuzz(func(t *testing.T, src string, at, length uint, text string) {
		start := at % uint(len(src)+1)
		end := start + length%(uint(len(src))-start+1)
		checkEdit(t, parse(src), syntax.Edit{Span: syntax.Span{Start: int(start), End: int(end)}, New: text})
	})
}

func TestShippedStylesAreBrokenOnlyIfBibTeXSaysSo(t *testing.T) {
	wellFormed := 0
	for _, path := range testenv.Installed(t, "bst") {
		src := testenv.Read(t, path)
		f := parse(src)
		checkTree(t, f, src)
		if errors, _ := marked(f); errors == src {
			wellFormed++
		}
		for _, item := range f.All() {
			if item.Err != nil && !strings.Contains(testenv.BibTeX(t, src, "").Terminal, "of file style.bst") {
				t.Errorf("%s: %s", path, item.Err.Message)
			}
		}
	}
	testenv.ComparedAtLeast(t, wellFormed, 100)
}
