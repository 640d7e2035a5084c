package items

import (
	"reflect"
	"strings"
	"testing"

	"bibls/syntax"
)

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
		if !reflect.DeepEqual(got.blocks, want.blocks) || got.overreach != want.overreach {
			t.Errorf("text %d is cut differently: %d items, want %d", n, got.count, want.count)
		}
	}
}
