// Package charset turns a file's bytes into UTF-8 text and back without loss.
package charset

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// A Form is a way to store characters.
type Form uint8

// The forms that Decode tells apart. Windows1252 includes Latin-1.
const (
	UTF8 Form = iota
	UTF16LE
	UTF16BE
	Windows1252
)

// An Encoding says how a file was stored. The zero value is plain UTF-8.
type Encoding struct {
	Form Form
	BOM  bool
}

// ErrBinary is the error for data that is not text.
var ErrBinary = errors.New("this is a binary file, not text")

const byteOrderMark = "\uFEFF"

func (f Form) String() string {
	return [...]string{"UTF-8", "UTF-16 (little-endian)", "UTF-16 (big-endian)", "Windows-1252"}[f]
}

// IsUTF16 reports whether the form is one that BibTeX cannot read.
func (f Form) IsUTF16() bool { return f == UTF16LE || f == UTF16BE }

// Decode returns the text of a file without its byte-order mark. UTF-8 with a
// few stray bytes is left as it is, stray bytes included.
func Decode(data string) (string, Encoding, error) {
	form := Sniff(data)
	text := data
	if form.IsUTF16() {
		text, _ = utf16(form).NewDecoder().String(data)
		// The decoder replaces what is malformed, and that would be lost on saving.
		if back, _ := utf16(form).NewEncoder().String(text); back != data {
			return "", Encoding{}, fmt.Errorf("this file looks like %s but is damaged", form)
		}
	}
	if looksBinary(text) {
		return "", Encoding{}, ErrBinary
	}
	text, hasBOM := strings.CutPrefix(text, byteOrderMark)
	if form == UTF8 && !hasBOM && looksLike1252(text) {
		return decode1252(text), Encoding{Form: Windows1252}, nil
	}
	return text, Encoding{form, hasBOM}, nil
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
	switch e.Form {
	case UTF8:
		return []byte(text), nil
	case Windows1252:
		return encode1252(text)
	}
	return utf16(e.Form).NewEncoder().Bytes([]byte(text))
}

func utf16(form Form) encoding.Encoding {
	if form == UTF16BE {
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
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

// looksLike1252 reports whether stray bytes outnumber well-formed multi-byte characters.
func looksLike1252(text string) bool {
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

// decode1252 lets the five bytes that Windows-1252 leaves undefined stand for themselves, as in Latin-1.
func decode1252(data string) string {
	var b strings.Builder
	b.Grow(len(data))
	for i := range len(data) {
		r := charmap.Windows1252.DecodeByte(data[i])
		if r == utf8.RuneError {
			r = rune(data[i])
		}
		b.WriteRune(r)
	}
	return b.String()
}

func encode1252(text string) ([]byte, error) {
	data := make([]byte, 0, len(text))
	for _, r := range text {
		c, ok := charmap.Windows1252.EncodeRune(r)
		if !ok && r < 0x100 && charmap.Windows1252.DecodeByte(byte(r)) == utf8.RuneError {
			c, ok = byte(r), true
		}
		if !ok {
			return nil, fmt.Errorf("%s has no character %q", Windows1252, r)
		}
		data = append(data, c)
	}
	return data, nil
}
