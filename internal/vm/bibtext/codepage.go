package bibtext

import (
	"math/bits"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"bibls/internal/syntax/scan"
)

// InCodePage returns a model that is handed UTF-8, and treats it as m treats the same text
// in a code page. So an editor can run a style on decoded files, and keep their offsets.
// Lines break by the bytes of UTF-8, and purify$ keeps every character beyond ASCII.
func (m *Model) InCodePage(page *charmap.Charmap) *Model {
	stored := &storedText{m, page}
	letters := *plainAlphabet
	letters.stored = stored
	characters := &unicodeRules{portRules: portRules{byteRules{&letters}}, changeCase: stored.changeCase}
	return &Model{&letters, codePageRules{characters, stored}}
}

// storedText is a model of bytes, with the code page that they are in.
type storedText struct {
	model *Model
	page  *charmap.Charmap
}

// encode has a question mark for a character that the code page lacks.
func (t *storedText) encode(s string) string {
	data := make([]byte, 0, len(s))
	for _, r := range s {
		c, ok := t.page.EncodeRune(r)
		if !ok {
			c = '?'
		}
		data = append(data, c)
	}
	return string(data)
}

func (t *storedText) changeCase(s string, to Case) string {
	return strings.Map(func(r rune) rune {
		c, ok := t.page.EncodeRune(r)
		if !ok {
			return r
		}
		changed := []byte{c}
		t.model.convert(changed, to)
		return t.page.DecodeByte(changed[0])
	}, s)
}

type codePageRules struct {
	*unicodeRules
	text *storedText
}

func (r codePageRules) Input(s string) string     { return s }
func (r codePageRules) FoldKey(key string) string { return scan.Lower(key) }

func (r codePageRules) IdentifierEnd(s string, start int) int {
	return r.text.model.IdentifierEnd(s, start)
}

func (r codePageRules) CharCode(s string) (code int, ok bool) {
	return r.text.model.CharCode(r.text.encode(s))
}

func (r codePageRules) SortKeys() func(string) string {
	key := r.text.model.SortKeys()
	return func(s string) string { return key(r.text.encode(s)) }
}

func (codePageRules) storedSize(c byte) (stored, size int) {
	// The first byte of a character starts with as many ones as it has bytes.
	return 1, max(1, bits.LeadingZeros8(^c))
}
