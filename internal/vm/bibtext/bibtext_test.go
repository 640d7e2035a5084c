package bibtext

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/syntax"
)

// The interpreter's tests compare these operations with the real BibTeX on
// generated text. The cases here cover the spans and the plain functions.

func TestSplitNames(t *testing.T) {
	for list, want := range map[string][]string{
		"":                       nil,
		"A and B":                {"A", "B"},
		" A\n  AND {B and C} ":   {"A", "{B and C}"},
		"A and and B":            {"A", "", "B"},
		"and Sand and Andy and":  {"and Sand", "Andy and"},
		"Ina Moss and others":    {"Ina Moss", "others"},
		"Moss, Ina,and Rui Fenn": {"Moss, Ina,and Rui Fenn"},
	} {
		var got []string
		for _, span := range SplitNames(list) {
			got = append(got, list[span.Start:span.End])
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%q: %s", list, diff)
		}
	}
}

func TestParts(t *testing.T) {
	for text, want := range map[string][4]string{
		"":                        {},
		"Teo van der Brook":       {"Teo", "van der", "Brook"},
		"van Brook, Jr., Teo~A.":  {"Teo~A.", "van", "Brook", "Jr."},
		"Ina Moss-Fenn":           {"Ina", "", "Moss-Fenn"},
		"Émile Zola":              {"", "Émile", "Zola"},
		`{\'E}mile {de la} Zola,`: {`{\'E}mile {de la}`, "", "Zola"},
		", Ina":                   {"Ina"},
	} {
		name := ParseName(text)
		if got := [4]string{name.PartText(First), name.PartText(Von), name.PartText(Last), name.PartText(Jr)}; got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestNameFaults(t *testing.T) {
	want := []NameFault{{TrailingComma, 11}, {ExtraComma, 7}, {StrayBrace, 10}}
	if diff := cmp.Diff(want, ParseName("a, b, c, d},").Faults); diff != "" {
		t.Error(diff)
	}
}

func TestParseFormat(t *testing.T) {
	span := func(start, end int) syntax.Span { return syntax.Span{Start: start, End: end} }
	want := []Piece{
		{Kind: TextPiece, Span: span(0, 1), Before: span(0, 1)},
		{Kind: PartPiece, Span: span(1, 10), Before: span(2, 4), Part: Jr, Letters: span(4, 5), Between: span(6, 7), HasBetween: true, After: span(8, 9)},
		{Kind: BrokenPiece, Span: span(10, 13)},
		{Kind: BrokenPiece, Span: span(13, 14)},
	}
	format := ParseFormat("({, j{-}.}{x}}")
	if diff := cmp.Diff(want, format.Pieces); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([]FormatFault{{11, false}, {13, true}}, format.Faults); diff != "" {
		t.Error(diff)
	}
}

func TestOperations(t *testing.T) {
	for _, test := range []struct{ got, want any }{
		{FormatName("Jean-Paul Luc de la Vrie", "{f.~}{vv~}{ll}"), "J.-P.~L. de~la Vrie"},
		{ChangeCase(`On {DNA}: The {\AE \em X} Of`, Title), `On {DNA}: The {\ae \em x} of`},
		{ChangeCase(`{\ss e}`, Upper), "{SSE}"},
		{Purify(`{\"o}-{\ss}, \em 3`), "o ss em 3"},
		{Plain.Length(`{\"o}{ab}`), 3},
		{Plain.NeedsPeriod("{Why?}"), false},
		{Imbalance("}{{"), 2},
	} {
		if test.got != test.want {
			t.Errorf("got %v, want %v", test.got, test.want)
		}
	}
}
