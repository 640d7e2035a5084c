package lsp

import (
	"slices"
	"testing"

	"bibls/syntax"
)

func TestAStrayByteTakesOneColumn(t *testing.T) {
	text := syntax.NewText("\xa9𝒜\xa9é\xa9x")
	m := &mapper{text: text, line: text.Line(0)}
	var got []uint32
	for offset := range text.Len() + 1 {
		got = append(got, m.positionOf(offset).Character)
	}
	if want := []uint32{0, 1, 1, 1, 1, 3, 4, 4, 5, 6, 7}; !slices.Equal(got, want) {
		t.Errorf("the columns are %v, want %v", got, want)
	}
}
