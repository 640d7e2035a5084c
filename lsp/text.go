package lsp

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"go.lsp.dev/protocol"
)

// A documentText is a JSON string that may have many megabytes. It is decoded
// in one allocation, where the library would grow a buffer and then copy it.
type documentText string

var unescaped = [256]byte{'"': '"', '\\': '\\', '/': '/', 'b': '\b', 'f': '\f', 'n': '\n', 'r': '\r', 't': '\t'}

// UnmarshalJSON relies on the decoder to have checked the value's syntax.
func (t *documentText) UnmarshalJSON(value []byte) error {
	if value[0] != '"' || !utf8.Valid(value) {
		return protocol.Unmarshal(value, (*string)(t))
	}
	rest := value[1 : len(value)-1]
	var text strings.Builder
	text.Grow(len(rest))
	for {
		escape := bytes.IndexByte(rest, '\\')
		if escape < 0 {
			break
		}
		text.Write(rest[:escape])
		if letter := rest[escape+1]; letter == 'u' {
			rest = writeCodeUnits(&text, rest[escape:])
		} else {
			text.WriteByte(unescaped[letter])
			rest = rest[escape+2:]
		}
	}
	text.Write(rest)
	*t = documentText(text.String())
	return nil
}

// writeCodeUnits decodes a run of \u escapes together, since two may be one character. It returns what follows.
func writeCodeUnits(text *strings.Builder, escaped []byte) []byte {
	const length = len(`\u0000`)
	var units []uint16
	for bytes.HasPrefix(escaped, []byte(`\u`)) {
		unit, _ := strconv.ParseUint(string(escaped[2:length]), 16, 16) // four hexadecimal digits always fit
		units = append(units, uint16(unit))
		escaped = escaped[length:]
	}
	for _, character := range utf16.Decode(units) {
		text.WriteRune(character)
	}
	return escaped
}
