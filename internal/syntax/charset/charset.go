// Package charset turns a file's bytes into UTF-8 text and back without loss.
package charset

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
)

// An Encoding says how a file was stored. The zero value is plain UTF-8.
type Encoding struct {
	Form Form
	BOM  bool
	// Guessed is set for a legacy form that the file itself does not name.
	Guessed bool
	// Misread is set if the text is likely not what its author wrote. The bytes are kept all the same.
	Misread bool

	spelling *spelling // nil unless the form has several bytes for a character
}

// ErrBinary is the error for data that is not text.
var ErrBinary = errors.New("this is a binary file, not text")

const byteOrderMark = "\uFEFF"

// Decode returns the text of a file without its byte-order mark. UTF-8 with a
// few stray bytes is left as it is, stray bytes included. A legacy form is taken
// from a comment in the file, or else guessed.
func Decode(data string) (string, Encoding, error) {
	form := Sniff(data)
	text := data
	if form.IsUTF16() {
		text, _ = forms[form].codec.NewDecoder().String(data)
		// The decoder replaces what is malformed, and that would be lost on saving.
		if back, _ := forms[form].codec.NewEncoder().String(text); back != data {
			return "", Encoding{}, fmt.Errorf("this file looks like %s but is damaged", form)
		}
	}
	if looksBinary(text) {
		return "", Encoding{}, ErrBinary
	}
	text, hasBOM := strings.CutPrefix(text, byteOrderMark)
	encoding := Encoding{Form: form, BOM: hasBOM}
	switch {
	case form != UTF8 || hasBOM:
	case looksLegacy(data):
		text, encoding = decodeLegacy(data)
	case HasJISEscapes(data):
		if decoded, jis, ok := JIS.Decode(data); ok {
			text, encoding = decoded, jis
		}
	}
	return text, encoding, nil
}

func decodeLegacy(data string) (string, Encoding) {
	if text, encoding, ok := namedInComment(data).Decode(data); ok {
		return text, encoding
	}
	form, isPlain := guess(data)
	text, encoding, ok := form.Decode(data)
	if !ok {
		text, encoding, _ = Windows1252.Decode(data) // which takes any bytes
	}
	encoding.Guessed = true
	encoding.Misread = !isPlain || !ok
	return text, encoding
}

// Sniff tells from the start of a file whether it is UTF-16, and says UTF8 otherwise.
func Sniff(data string) Form {
	switch {
	case strings.HasPrefix(data, "\xFF\xFE"):
		return UTF16LE
	case strings.HasPrefix(data, "\xFE\xFF"):
		return UTF16BE
	}
	// Without a mark, UTF-16 shows in the zero half of each ASCII character:
	// over half of the characters have one on one side, and hardly any on the other.
	var zeros [2]int
	n := min(len(data), 512)
	for i := range n {
		if data[i] == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > n/4 && zeros[0] <= n/32:
		return UTF16LE
	case zeros[0] > n/4 && zeros[1] <= n/32:
		return UTF16BE
	}
	return UTF8
}

// Encode is the inverse of Decode. It fails if the encoding lacks a character of text.
func (e Encoding) Encode(text string) ([]byte, error) {
	if e.BOM {
		text = byteOrderMark + text
	}
	switch {
	case e.Form == UTF8:
		return []byte(text), nil
	case e.Form.IsUTF16():
		return forms[e.Form].codec.NewEncoder().Bytes([]byte(text))
	case e.Form.CodePage() != nil:
		return encodeSingleBytes(e.Form, text)
	}
	return e.encodeMultiByte(text)
}

// looksBinary reports whether the start of a text has a zero byte and over 2% control characters.
func looksBinary(text string) bool {
	head := text[:min(len(text), 8<<10)]
	controls := 0
	for i := range len(head) {
		if head[i] < '\t' || '\r' < head[i] && head[i] < ' ' {
			controls++
		}
	}
	return controls > len(head)/50 && strings.Contains(head, "\x00")
}

// looksLegacy reports whether stray bytes outnumber well-formed multi-byte characters.
func looksLegacy(text string) bool {
	if utf8.ValidString(text) {
		return false
	}
	balance := 0
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if size > 1 {
			balance--
		} else if r == utf8.RuneError {
			balance++
		}
		text = text[size:]
	}
	return balance > 0
}
