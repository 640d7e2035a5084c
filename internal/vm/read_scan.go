package vm

import (
	"math/bits"

	"bibls/internal/syntax/scan"
)

// The reader spends its time on long runs of plain bytes, so these functions look at eight at once.

// word returns the eight bytes from offset i on, the first as the lowest.
func word(s string, i int) uint64 {
	s = s[i : i+wordSize]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

// nextDelimiter returns the offset of the next brace or double quote, or len(s).
func nextDelimiter(s string, i int) int {
	for ; i+wordSize <= len(s); i += wordSize {
		w := word(s, i)
		if mask := scan.MaskEqual(w, '{') | scan.MaskEqual(w, '}') | scan.MaskEqual(w, '"'); mask != 0 {
			return i + bits.TrailingZeros64(mask)/8
		}
	}
	for i < len(s) && s[i] != '{' && s[i] != '}' && s[i] != '"' {
		i++
	}
	return i
}

// nextIrregularSpace returns the offset of the next white space that is not a single
// blank, or len(s).
func nextIrregularSpace(s string, i int) int {
	for ; i+wordSize < len(s); i += wordSize {
		w := word(s, i)
		blankBeforeSpace := scan.MaskEqual(w, ' ') & scan.MaskBelow(word(s, i+1), ' '+1)
		if scan.MaskBelow(w, ' ')|blankBeforeSpace != 0 {
			break
		}
	}
	for ; i < len(s); i++ {
		isSpace := s[i] <= ' ' && scan.IsSpace(s[i]) // The first test is the quick one.
		if isSpace && (s[i] != ' ' || i+1 < len(s) && scan.IsSpace(s[i+1])) {
			break
		}
	}
	return i
}
