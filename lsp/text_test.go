package lsp

import (
	"fmt"
	"strings"
	"testing"

	"go.lsp.dev/protocol"
)

func TestALongTextIsDecodedAsAnyString(t *testing.T) {
	pieces := []string{``, `a`, `é𝒜`, `\"`, `\\`, `\/\b\f\n\r\t`, `u0041`, `\u00e9`, `\u0000`, `\ud835`, `\uDC9C`, "\xff", `\x`, `\u12`, `\`}
	forms := []string{
		`{"method":"textDocument/didOpen","params":{"textDocument":{"text":"%s","version":7}}}`,
		`{"params": {"textDocument": {"version": 7, "text" : "%s"}}, "method": "textDocument\/didOpen"}`,
	}
	padding := strings.Repeat("moss", 2*envelopeSize)
	for i, a := range pieces {
		for _, b := range pieces {
			for _, c := range pieces {
				whole := fmt.Appendf(nil, forms[i%2], a+b+padding+b+c)
				var got, want struct {
					Params openParams `json:"params"`
				}
				wantErr := protocol.Unmarshal(whole, &want)
				message, text := cutText(whole)
				gotErr := protocol.Unmarshal(message, &got)
				got.Params.TextDocument.Text += text
				if (gotErr == nil) != (wantErr == nil) || gotErr == nil && (got != want || text == "") {
					t.Fatalf("%q, %q and %q give the message %.200q and %v; want %v", a, b, c, message, gotErr, wantErr)
				}
			}
		}
	}
}

func TestOtherLongMessagesKeepTheirText(t *testing.T) {
	text := strings.Repeat(`\"method\":\"textDocument/didOpen\"`, envelopeSize)
	whole := `{"method":"textDocument/didChange","params":{"contentChanges":[{"text":"` + text + `"}]}}`
	if message, cut := cutText([]byte(whole)); string(message) != whole || cut != "" {
		t.Errorf("the message has become %.200q", message)
	}
}
