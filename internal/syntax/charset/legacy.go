package charset

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// Decode reads data in a legacy form. It fails unless encoding the text gives the same bytes.
func (f Form) Decode(data string) (text string, e Encoding, ok bool) {
	e = Encoding{Form: f}
	switch {
	case !f.IsLegacy():
		return "", e, false
	case f.CodePage() != nil:
		text = decodeSingleBytes(f, data)
	default:
		text, _ = forms[f].codec.NewDecoder().String(data) // It replaces what is malformed.
		if strings.ContainsRune(text, utf8.RuneError) {
			return "", e, false
		}
		e.spelling = spellingOf(f, data, text)
	}
	back, err := e.Encode(text)
	return text, e, err == nil && string(back) == data
}

// undefinedByte returns the character that stands for a byte which a code page leaves
// undefined. As in Latin-1 it is a control character, or else one for private use.
func undefinedByte(c byte) rune {
	if c < 0xA0 {
		return rune(c)
	}
	return 0xF700 + rune(c)
}

func decodeSingleBytes(f Form, data string) string {
	page := f.CodePage()
	var b strings.Builder
	b.Grow(len(data))
	for i := range len(data) {
		r := page.DecodeByte(data[i])
		if r == utf8.RuneError {
			r = undefinedByte(data[i])
		}
		b.WriteRune(r)
	}
	return b.String()
}

func encodeSingleBytes(f Form, text string) ([]byte, error) {
	page := f.CodePage()
	data := make([]byte, 0, len(text))
	for _, r := range text {
		c, ok := page.EncodeRune(r)
		if !ok && r == undefinedByte(byte(r)) && page.DecodeByte(byte(r)) == utf8.RuneError {
			c, ok = byte(r), true
		}
		if !ok {
			return nil, lacks(f, r)
		}
		data = append(data, c)
	}
	return data, nil
}

func lacks(f Form, r rune) error { return fmt.Errorf("%s has no character %q", f, r) }

// A spelling is what one file has chosen where its form allows several ways to write the same text.
type spelling struct {
	// characters holds the bytes of each character beyond ASCII. Vendors have added some to Shift-JIS twice.
	characters map[rune]string
	// escapes turns the usual escape sequences of JIS into the file's.
	escapes *strings.Replacer
}

// The escape sequences of JIS that start and end Japanese text, and their older variants.
const (
	enterKanji, oldEnterKanji = "\x1b$B", "\x1b$@"
	leaveKanji, oldLeaveKanji = "\x1b(B", "\x1b(J"
)

// HasJISEscapes reports whether a text has Japanese in it that is still in ISO-2022-JP.
func HasJISEscapes(text string) bool {
	return strings.Contains(text, enterKanji) || strings.Contains(text, oldEnterKanji)
}

// spellingOf compares some data with the text that was decoded from it.
func spellingOf(f Form, data, text string) *spelling {
	if f == JIS {
		var pairs []string
		for usual, old := range map[string]string{enterKanji: oldEnterKanji, leaveKanji: oldLeaveKanji} {
			if strings.Contains(data, old) {
				pairs = append(pairs, usual, old)
			}
		}
		return &spelling{escapes: strings.NewReplacer(pairs...)}
	}
	characters := map[rune]string{}
	for _, r := range text {
		if data == "" { // Big5 has a few codes that stand for two characters.
			break
		}
		size := min(f.characterSize(data[0]), len(data))
		if r >= utf8.RuneSelf && characters[r] == "" {
			characters[r] = strings.Clone(data[:size])
		}
		data = data[size:]
	}
	return &spelling{characters: characters}
}

// characterSize returns how many bytes a character has that starts with c.
func (f Form) characterSize(c byte) int {
	switch {
	case c <= 0x80, f == ShiftJIS && 0xA1 <= c && c <= 0xDF: // the latter are half-width katakana
		return 1
	case f == EUCJP && c == 0x8F: // JIS X 0212
		return 3
	}
	return 2
}

func (e Encoding) encodeMultiByte(text string) ([]byte, error) {
	var own spelling
	if e.spelling != nil {
		own = *e.spelling
	}
	encoder := forms[e.Form].codec.NewEncoder()
	if own.escapes != nil {
		if data, err := encoder.String(text); err == nil {
			return []byte(own.escapes.Replace(data)), nil
		}
		// The loop below finds the character that is at fault.
	}
	data := make([]byte, 0, len(text))
	for _, r := range text {
		if r < utf8.RuneSelf {
			data = append(data, byte(r))
			continue
		}
		code := own.characters[r]
		if code == "" {
			code, _ = encoder.String(string(r)) // On failure it stays empty.
		}
		if code == "" {
			return nil, lacks(e.Form, r)
		}
		data = append(data, code...)
	}
	return data, nil
}

// HidesBrace reports whether the file stores a character beyond ASCII with the byte of a brace.
func (e Encoding) HidesBrace(r rune) bool {
	return e.spelling != nil && strings.ContainsAny(e.spelling.characters[r], "{}")
}
