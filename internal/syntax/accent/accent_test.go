package accent

import (
	"testing"

	"golang.org/x/text/unicode/norm"
)

func TestToUnicode(t *testing.T) {
	for tex, want := range map[string]string{
		`G{\"o}del, G\"odel, G\"{o}del, G{\"{o}}del`: "Gödel, Gödel, Gödel, Gödel",
		`Fran\c cois Fran{\c{c}}ois`:                 "François François",
		`Mart\'\i n Mart{\'\i}n Mart\'{\i}n`:         "Martín Martín Martín",
		`Stra\ss e Gau\ss{} und {\O}re`:              "Straße Gauß und Øre",
		`Nguy{\~{\^e}}n {\v{Z}}{\'a}k`:               "Nguyễn Žák",
		`\emph{\'E} \LaTeX\'e {\em \'e}`:             `\emph{É} \LaTeX{é} {\em é}`,
		`$\l \'e$ \url{a/\~b} \~{} \\o 1--2`:         `$\l \'e$ \url{a/\~b} \~{} \\o 1--2`,
		`\cite \over \'{ab} \' {\'`:                  `\cite \over \'{ab} \' {\'`,
	} {
		if got := ToUnicode(tex); got != want {
			t.Errorf("ToUnicode(%q) = %q, want %q", tex, got, want)
		}
	}
}

func TestToTeX(t *testing.T) {
	for text, want := range map[string]string{
		"Émile Žofka Straße Å": `{\'E}mile {\v{Z}}ofka Stra{\ss}e {\AA}`,
		"Martín Nguyễn ị":      `Mart{\'{\i}}n Nguy{\~{\^e}}n {\d{i}}`,
		"e\u0301 1–2 “a”":      "{\\'e} 1--2 ``a''",
		"Чайковский 王 ά \xe9":  "Чайковский 王 ά \xe9",
		`$é$ \url{é}`:          `$é$ \url{é}`,
	} {
		if got := ToTeX(text); got != want {
			t.Errorf("ToTeX(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestEveryEncodedCharacterComesBack(t *testing.T) {
	encoded := 0
	for r := rune(0x80); r < 0x2200; r++ {
		tex, ok := Encode(string(r))
		if _, ligature := ligatures[r]; !ok || ligature {
			continue
		}
		encoded++
		if got := ToUnicode(tex); got != norm.NFC.String(string(r)) {
			t.Errorf("%c is spelled %s, which reads as %q", r, tex, got)
		}
	}
	if encoded < 400 {
		t.Errorf("only %d characters have a spelling", encoded)
	}
}
