package source

import (
	"strings"
	"testing"
)

func TestColumnsCountCharactersOnLinesOfAnyLength(t *testing.T) {
	file := New("f", Bib, "é\r\n"+strings.Repeat("a𝒜", 1000))
	for pairs := range 1001 {
		if line, column := file.Position(len("é\r\n") + pairs*len("a𝒜")); line != 2 || column != 2*pairs+1 {
			t.Fatalf("after %d pairs: %d:%d", pairs, line, column)
		}
	}
}
