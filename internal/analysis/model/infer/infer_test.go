package infer

import (
	"strings"
	"testing"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/vm/engine"
	"bibls/syntax"
	"bibls/syntax/bst"
)

const prelude = `ENTRY {title year} {} {label}
INTEGERS {n} STRINGS {s}
FUNCTION {not} { #1 < }
FUNCTION {and} { swap$ 'skip$ { pop$ #0 } if$ }
FUNCTION {run} { #1 swap$ 'skip$ if$ }
FUNCTION {flush} { { duplicate$ "MARK" = not } 'write$ while$ pop$ }
FUNCTION {maybe} { title empty$ 'skip$ { title } if$ }
`

func analyze(src string) *Result {
	return Analyze(bstscope.Resolve(bst.Parse(syntax.NewText(src)), engine.BibTeX))
}

func TestEffect(t *testing.T) {
	for body, want := range map[string]string{
		``:                       "( -- )",
		`swap$`:                  "( a b -- b a )",
		`duplicate$ duplicate$`:  "( a -- a a a )",
		`#1 swap$ substring$`:    "( string int -- string )",
		`title 's`:               "( -- field function )",
		`and not`:                "( int int -- int )",
		`"" =`:                   "( string -- int )",
		`'n := 's :=`:            "( string int -- )",
		`{ swap$ } run`:          "( a b -- b a )",
		`{ n } { "x" * } while$`: "( string -- string )",
		`#0 { "a" } 'skip$ if$`:  "( -- )",
		`n { "a" } { #1 } if$`:   "( -- int|string )",
		`#1 'n := { s empty$ } { n #1 > { "b" * } { "a" } if$ n #1 + 'n := } while$`: "( -- string )",
		`#1 'n := { s empty$ } { n { "a" #0 'n := } { "b" * } if$ } while$`:          "( -- string )",
		`maybe`:               "( -- | string )",
		`"MARK" "a" flush #1`: "( … -- … int ) depends on `flush`, which has a loop that changes the depth of the stack",
		`run`:                 "( … function -- … ) depends on `run`, which runs a function that it is given",
		`nowhere`:             "( … -- … ) uses `nowhere`, which is not defined",
		`"a" #1 *`:            "( … -- … ) has a type error",
		`duplicate$ empty$ { pop$ "" } 'skip$ if$`:                "( field -- string )",
		`maybe title empty$ not 'write$ 'skip$ if$`:               "( -- )",
		`n #2 = { "a" } 'skip$ if$ #2 n = 'write$ 'skip$ if$`:     "( -- )",
		`n { "a" } 'skip$ if$ n #1 + 'n := n 'pop$ 'skip$ if$ #1`: "( a -- a int | int | a string int )",
	} {
		r := analyze(prelude + "FUNCTION {f} { " + body + " }")
		e := r.Effect(r.Scope.Lookup("f"))
		if got := strings.TrimSpace(e.String() + " " + e.Unknown); got != want {
			t.Errorf("{ %s }\ngot  %s\nwant %s", body, got, want)
		}
	}
}

func TestStackAt(t *testing.T) {
	for body, want := range map[string]string{
		`{ ^ * }`:          "string string",
		`{ title #1 ^ }`:   "field(title) int(#1)",
		`{ title #1 subs^`: "field(title) int(#1)",
		"{ \"a\" 's\n  ^":  `string("a") function('s)`,
		`{ title duplicate$ empty$ {} { ^ } if$ }`:   "string(title)",
		`{ title duplicate$ empty$ { ^ } {} if$ }`:   "field(title)",
		`{ flush cite$ ^ }`:                          "… string",
		`{ "a" n { #2 ^`:                             "… int(#2)",
		`{ year empty$ { "?" } { year } if$^ pop$ }`: "int function({…}) function({…})",
	} {
		src := prelude + "FUNCTION {f} " + body
		stack, ok := analyze(strings.Replace(src, "^", "", 1)).StackAt(strings.Index(src, "^"))
		var words []string
		if stack.Open {
			words = append(words, "…")
		}
		for _, v := range stack.Values {
			words = append(words, v.String())
			if v.Label() != "" {
				words[len(words)-1] += "(" + v.Label() + ")"
			}
		}
		if got := strings.Join(words, " "); !ok || got != want {
			t.Errorf("%s\ngot  %s\nwant %s", body, got, want)
		}
	}
}
