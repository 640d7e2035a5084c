package bibtext

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// UpTeX is the model of upBibTeX.
var UpTeX = &Model{plainAlphabet, japaneseRules{byteRules: byteRules{plainAlphabet}}}

// japaneseRules count bytes, but keep each character whole.
type japaneseRules struct {
	byteRules
	// euc is set for pBibTeX, which holds text in EUC-JP. Here the text stays in
	// UTF-8, and each character beyond ASCII counts as two bytes.
	euc bool
}

const wideSpace = "\u3000"

func (japaneseRules) SplitsBytes() bool { return false }

func (japaneseRules) Output(s string) string { return replaceBytes(s, isControl, ' ') }

func (japaneseRules) plainSpaces(name string) string {
	return strings.ReplaceAll(name, wideSpace, "   ")
}

func (japaneseRules) Input(s string) string {
	return readJapanese(s, func(r rune) (rune, bool) { return r, true })
}

// readJapanese drops byte-order marks, and joins kana with their voicing marks. What
// is not UTF-8, or is refused by accept, becomes bytes in TeX's notation, as in ^^e9.
func readJapanese(s string, accept func(rune) (rune, bool)) string {
	const voiced, semiVoiced = "\u3099", "\u309a"
	var text strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if r < utf8.RuneSelf {
			text.WriteRune(r)
			s = s[size:]
			continue
		}
		if strings.HasPrefix(s[size:], voiced) || strings.HasPrefix(s[size:], semiVoiced) {
			if joined := []rune(norm.NFC.String(s[:size+len(voiced)])); len(joined) == 1 {
				r, size = joined[0], size+len(voiced)
			}
		}
		switch accepted, ok := accept(r); {
		case r == '\ufeff':
		case ok && size > 1:
			text.WriteRune(accepted)
		default:
			for i := range size {
				fmt.Fprintf(&text, "^^%02x", s[i])
			}
		}
		s = s[size:]
	}
	return text.String()
}

func (r japaneseRules) storedSize(c byte) (stored, size int) {
	// A first byte of two begins with the bits 110, and one of three with 1110.
	switch {
	case !r.euc || c < 0b1100_0000:
		return 1, 1
	case c < 0b1110_0000:
		return 2, 2
	}
	return 2, 3
}

// measure returns the size of the character at the start of s, and how many bytes the engine takes for it.
func (r japaneseRules) measure(s string) (size, count int) {
	size = runeSize(s)
	if r.euc {
		return size, min(size, 2)
	}
	return size, size
}

// locate returns the character that holds the engine's byte number n, counted from
// zero.
func (r japaneseRules) locate(s string, n int) syntax.Span {
	for i := 0; i < len(s); {
		size, count := r.measure(s[i:])
		if n < count {
			return syntax.Span{Start: i, End: i + size}
		}
		i, n = i+size, n-count
	}
	return syntax.Span{Start: len(s), End: len(s)}
}

func (r japaneseRules) Length(s string) int { return length(s, r.measure) }

func (r japaneseRules) PrefixEnd(s string, n int) (end, open int) {
	end, open, _ = advance(s, n, r.measure)
	return end, open
}

// Substring widens the range to whole characters. But it drops a first or last
// character that the range means to leave out, so that a loop which takes off one
// byte at a time gets on.
func (r japaneseRules) Substring(s string, start, length int) syntax.Span {
	whole := 0
	for i := 0; i < len(s); {
		size, count := r.measure(s[i:])
		i, whole = i+size, whole+count
	}
	stored := SubstringSpan(whole, start, length)
	if stored.Len() == 0 {
		return stored
	}
	first := r.locate(s, stored.Start)
	last := r.locate(s, stored.End-1)
	span := syntax.Span{Start: first.Start, End: last.End}
	if start > 1 && first.Start == 0 {
		span.Start = first.End
	}
	if start < -1 && last.End == len(s) {
		span.End = last.Start
	}
	return span
}

func (r japaneseRules) LineBreak(line string, searched int) (offset int, found bool) {
	first := r.locate(line, earliestBreak)
	last := r.locate(line, LineLimit)
	return lineBreaker{first: first.Start, limit: last.Start, asciiOnly: true}.find(line, searched)
}

func (r japaneseRules) Width(s string) (width, imbalance int) {
	// Every character beyond ASCII is as wide as W, which is also a letter that names no command.
	return r.byteRules.Width(strings.Map(func(c rune) rune {
		if c >= utf8.RuneSelf {
			return 'W'
		}
		return c
	}, s))
}

func (r japaneseRules) NeedsPeriod(s string) bool {
	last, _ := utf8.DecodeLastRuneInString(strings.TrimRight(s, "}"))
	return !strings.ContainsRune("。．？！‼⁇⁈⁉", last) && r.byteRules.NeedsPeriod(s)
}

// CharCode takes any string that begins beyond ASCII, and returns its first byte.
func (r japaneseRules) CharCode(s string) (code int, ok bool) {
	if s != "" && s[0] >= utf8.RuneSelf {
		return int(s[0]), true
	}
	return r.byteRules.CharCode(s)
}

func (japaneseRules) HasKanji(s string) bool {
	return strings.ContainsFunc(s, func(r rune) bool {
		return slices.ContainsFunc(kanji, func(block [2]rune) bool { return block[0] <= r && r <= block[1] })
	})
}

// kanji holds the ranges for which upBibTeX's is.kanji.str$ gives 1: ideographs,
// kana, hangul, and the full-width letters and digits.
var kanji = [][2]rune{
	{0x1100, 0x11ff}, {0x2e80, 0x2fff}, {0x3040, 0x31ff}, {0x3400, 0x4dbf}, {0x4e00, 0x9fff},
	{0xa960, 0xa97f}, {0xac00, 0xd7ff}, {0xf900, 0xfaff}, {0xff10, 0xff19}, {0xff21, 0xff3a},
	{0xff41, 0xff5a}, {0xff66, 0xff6f}, {0xff71, 0xff9d}, {0x1aff0, 0x1b16f}, {0x20000, 0x3134f},
}

// NextName also ends a name at a Japanese comma, unless that ends the list.
func (japaneseRules) NextName(list string, start int) (name syntax.Span, next, imbalance int) {
	for i := start; i < len(list); i++ {
		switch rest := list[i:]; {
		case rest[0] == '{':
			end, open := skipGroups(list, i+1, 1)
			i = end - 1
			imbalance += min(open, 1)
		case rest[0] == '}':
			imbalance++
		case scan.IsSpace(rest[0]) && isAnd(list, i+1):
			return syntax.Span{Start: start, End: i}, i + len(" and"), imbalance
		case strings.HasPrefix(rest, wideSpace) && isAnd(list, i+len(wideSpace)):
			return syntax.Span{Start: start, End: i}, i + len(wideSpace+"and"), imbalance
		case len(rest) > len("、") && (strings.HasPrefix(rest, "、") || strings.HasPrefix(rest, "，")):
			return syntax.Span{Start: start, End: i}, i + len("、"), imbalance
		}
	}
	return syntax.Span{Start: start, End: len(list)}, len(list), imbalance
}

func (r japaneseRules) initial(s string, i int) syntax.Span {
	span := r.byteRules.initial(s, i)
	if span.Len() == 1 {
		span.End = span.Start + runeSize(s[span.Start:])
	}
	return span
}
