package builtin_test

import (
	"testing"

	"bibls/internal/vm/builtin"
)

func TestFunctionsAreIndexedByID(t *testing.T) {
	if builtin.Count != 38 {
		t.Errorf("Count = %d, want 38", builtin.Count)
	}
	for i, f := range builtin.Functions {
		if int(f.ID) != i || builtin.Lookup(f.Name).ID != f.ID {
			t.Errorf("%s has ID %d at index %d", f.Name, f.ID, i)
		}
	}
}

func TestNotation(t *testing.T) {
	for got, want := range map[string]string{
		builtin.Lookup("swap$").Effect():            "( a b -- b a )",
		builtin.Lookup("empty$").Effect():           "( value:field -- flag:int )",
		builtin.Lookup(":=").Effect():               "( value:int|string variable:function -- )",
		builtin.LookupVariable("crossref").Effect(): "( -- field )",
		builtin.LookupCommand("function").Usage():   "FUNCTION {name} {body}",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
