package bib_test

import (
	"fmt"
	"strings"
	"testing"

	"bibls/internal/testenv"
	"bibls/syntax"
	"bibls/syntax/bib"
)

func parse(src string) *bib.File { return bib.Parse(syntax.NewText(src), bib.BibTeX) }

// outline prints each item that is not free text as type:key(name=part#part,...).
func outline(file *bib.File) string {
	var lines []string
	for _, item := range file.All() {
		if item.Kind == bib.FreeText {
			continue
		}
		var fields []string
		for _, field := range item.Fields {
			var parts []string
			for _, part := range field.Value {
				parts = append(parts, item.Slice(part.Content()))
			}
			fields = append(fields, item.Slice(field.Name)+"="+strings.Join(parts, "#"))
		}
		lines = append(lines, fmt.Sprintf("%s:%s(%s)", item.Slice(item.Type), item.Slice(item.Key), strings.Join(fields, ",")))
	}
	return strings.Join(lines, " ")
}

func syntaxErrors(file *bib.File) (found []syntax.Error) {
	for i, item := range file.All() {
		if item.Err != nil {
			fault := syntax.Error{Span: item.Err.Span.Shift(file.Start(i)), Message: item.Err.Message}
			if repair := item.Err.Repair; repair != nil {
				fault.Repair = &syntax.Edit{Span: repair.Span.Shift(file.Start(i)), New: repair.New}
			}
			found = append(found, fault)
		}
	}
	return found
}

func TestLegalDatabases(t *testing.T) {
	for _, test := range []struct {
		dialect   bib.Dialect
		src, want string
	}{
		{bib.BibTeX, `@misc{a.b/2:(x)'u, t = {9" {\"o}},}`, `misc:a.b/2:(x)'u(t=9" {\"o})`},
		{bib.BibTeX, `text @ MISC (k}, t = "a{"}b" # m # 12)`, `MISC:k}(t=a{"}b#m#12)`},
		{bib.BibTeX, "@misc{k, t = {a\n@dawn{x} b}}", "misc:k(t=a\n@dawn{x} b)"},
		{bib.BibTeX, `@misc{k} @misc{} @misc{,t=1}`, `misc:k() misc:() misc:(t=1)`},
		{bib.BibTeX, `@string{a = "x"} @PREAMBLE("p" # a)`, `string:(a=x) PREAMBLE:(=p#a)`},
		{bib.BibTeX, "@comment{ @misc{a} }\n% @misc{b}", `comment:() misc:a() misc:b()`},
		{bib.Biblatex, "@comment{ @misc{a} }\n% @misc{b}", `comment:()`},
		{bib.Biblatex, "@misc{a, % one\n t = {50%} % two\n # b}", `misc:a(t=50%#b)`},
		{bib.Biblatex, `@string{a = "x", b = "y",}`, `string:(a=x,b=y)`},
	} {
		file := bib.Parse(syntax.NewText(test.src), test.dialect)
		if got := outline(file); got != test.want || len(syntaxErrors(file)) > 0 {
			t.Errorf("%s\ngot  %s %v\nwant %s", test.src, got, syntaxErrors(file), test.want)
		}
	}
}

