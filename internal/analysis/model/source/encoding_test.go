package source_test

import (
	"path/filepath"
	"strings"
	"testing"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/charset"
	"bibls/internal/testenv"
)

func TestABufferInTheWrongEncodingIsNoticed(t *testing.T) {
	const text = "@misc{a, title = {日本のコケの研究}}"
	data, _ := charset.Encoding{Form: charset.ShiftJIS}.Encode(text)
	dir := testenv.WriteFiles(t, map[string]string{"sjis.bib": string(data), "western.bib": "Caf\xe9"})
	for _, c := range []struct {
		name, buffer string
		misread      bool
	}{
		{"sjis.bib", text, false},
		{"sjis.bib", strings.ToValidUTF8(string(data), "\uFFFD"), true},
		{"western.bib", "Caf\uFFFD", false},
	} {
		if got := source.BufferEncoding(filepath.Join(dir, c.name), c.buffer); got.Misread != c.misread {
			t.Errorf("%s as %q: got %+v", c.name, c.buffer, got)
		}
	}
}
