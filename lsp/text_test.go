package lsp

import (
	"testing"

	"go.lsp.dev/protocol"
)

func TestDocumentTextIsDecodedAsAnyString(t *testing.T) {
	pieces := []string{
		``, `a`, `é𝒜`, `\"`, `\\`, `\/\b\f\n\r\t`, `u0041`, `\u00e9`, `\u0000`, `\ud835`, `\uDC9C`, "\xff", `\x`, `\u12`, `\`, "\n",
	}
	values := []string{`null`, `12`, `{}`}
	for _, a := range pieces {
		for _, b := range pieces {
			for _, c := range pieces {
				values = append(values, `"`+a+b+c+`"`)
			}
		}
	}
	for _, value := range values {
		var got []documentText
		var want []string
		gotErr := protocol.Unmarshal([]byte("[ "+value+" ]"), &got)
		wantErr := protocol.Unmarshal([]byte("[ "+value+" ]"), &want)
		if (gotErr == nil) != (wantErr == nil) || gotErr == nil && string(got[0]) != want[0] {
			t.Errorf("%q gives %q, %v; want %q, %v", value, got, gotErr, want, wantErr)
		}
	}
}
