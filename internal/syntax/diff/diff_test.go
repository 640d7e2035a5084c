package diff

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"bibls/syntax"
)

func apply(text string, edits ...syntax.Edit) string {
	for _, edit := range slices.Backward(edits) {
		text = text[:edit.Span.Start] + edit.New + text[edit.Span.End:]
	}
	return text
}

func TestSingle(t *testing.T) {
	for _, test := range []struct {
		old, new string
		want     syntax.Edit
	}{
		{"a moss b", "a mass b", syntax.Edit{Span: syntax.Span{Start: 3, End: 4}, New: "a"}},
		{"aa", "aaa", syntax.Edit{Span: syntax.Span{Start: 2, End: 2}, New: "a"}},
		{"same", "same", syntax.Edit{Span: syntax.Span{Start: 4, End: 4}}},
	} {
		if got := Single(test.old, test.new); got != test.want {
			t.Errorf("Single(%q, %q) = %v, want %v", test.old, test.new, got, test.want)
		}
	}
}

func TestEditsGiveTheNewText(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	pieces := []string{"a", "é", "è", " ", "\r\n", "\n", "{", "=", ","}
	draw := func() (text string) {
		for range random.IntN(12) {
			text += pieces[random.IntN(len(pieces))]
		}
		return text
	}
	for range 5000 {
		old, new := draw(), draw()
		edits := Tokens(old, new, 0)
		if apply(old, edits...) != new || apply(old, Single(old, new)) != new {
			t.Fatalf("the edits do not turn %q into %q", old, new)
		}
		for _, edit := range edits {
			if inToken(old, edit.Span.Start) || inToken(old, edit.Span.End) {
				t.Fatalf("%v splits a token of %q", edit, old)
			}
		}
	}
}

func TestVeryDifferentTextsGetOneEdit(t *testing.T) {
	old, new := "{"+strings.Repeat("a,", maxDistance)+"}", "{"+strings.Repeat("b,", maxDistance)+"}"
	want := syntax.Edit{Span: syntax.Span{Start: 11, End: 10 + len(old) - 2}, New: new[1 : len(new)-2]}
	if got := Tokens(old, new, 10); !slices.Equal(got, []syntax.Edit{want}) {
		t.Errorf("got %d edits, want one between the common ends", len(got))
	}
}
