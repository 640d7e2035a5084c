package bibtext_test

import (
	"testing"

	"bibls/internal/vm/bibtext"
)

// BibTeXu itself breaks each of these texts, so no differential test can cover them.
func TestUnicodeKeepsCharactersWhole(t *testing.T) {
	model := bibtext.Unicode("en", "en")
	substring := func(s string, start, length int) string {
		span := model.Substring(s, start, length)
		return s[span.Start:span.End]
	}
	for got, want := range map[string]string{
		model.ChangeCase("Öl: Über Ärger", bibtext.Title):            "Öl: Über ärger",
		model.ChangeCase("ŉ ﬁ ΐ x", bibtext.Upper):                   "ʼN FI Ι\u0308\u0301 X",
		bibtext.Unicode("tr", "").ChangeCase("İI ab", bibtext.Lower): "iı ab",
		substring("éaж日", -2, 2):                                     "aж",
		substring("a𠮷b", 2, 1):                                       "𠮷",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
