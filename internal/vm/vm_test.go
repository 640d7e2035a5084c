package vm_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/testenv"
	"bibls/internal/vm"
	"bibls/syntax"
)

// engines holds options that select each engine.
var engines = map[string]vm.Options{"executor": {}, "walker": {Observer: &vm.Observer{}}}

func everything(database string, options vm.Options) vm.Job {
	return vm.Job{Citations: []string{"*"}, Databases: []vm.Database{{Name: "data.bib", Text: database}}, Options: options}
}

func run(t *testing.T, style, database string, options vm.Options) *vm.Result {
	t.Helper()
	result, err := vm.Compile("style.bst", style).Run(t.Context(), everything(database, options))
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func slice(text string, span syntax.Span) string { return text[span.Start:span.End] }

// spell returns a chain as "token in function < token in function".
func spell(style string, chain []vm.Frame) string {
	var frames []string
	for _, frame := range chain {
		frames = append(frames, slice(style, frame.Token)+" in "+frame.Function)
	}
	return strings.Join(frames, " < ")
}

func TestMessagesNameTheirToken(t *testing.T) {
	const style = `ENTRY {title} {} {}
FUNCTION {shout} { "!" * }
FUNCTION {apply} { #1 swap$ 'skip$ if$ }
FUNCTION {book} { #1 { title shout } 'skip$ if$ { pop$ pop$ } apply #1 'write$ 'skip$ if$ #7 }
READ ITERATE {call.type$} EXECUTE {cite$}`
	const database = "@book{k, title = nope, title = {x}}\n@book{b}\n"
	const outer = " in book < call.type$ in ITERATE"
	want := []string{
		"k: the string `nope` is not defined at this point @ nope",
		"k: the entry already has a field `title`, so this one is ignored @ title",
		"k: `pop$` finds the stack empty @ k: pop$ in book < if$ in apply < apply" + outer,
		"k: `write$` finds the stack empty @ k: 'write$" + outer,
		"k: `book` leaves the integer 7 on the stack @ k: call.type$ in ITERATE",
		"b: `*` needs a string but finds the missing field `title` @ b: * in shout < shout" + outer,
		"b: `pop$` finds the stack empty @ b: pop$ in book < if$ in apply < apply" + outer,
		"b: `write$` finds the stack empty @ b: 'write$" + outer,
		"b: `book` leaves the integer 7 on the stack @ b: call.type$ in ITERATE",
		": `cite$` needs an entry, and EXECUTE has none @ : cite$ in EXECUTE",
	}
	for name, options := range engines {
		var got []string
		for _, m := range run(t, style, database, options).Messages {
			line := m.Entry + ": " + m.Text + " @ " + slice(database, m.Place.Span)
			if len(m.Chain) > 0 {
				line += ": " + spell(style, m.Chain)
			}
			got = append(got, line)
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestProgramDescribesItself(t *testing.T) {
	const style = `ENTRY {Title} {} {} MACRO {jan} {"January"} FUNCTION {book} { oops } READ ITERATE {book}`
	program := vm.Compile("style.bst", style)
	faults := program.Faults()
	if len(faults) != 1 || faults[0].Kind != vm.UnknownName || slice(style, faults[0].Token) != "oops" {
		t.Errorf("faults: %+v", faults)
	}
	got := fmt.Sprint(program.Names(vm.FieldClass), program.Names(vm.FunctionClass), program.Macros, program.Commands[2].Argument.Symbol.Name)
	if want := "[crossref title] [book] map[jan:January]book"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestParsedEntriesEqualText(t *testing.T) {
	program := vm.Compile("style.bst", dumpStyle)
	text := vm.Database{Text: "@preamble{{p}}\n@Book{c, TITLE = { a \n b }, crossref = {P}, other = 1}\n@odd{p, note = 2}\n"}
	parsed := vm.Database{Preamble: "p", Entries: []vm.Entry{
		{Type: "Book", Key: "c", Fields: []vm.Field{{"TITLE", " a \n b "}, {"crossref", "P"}, {"other", "1"}}},
		{Type: "odd", Key: "p", Fields: []vm.Field{{"note", "2"}}},
	}}
	for _, database := range []vm.Database{text, parsed} {
		result, err := program.Run(t.Context(), vm.Job{Citations: []string{"c"}, Databases: []vm.Database{database}})
		if want := "<p>\n<c><book>-<a b><2>\n"; err != nil || result.BBL != want {
			t.Errorf("got %q, %v; want %q", result.BBL, err, want)
		}
		if len(result.Messages) != 1 || result.Messages[0].Kind != vm.UnknownType {
			t.Errorf("messages: %+v", result.Messages)
		}
	}
}

func TestExactKeys(t *testing.T) {
	job := everything("@book{c, crossref = {moss}}\n@book{Moss, title = {A}}\n@book{moss, title = {B}}\n", vm.Options{})
	job.ExactKeys = true
	result, err := vm.Compile("style.bst", dumpStyle).Run(t.Context(), job)
	want := "<>\n<c><book><moss><B>-\n<Moss><book>-<A>-\n<moss><book>-<B>-\n"
	if err != nil || result.BBL != want || len(result.Messages) > 0 {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestItemsFollowBrokenLines(t *testing.T) {
	// No entry ends its line, so breaks move the boundaries between them.
	const style = `ENTRY {title} {} {} FUNCTION {book} { title write$ "  " write$ } READ ITERATE {book} EXECUTE {newline$}`
	var database strings.Builder
	for c := 'a'; c <= 'z'; c++ {
		fmt.Fprintf(&database, "@book{%c, title = {%s}}\n", c, strings.Repeat(strings.Repeat(string(c), int(c)%9+1)+" ", int(c)%13+1))
	}
	result := run(t, style, database.String(), vm.Options{})
	if len(result.Items) != 26 {
		t.Fatalf("%d items", len(result.Items))
	}
	for _, item := range result.Items {
		text := slice(result.BBL, item.Span)
		if strings.Trim(text, item.Key+" \n") != "" || strings.Count(text, item.Key) != strings.Count(result.BBL, item.Key) {
			t.Errorf("%s has %q", item.Key, text)
		}
	}
}

func TestBudgets(t *testing.T) {
	const prelude = "ENTRY {title} {} {}\r\nINTEGERS {i} STRINGS {s}\r\nFUNCTION {count} { #9 { duplicate$ } { #1 - } while$ pop$ }\r\n"
	doubling := "FUNCTION {f0} { count }"
	for i := range 60 {
		doubling += fmt.Sprintf(" FUNCTION {f%d} { f%d f%[2]d }", i+1, i)
	}
	for _, test := range []struct{ definitions, body, want string }{
		{body: "{#1} { count } while$", want: "the loop has not ended after 1000000 steps in book, line 5 of style.bst"},
		{body: "{#1} { {#0} {} while$ }\nwhile$", want: "in book, line 6 of style.bst"},
		{body: "#1 'skip$ 'duplicate$ swap$ while$", want: "the loop has not ended"},
		{body: `{#1} { "x" warning$ } while$`, want: "the loop has not ended"},
		{definitions: doubling, body: "f60", want: "has not ended"},
		{body: `"x" {#1} { duplicate$ * } while$`, want: "the style has used up its 1 MiB of memory in book, line 5 of style.bst"},
		{body: "{#1} { #1 #1 #1 #1 #1 } while$", want: "1 MiB of memory"},
		{body: `{#1} { "a line of some length, again" write$ newline$ } while$`, want: "1 MiB of memory"},
		{body: "call.type$", want: "calls are nested more than 10000 deep in book, line 5"},
		{body: strings.Repeat("{", 20_000), want: "blocks are nested more than 10000 deep"},
	} {
		program := vm.Compile("style.bst", prelude+test.definitions+"\nFUNCTION {book} { "+test.body+" }\nREAD ITERATE {book}")
		for name, options := range engines {
			options.Steps, options.Memory = 1_000_000, 1<<20
			result, err := program.Run(t.Context(), everything("@book{k}", options))
			message, ok := errors.AsType[*vm.Message](err)
			if !ok || message.Kind != vm.LimitExceeded || !strings.Contains(message.Text, test.want) {
				t.Errorf("%s: %.60s: got %v, want %q", name, test.body, err, test.want)
			} else if last := result.Messages[len(result.Messages)-1]; last.Text != message.Text {
				t.Errorf("%s: %.60s: the last message is %q", name, test.body, last.Text)
			}
		}
	}
}

func TestDatabaseLimits(t *testing.T) {
	doubling := `@string{a = "xx"}` + strings.Repeat("\n@string{b = a # a}\n@string{a = b # b}", 20)
	for database, want := range map[string]string{
		doubling:                               "strings expand to more than 1 MiB",
		strings.Repeat("@,", 100_000) + "\n\n": "the messages about the databases fill more than 1 MiB",
	} {
		_, err := vm.Compile("style.bst", dumpStyle).Run(t.Context(), everything(database, vm.Options{Memory: 1 << 20}))
		if err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestCancellation(t *testing.T) {
	program := vm.Compile("style.bst", `ENTRY {a} {} {} READ FUNCTION {f} { "go" top$ {#1} {} while$ } EXECUTE {f}`)
	for name, options := range engines {
		ctx, cancel := context.WithCancel(t.Context())
		options.Steps, options.Report = -1, func(*vm.Message) { cancel() }
		if _, err := program.Run(ctx, vm.Job{Options: options}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestBeyondBibTeXsCapacity(t *testing.T) {
	t.Parallel()
	plain := testenv.TeXFile(t, "plain.bst")
	var database, authors strings.Builder
	for i := range 100_000 {
		fmt.Fprintf(&database, "@misc{k%d, author = {Ina Moss}, title = {Tide %06d}}\n", i, 99_999-i)
	}
	result := run(t, plain, database.String(), vm.Options{})
	if n := strings.Count(result.BBL, `\bibitem`); n != 100_000 || result.Keys[0] != "k99999" || len(result.Messages) > 0 {
		t.Errorf("%d entries from %s on, and %d messages", n, result.Keys[0], len(result.Messages))
	}

	for i := range 5000 {
		fmt.Fprintf(&authors, " and Moss%d, Ina", i)
	}
	result = run(t, plain, "@misc{k, author = {"+authors.String()[len(" and"):]+"}}", vm.Options{})
	if n := strings.Count(result.BBL, "Ina"); n != 5000 || !strings.Contains(result.BBL, "Moss4999.") {
		t.Errorf("%d authors", n)
	}
}

func TestStringLimitsMatchBibTeX(t *testing.T) {
	const style = `ENTRY {title} {} {label} STRINGS {s}
FUNCTION {show} { duplicate$ 's := s text.length$ top$ 'label := label text.length$ top$ }
FUNCTION {book} { title show title "" * show title "x" * show title #2 #300000 substring$ show }
READ ITERATE {book}`
	database := "@book{k, title = {" + strings.Repeat("x", 200_005) + "}}\n"
	newJob(style, database).mustCompare(t)
}

func TestRunsShareAProgram(t *testing.T) {
	program := vm.Compile("alpha.bst", testenv.TeXFile(t, "alpha.bst"))
	job := everything(testenv.TeXFile(t, "xampl.bib"), vm.Options{})
	want, err := program.Run(t.Context(), job)
	if err != nil || want.BBL == "" {
		t.Fatalf("the first run wrote %d bytes, %v", len(want.BBL), err)
	}
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for range 10 {
				if got, _ := program.Run(t.Context(), job); resultDiff(want, got) != "" {
					t.Error(resultDiff(want, got))
				}
			}
		})
	}
	group.Wait()
}
