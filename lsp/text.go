package lsp

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"
	"unsafe"

	"bibls/internal/syntax/lazy"
	"bibls/internal/syntax/scan"
)

// Nearly all of a long didOpen is the document's text. The libraries would pass over
// it three times and copy it twice, so it is taken out of the message before they see that.

// envelopeSize is more than a didOpen has on either side of its text.
const envelopeSize = 8 << 10

// Neither pattern can match inside a string, where each quote has a backslash before it.
var (
	openMethod = lazy.Regexp(`"method"\s*:\s*"textDocument\\?/didOpen"`)
	textMember = lazy.Regexp(`[{,]\s*"text"\s*:\s*"`)
)

// cutText returns a long didOpen with an empty text, and the text apart. That takes over the memory of body.
// Other messages are returned as they are. If the text is not a valid JSON string, neither is the message.
func cutText(body []byte) (message []byte, text string) {
	if len(body) < 8*envelopeSize {
		return body, ""
	}
	head, tail := body[:envelopeSize], body[len(body)-envelopeSize:]
	member := textMember().FindIndex(head)
	if member == nil || !openMethod().Match(head) && !openMethod().Match(tail) {
		return body, ""
	}
	head = body[:member[1]]
	decoded, rest := unescapeInPlace(body[len(head):])
	if !utf8.Valid(decoded) {
		decoded = bytes.Map(func(r rune) rune { return r }, decoded) // which turns each stray byte into U+FFFD
	}
	// Nothing else refers to these bytes, so they never change.
	return slices.Concat(head, rest), unsafe.String(unsafe.SliceData(decoded), len(decoded))
}

var unescaped = [256]byte{'"': '"', '\\': '\\', '/': '/', 'b': '\b', 'f': '\f', 'n': '\n', 'r': '\r', 't': '\t'}

// unescapeInPlace decodes a JSON string from after its opening quote. The rest starts at
// the closing quote, and is empty if there is none, or if an escape is wrong.
func unescapeInPlace(data []byte) (text, rest []byte) {
	written := 0 // never more than have been read, since no escape is shorter than what it stands for
	for read := 0; ; {
		plain := plainLength(data[read:])
		written += copy(data[written:], data[read:read+plain])
		read += plain
		switch {
		case read < len(data) && data[read] == '"':
			return data[:written], data[read:]
		case read+1 >= len(data):
			return nil, nil
		case unescaped[data[read+1]] != 0:
			data[written] = unescaped[data[read+1]]
			written++
			read += 2
		default:
			char, size := decodeCodeUnits(data[read:])
			if size == 0 {
				return nil, nil
			}
			written += utf8.EncodeRune(data[written:], char)
			read += size
		}
	}
}

// plainLength returns how many bytes stand before the first quote or backslash. It tests eight at a time.
func plainLength(data []byte) int {
	i := 0
	for ; i+8 <= len(data); i += 8 {
		word := binary.LittleEndian.Uint64(data[i:])
		if found := scan.MaskEqual(word, '"') | scan.MaskEqual(word, '\\'); found != 0 {
			return i + bits.TrailingZeros64(found)/8
		}
	}
	for i < len(data) && data[i] != '"' && data[i] != '\\' {
		i++
	}
	return i
}

// decodeCodeUnits reads a \u escape, or two that are one character. The size is 0 if there is none.
func decodeCodeUnits(escaped []byte) (char rune, size int) {
	const length = len(`\u0000`)
	unit := func(at int) (rune, bool) {
		if len(escaped) < at+length || !bytes.HasPrefix(escaped[at:], []byte(`\u`)) {
			return 0, false
		}
		value, err := strconv.ParseUint(string(escaped[at+2:at+length]), 16, 16)
		return rune(value), err == nil
	}
	first, ok := unit(0)
	if !ok {
		return 0, 0
	}
	if second, ok := unit(length); ok && utf16.DecodeRune(first, second) != utf8.RuneError {
		return utf16.DecodeRune(first, second), 2 * length
	}
	return first, length // half a pair is encoded as U+FFFD
}
