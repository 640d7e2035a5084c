package bibtext

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
)

// JIS returns the model of pBibTeX. From files in UTF-8 it reads only the characters
// of JIS X 0208. From a legacy encoding it also takes those that vendors added.
func JIS(legacy bool) *Model {
	return &Model{plainAlphabet, jisRules{japaneseRules{byteRules{plainAlphabet}, true}, legacy}}
}

type jisRules struct {
	japaneseRules
	legacy bool
}

// jisVariants maps characters to the ones of JIS X 0208 that pBibTeX takes them for.
var jisVariants = map[rune]rune{
	'¢': '￠', '£': '￡', '¥': '￥', '¬': '￢', '—': '―', '‖': '∥', '‾': '￣', '−': '－', '⋯': '…', '〜': '～',
}

// toEUC returns s in EUC-JP.
func toEUC(s string) string {
	euc, _ := encoding.ReplaceUnsupported(japanese.EUCJP.NewEncoder()).String(s) // What could fail is replaced.
	return euc
}

func (r jisRules) Input(s string) string {
	if r.legacy {
		return s
	}
	return readJapanese(s, func(c rune) (rune, bool) {
		if variant, ok := jisVariants[c]; ok {
			return variant, true
		}
		// The first byte is 0xA0 plus the row. The standard fills rows 1 to 8 and 16 to 84.
		row := int(toEUC(string(c))[0]) - 0xa0
		return c, 1 <= row && row <= 8 || 16 <= row && row <= 84
	})
}

func (jisRules) SortKeys() func(string) string { return toEUC }
func (r jisRules) Fit(s string, size int) int  { return r.locate(s, size).Start }

func (r jisRules) CharCode(s string) (code int, ok bool) { return r.japaneseRules.CharCode(toEUC(s)) }

func (jisRules) HasKanji(s string) bool {
	return strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf })
}
