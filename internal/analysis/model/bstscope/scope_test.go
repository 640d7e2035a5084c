package bstscope

import (
	"fmt"
	"strings"
	"testing"

	"bibls/internal/vm/engine"
	"bibls/syntax"
	"bibls/syntax/bst"
)

const style = `ENTRY {Title} {n} {label}
MACRO {title} {"T"}
FUNCTION {open} { cite$ write$ later open }
FUNCTION {later} { { TITLE 'label := } nowhere }
STRINGS {n}
FUNCTION {online} { open later }
FUNCTION {www} { online }
FUNCTION {misc} { }
FUNCTION {quiet} { later pop$ }
READ
FUNCTION {book} { }
ITERATE {call.type$}
`

func TestResolve(t *testing.T) {
	s := Resolve(bst.Parse(syntax.NewText(style)), engine.BibTeX)
	var got []string
	for _, symbol := range s.Declared() {
		line := fmt.Sprintf("%s: %s, %d uses", style[symbol.Span.Start:symbol.Span.End], symbol.Kind, len(symbol.Uses))
		if symbol.Clash != nil {
			line += ", clashes"
		}
		if symbol.EntryType {
			line += ", type"
		}
		got = append(got, line)
	}
	for _, n := range s.Unresolved {
		got = append(got, fmt.Sprintf("%s in %s: early %v", n.Text, n.In.Name, n.Early))
	}
	const want = `Title: field, 1 uses
n: integer entry variable, 0 uses
label: string entry variable, 1 uses
title: macro, 0 uses
open: function, 2 uses
later: function, 3 uses
n: string variable, 0 uses, clashes
online: function, 1 uses, type
www: function, 0 uses, type
misc: function, 0 uses, type
quiet: function, 0 uses
book: function, 0 uses
later in open: early true
open in open: early true
nowhere in later: early false`
	if got := strings.Join(got, "\n"); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestAnEntryTypeMayWarn(t *testing.T) {
	s := Resolve(bst.Parse(syntax.NewText(`
		FUNCTION {person} { cite$ write$ "no name in " cite$ * warning$ }
		FUNCTION {complain} { "no name in " cite$ * warning$ }`)), engine.BibTeX)
	if person, complain := s.Lookup("person").EntryType, s.Lookup("complain").EntryType; !person || complain {
		t.Errorf("person is a type: %v; complain is a type: %v", person, complain)
	}
}

func TestAnEntryTypeMaySetOptions(t *testing.T) {
	s := Resolve(bst.Parse(syntax.NewText(`ENTRY {a b c} {} {} STRINGS {x y z}
		FUNCTION {options} { a 'x := b 'y := c 'z := } FUNCTION {control} { } FUNCTION {other} { }`)), engine.BibTeX)
	for name, want := range map[string]bool{"options": true, "control": true, "other": false} {
		if f := s.Lookup(name); f.EntryType != want || f.IsControlType() != want {
			t.Errorf("%s is an entry type: %t, and a control type: %t", name, f.EntryType, f.IsControlType())
		}
	}
}

func TestSymbolAt(t *testing.T) {
	s := Resolve(bst.Parse(syntax.NewText(style)), engine.BibTeX)
	for _, test := range []struct {
		before, name string
		want         *Symbol
	}{
		{"ENTRY {Title", "Title", s.Lookup("title")},
		{"MACRO {", "title", s.LookupMacro("title")},
		{"{ { TI", "TITLE", s.Lookup("title")},
		{"TITLE '", "label", s.Lookup("label")},
		{"ITERATE {call.type$", "call.type$", s.Lookup("call.type$")},
	} {
		got, span := s.SymbolAt(strings.Index(style, test.before) + len(test.before))
		if got == nil || got != test.want || style[span.Start:span.End] != test.name {
			t.Errorf("after %q: got %v at %v", test.before, got, span)
		}
	}
	if got, _ := s.SymbolAt(strings.Index(style, "READ")); got != nil {
		t.Errorf("READ is the symbol %v", got)
	}
	if got := s.FunctionAt(strings.Index(style, "nowhere")); got != s.Lookup("later") {
		t.Errorf("FunctionAt = %v", got)
	}
}
