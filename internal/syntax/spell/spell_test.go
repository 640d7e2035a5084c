package spell

import (
	"slices"
	"testing"
)

func TestNearest(t *testing.T) {
	names := []string{"title", "booktitle", "write$", "format.authors", "format.author", "s"}
	for word, want := range map[string]string{
		"TILTE": "title", "write": "write$", "boktitel": "booktitle", "format.autor": "format.author",
		"tide": "", "t": "", "": "",
	} {
		if got, ok := Nearest(word, slices.Values(names)); got != want || ok != (want != "") {
			t.Errorf("Nearest(%q) = %q, %v; want %q", word, got, ok, want)
		}
	}
}
