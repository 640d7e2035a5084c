package syntax

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
)

func TestEditedTextAgreesWithAPlainString(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(n int) string {
		var b strings.Builder
		for range n {
			b.WriteByte("ab\r\n\r\n"[random.IntN(6)])
		}
		return b.String()
	}
	want := draw(4 * chunkSize)
	text := NewText(want)
	for round := range 60 {
		start := random.IntN(len(want) + 1)
		if round%2 == 0 {
			start = text.chunks[random.IntN(len(text.chunks))].start
		}
		sizes := []int{0, 1, 2, 2 * chunkSize}
		edit := Edit{Span{start, min(start+sizes[random.IntN(4)], len(want))}, draw(sizes[random.IntN(4)])}
		want = want[:edit.Span.Start] + edit.New + want[edit.Span.End:]
		text = text.Edit(edit)
		if text.String() != want {
			t.Fatalf("round %d: the text differs", round)
		}
		checkLines(t, text, want)
	}
}

var lineEnd = regexp.MustCompile("\r\n|\r|\n")

func checkLines(t *testing.T, text *Text, want string) {
	t.Helper()
	ends := append(lineEnd.FindAllStringIndex(want, -1), []int{len(want), len(want)})
	if text.LineCount() != len(ends) {
		t.Fatalf("%d lines, want %d", text.LineCount(), len(ends))
	}
	start := 0
	for n, end := range ends {
		if got := text.Line(n); got != (Span{start, end[0]}) || text.LineAt(start) != n || text.LineAt(end[0]) != n {
			t.Fatalf("line %d is %v, want %v", n, got, Span{start, end[0]})
		}
		start = end[1]
	}
}

func TestOffsetsOutOfRangeMoveToTheNearestEnd(t *testing.T) {
	text := NewText("").Edit(Edit{Span{5, 9}, "ab\ncd"})
	if got := text.Slice(Span{-3, 99}); got != "ab\ncd" {
		t.Errorf("Slice = %q", got)
	}
	if got := text.Line(7); got != (Span{5, 5}) {
		t.Errorf("Line(7) = %v", got)
	}
	if text.LineAt(99) != 1 || text.LineAt(-1) != 0 {
		t.Errorf("LineAt gives %d and %d", text.LineAt(99), text.LineAt(-1))
	}
}