// In each source « and » mark where the one error must stand.
var brokenItems = []struct{ src, message, outline string }{
	{"@misc{a, t = {x«}»\n y = 1}", "comma is missing after the field `t`", "misc:a(t=x,y=1)"},
	{"@misc{«a»\n y = 1}", "comma is missing after the key", "misc:a(y=1)"},
	{"@misc{a, t = 1,«,» y = 1}", "one comma too many", "misc:a(t=1,y=1)"},
	{"@misc{«a b c», y = 1}", "cannot hold spaces", "misc:a(y=1)"},
	{"@misc(a «b»), y", "a comma after the key", "misc:a()"},
	{"@misc{«t» = {x}, y = 1}", "has no key", "misc:(t=x,y=1)"},
	{"@misc{a,\n t = «{»x,\n y = {1},\n}", "{ is never closed", "misc:a(t=x,y=1)"},
	{"@misc{a,\n t = «{»x {y,\n y = {1},\n}", "{ is never closed", "misc:a(t=x {y,y=1)"},
	{"@misc{a,\n t = «{»x\n}", "{ is never closed", "misc:a(t=x)"},
	{"@misc{a,\n t = {x «\\{» y},\n}", "despite the backslash", "misc:a(t=x \\{ y})"},
	{"@misc{a,\n t = «\"»x,\n y = \"1\",\n}", "quote is never closed", "misc:a(t=x,y=1)"},
	{"@misc{a,\n t = «\"»x\n}", "quote is never closed", "misc:a(t=x)"},
	{"@misc{a,\n t = \"x «{»y\",\n y = 1\n}", "{ is never closed", "misc:a(t=x {y\",y=1)"},
	{"@misc{a, t = \"x «}» y\", y = 1}", "has no { before it", "misc:a(t=x } y,y=1)"},
	{`@misc{a, t = "M«\"»orrin", y = 1}`, "escapes nothing", `misc:a(t=M\"orrin,y=1)`},
	{"@misc{a, p = «11--19», y = 1}", "needs braces", "misc:a(p=11,y=1)"},
	{"@misc{a, j = «Bog Letters»}", "needs braces", "misc:a(j=Bog)"},
	{"@misc{a, t = {x} «{»y}, y = 1}", "# to join", "misc:a(t=x,y=1)"},
	{"@misc{a, «t» {x}, y = 1}", "expected = and a value", "misc:a(t=,y=1)"},
	{"@misc{a,\n «tit»\n y = 1}", "expected = and a value", "misc:a(tit=,y=1)"},
	{"@misc{a,\n t «=»\n y = 1}", "a value must follow", "misc:a(t=,y=1)"},
	{"@misc{a, t = m «#», y = 1}", "a value must follow", "misc:a(t=m,y=1)"},
	{"@misc{a,\n «% t = {x},»\n y = 1}", "no % comments", "misc:a(y=1)"},
	{"@misc{a,\n y = «1»\n\n% next", "never closed", "misc:a(y=1)"},
	{"@misc«{»", "never closed", "misc:()"},
	{"«@»", "an entry type must follow", ":()"},
	{"me«@example.org» wrote", "expected {", "example.org:()"},
	{`@string{a = "x"«,»}`, "no comma may follow", "string:(a=x)"},
	{`@string{a = "x«"»`, "never closed", "string:(a=x)"},
	{`@preamble{"x" «"»y"}`, "expected }", "preamble:(=x)"},
}

func TestABrokenItemGivesOneErrorAndHidesNothing(t *testing.T) {
	const after = "\n\n@book{next, t = {u}}\n"
	for _, test := range brokenItems {
		src := strings.NewReplacer("«", "", "»", "").Replace(test.src) + after
		file := parse(src)
		found := syntaxErrors(file)
		if len(found) != 1 {
			t.Errorf("%s\nerrors: %v", test.src, found)
			continue
		}
		at := found[0].Span
		if got := src[:at.Start] + "«" + src[at.Start:at.End] + "»" + src[at.End:]; got != test.src+after || !strings.Contains(found[0].Message, test.message) {
			t.Errorf("%s\ngot %q at\n%s", test.src, found[0].Message, got)
		}
		if got := outline(file); got != test.outline+" book:next(t=u)" {
			t.Errorf("%s\noutline: %s", test.src, got)
		}
		if repair := found[0].Repair; repair != nil {
			if left := syntaxErrors(file.Edit(*repair)); len(left) > 0 {
				t.Errorf("%s\nafter the repair: %v", test.src, left)
			}
		}
	}
}

func BenchmarkParseTugboat(b *testing.B) {
	src := testenv.TeXFile(b, "tugboat.bib")
	b.SetBytes(int64(len(src)))
	for b.Loop() {
		parse(src)
	}
}
