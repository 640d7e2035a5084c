package engine

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"

	"bibls/internal/vm/bibtext"
)

// A Kanji is the encoding of the files of upBibTeX and pBibTeX, named as by the
// option -kanji. The zero value is UTF-8.
type Kanji string

// The legacy encodings.
const (
	ShiftJIS Kanji = "sjis"
	EUC      Kanji = "euc"
	JIS      Kanji = "jis"
)

// ParseKanji reads the value of the option -kanji.
func ParseKanji(name string) (kanji Kanji, ok bool) {
	switch kanji := Kanji(strings.ToLower(name)); kanji {
	case ShiftJIS, EUC, JIS:
		return kanji, true
	case "utf8", "uptex", "default":
		return "", true
	}
	return "", false
}

// Read returns the text that the engine makes of a file's bytes. It also returns
// the first line that is not in the engine's legacy encoding, or zero.
func (e Engine) Read(data string) (text string, badLine int) {
	text = data
	if e.Kanji != "" && !strings.HasPrefix(data, "\ufeff") { // A byte-order mark says UTF-8.
		decoder := japanese.EUCJP.NewDecoder() // JIS has no bytes above 127, and they are read as EUC.
		if e.Kanji == ShiftJIS {
			decoder = japanese.ShiftJIS.NewDecoder()
		}
		text, _ = decoder.String(data) // It replaces what is malformed.
		if bad := strings.IndexRune(text, utf8.RuneError); bad >= 0 {
			badLine = 1 + strings.Count(text[:bad], "\n")
		}
	}
	if e.Kind.IsJapanese() {
		text = decodeJIS(text)
	}
	return e.Text().Input(text), badLine
}

// decodeJIS decodes the parts of a text that stand between the escape sequences of
// JIS. They are read under any -kanji, and the standard Japanese styles have them.
func decodeJIS(text string) string {
	if !strings.Contains(text, "\x1b") {
		return text
	}
	return regexp.MustCompile(`\x1b\$[@B][!-~]*\x1b\([BJ]`).ReplaceAllStringFunc(text, func(part string) string {
		decoded, _ := japanese.ISO2022JP.NewDecoder().String(part) // It replaces what is malformed.
		return decoded
	})
}

// Write returns the bytes that the engine writes to a file for a text. A character
// that its legacy encoding lacks is written in TeX's notation, as in ^^c3^^a9.
func (e Engine) Write(text string) string {
	legacy := map[Kanji]encoding.Encoding{ShiftJIS: japanese.ShiftJIS, EUC: japanese.EUCJP, JIS: japanese.ISO2022JP}[e.Kanji]
	if legacy == nil {
		return text
	}
	data, err := legacy.NewEncoder().String(text)
	if err != nil {
		data, _ = legacy.NewEncoder().String(bibtext.JIS(false).Input(text)) // All three have what that leaves.
	}
	return data
}
