package vm_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/vm"
)

func TestObserverSeesEveryStep(t *testing.T) {
	const style = `ENTRY {title} {} {} FUNCTION {book} { title #1 { "x" } 'skip$ swap$ if$ pop$ pop$ } READ ITERATE {call.type$}`
	var events []string
	log := func(format string, args ...any) error {
		events = append(events, fmt.Sprintf(format, args...))
		return nil
	}
	run(t, style, "@book{k}", vm.Options{Observer: &vm.Observer{
		Begin: func(m *vm.Machine) error {
			entry, _ := m.Entry()
			return log("%s for %s", m.Command().Kind, entry.Key)
		},
		Step: func(m *vm.Machine, token *vm.Token, invoked bool) error {
			return log("%v %s %v", m.Stack(), slice(style, token.Span), invoked)
		},
		Enter: func(_ *vm.Machine, function *vm.Symbol) { _ = log("enter %s", function.Name) },
		Leave: func(_ *vm.Machine, function *vm.Symbol) { _ = log("leave %s", function.Name) },
		Message: func(m *vm.Machine, message *vm.Message) error {
			return log("%s: %s", message.Text, spell(style, m.Chain()))
		},
	}})
	want := []string{
		"ITERATE for k", "enter book",
		"[] title false",
		"[missing title] #1 false",
		`[missing title #1] { "x" } false`,
		"[missing title #1 {…}] 'skip$ false",
		"[missing title #1 {…} 'skip$] swap$ false",
		"[missing title #1 'skip$ {…}] if$ false",
		"[missing title] 'skip$ true",
		"[missing title] pop$ false",
		"[] pop$ false",
		"`pop$` finds the stack empty: pop$ in book < call.type$ in ITERATE",
		"leave book",
	}
	if diff := cmp.Diff(want, events); diff != "" {
		t.Error(diff)
	}
}

func TestForkLeavesTheRunAlone(t *testing.T) {
	const style = `ENTRY {title} {} {label} STRINGS {s}
FUNCTION {book} { "g" 's := "e" 'label := "out" write$ title skip$ s * label * write$ newline$ } READ ITERATE {book}`
	var seen string
	observer := &vm.Observer{Step: func(m *vm.Machine, token *vm.Token, _ bool) error {
		if slice(style, token.Span) != "skip$" {
			return nil
		}
		fork := m.Fork()
		_, err := fork.Eval(t.Context(), `s * label * duplicate$ 's := duplicate$ 'label :=`)
		_, pending := m.Output()
		seen = fmt.Sprint(fork.Stack(), fork.Variables(vm.EntryStringClass)[1].Value, pending)
		return err
	}}
	if got := run(t, style, "@book{k, title = {T}}", vm.Options{Observer: observer}).BBL; got != "outTge\n" {
		t.Errorf("the run wrote %q", got)
	}
	if want := `["Tge"] "Tge"out`; seen != want {
		t.Errorf("the fork has %s, want %s", seen, want)
	}
}

func TestObserverStopsTheRun(t *testing.T) {
	errEnough := errors.New("enough")
	observer := &vm.Observer{Begin: func(m *vm.Machine) error {
		if entry, _ := m.Entry(); entry.Key == "b" {
			return errEnough
		}
		return nil
	}}
	result, err := vm.Compile("style.bst", dumpStyle).Run(t.Context(), everything("@book{a}\n@book{b}\n", vm.Options{Observer: observer}))
	if !errors.Is(err, errEnough) || result.BBL != "<>\n<a><book>---\n" || len(result.Items) != 1 {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestEvalKeepsItsState(t *testing.T) {
	program := vm.Compile("style.bst", dumpStyle)
	m, err := program.Open(t.Context(), everything("@book{k, title = {Tides}}", vm.Options{Steps: 100_000}))
	if err != nil || !m.Select("K") {
		t.Fatal("cannot select the entry", err)
	}
	for _, test := range []struct{ code, want string }{
		{"#1 #2 % three", "[#1 #2]"},
		{"+", "[#3]"},
		{"title show", "[#3] <Tides>"},
		{`STRINGS {s} FUNCTION {twice} { duplicate$ * }`, "[#3]"},
		{`"ab" twice 's :=`, "[#3]"},
		{"s swap$", `["abab" #3]`},
		{"pop$ nope", "[\"abab\" #3] `nope` is not defined at this point"},
		{"pop$ {", "[\"abab\" #3] this `{` is never closed"},
		{"pop$ }", "[\"abab\" #3] this `}` closes no block"},
		{"*", "[\"\"] `*` needs a string but finds the integer 3"},
		{"{#1} {} while$", `[""] the loop has not ended after 100000 steps in (input)`},
		{"empty$", "[#1]"},
	} {
		evaluation, _ := m.Eval(t.Context(), test.code)
		got := fmt.Sprint(m.Stack()) + " " + evaluation.Output
		for _, message := range evaluation.Messages {
			got += message.Text
		}
		if strings.TrimSpace(got) != test.want {
			t.Errorf("%s: got %s, want %s", test.code, got, test.want)
		}
	}
	if program.Lookup("twice") != nil {
		t.Error("the shared program has changed")
	}
}

func TestProvenance(t *testing.T) {
	const style = `ENTRY {author title} {} {label} STRINGS {s}
FUNCTION {boxed} { "{\fbox " swap$ "}" * * }
FUNCTION {output} { write$ }
FUNCTION {litter} { #40000 { duplicate$ } { #1 - "some " "garbage" * pop$ } while$ pop$ }
FUNCTION {book} {
  author #2 "{ll}{, f.}" format.name$ 'label :=
  title boxed "u" change.case$ 's := litter
  label s * add.period$ output
  s purify$ #1 #2 substring$ cite$ * #7 int.to.str$ * write$ newline$ }
READ ITERATE {book}`
	const database = "@book{c, author = {A B and Ina Moss}, crossref = {p}}\n@book{p, title = {ebb {\\ss}}}\n"
	job := everything(database, vm.Options{Provenance: true})
	job.Citations = []string{"c"}
	result, err := vm.Compile("style.bst", style).Run(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, run := range result.Runs {
		origin := run.Origin
		got = append(got, fmt.Sprintf("%s|%s|%s.%s|%s", slice(result.BBL, run.Span), spell(style, origin.Chain[:len(origin.Chain)-1]),
			slice(database, origin.Place.Span), origin.Field, run.Writer[0].Function))
	}
	want := []string{
		"Moss|author in book|c.author|output",
		`, |"{ll}{, f.}" in book|.|output`,
		"I|author in book|c.author|output",
		`.|"{ll}{, f.}" in book|.|output`,
		`{\fbox |"{\fbox " in boxed < boxed in book|.|output`,
		"EBB {SS}|title in book|p.title|output",
		`}|"}" in boxed < boxed in book|.|output`,
		".|add.period$ in book|.|output",
		"EB|title in book|p.title|book",
		"c|cite$ in book|c.|book",
		"7|int.to.str$ in book|.|book",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
