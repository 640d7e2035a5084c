package items

import (
	"slices"
	"strings"
	"testing"

	"bibls/syntax"
)

// cuts returns the slots of a list, with offsets that count from the start of the text.
func cuts(l *List[string]) (slots []slot[string]) {
	for i := range l.Len() {
		s, start := l.slot(i)
		s.offset = int32(start)
		slots = append(slots, s)
	}
	return slots
}

func TestParseInParallelEqualsParse(t *testing.T) {
	toSemicolon := func(src string) (item string, length, reach int) {
		length = strings.Index(src, ";\n") + len(";\n")
		return src[:length], length, length + 1
	}
	plain := strings.Repeat("@an item of one line;\n", sectionSize/10)
	falseStarts := strings.Repeat("@a\n@b\n@c\n@d\n@e\n@f\n@g;\n", sectionSize/10)
	long := strings.Repeat("@x\n", sectionSize) + ";\n"
	for n, src := range []string{"", plain, falseStarts + plain, plain + long + plain, long} {
		text := syntax.NewText(src)
		got := ParseInParallel(text, toSemicolon, "@")
		want := Parse(text, toSemicolon)
		if !slices.Equal(cuts(got), cuts(want)) || got.overreach != want.overreach {
			t.Errorf("text %d is cut differently: %d items, want %d", n, got.count, want.count)
		}
	}
}
