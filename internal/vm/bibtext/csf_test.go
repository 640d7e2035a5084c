package bibtext_test

import (
	"fmt"
	"strings"
	"testing"

	"bibls/internal/vm/bibtext"
)

func TestFaultsOfACharacterSetHaveTheirLines(t *testing.T) {
	for text, want := range map[string]string{
		"% fine\n\\order\n{ a-z }":         "[]",
		"\\order{\nb\na\n":                 `[{4 unexpected end of file in \order section}]`,
		"\n\\ordre{ a }":                   `[{2 unknown section \ordre}]`,
		"\\order a":                        `[{1 expected { to start the \order section}]`,
		"\\order{\na\n!\n}":                "[{3 only '-' or '_' may follow an alpha character}]",
		"\\lowupcase{\n^^e9\n}":            `[{3 unmatched character pair in \lowupcase section}]`,
		"\\lowupcase{\r\n^^e9 E ^^c9\r\n}": "[{2 attempt to redefine lower case of an ASCII character [0x45]}]",
		strings.Repeat(" ", 1<<20+1):       "[{1 the file is larger than 1 MiB}]",
	} {
		if _, faults := bibtext.ParseCSF(text); fmt.Sprint(faults) != want {
			t.Errorf("%.40q has the faults %v, want %s", text, faults, want)
		}
	}
}

// FuzzParseCSF checks that no file makes the parser panic, or changes what ASCII means.
func FuzzParseCSF(f *testing.F) {
	f.Add("\\lowupcase{ \xe9 ^^c9 } % e\n\\lowercase{\xd8\xf8}\\uppercase{\xe8 E}\\order{\n0_9\nA a\nb-\xff\n}")
	f.Add("\\order{ -a- ^^z ^^ }\\x{")
	f.Fuzz(func(t *testing.T, text string) {
		model, faults := bibtext.ParseCSF(text)
		for _, fault := range faults {
			if fault.Line < 1 || fault.Line > 1+strings.Count(text, "\n") {
				t.Errorf("the fault %v lies outside the file", fault)
			}
		}
		if got := model.Purify(model.ChangeCase("de {L}a-Mer, 3!", bibtext.Upper)); got != "DE LA MER 3" {
			t.Errorf("ASCII text becomes %q", got)
		}
	})
}
