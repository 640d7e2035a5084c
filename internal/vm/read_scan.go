package vm

import (
	"math/bits"

	"bibls/internal/syntax/scan"
)

// The reader spends its time on long runs of plain bytes, so these functions look
// at eight at once, in a uint64. In a mask, each byte that matches has its high bit
// set. Later bytes can be set wrongly, so only the first match is reliable.

const (
	eachByte = 0x0101010101010101 // times c, it has c in each byte
	highBits = 0x80 * eachByte
)

// word returns the eight bytes from offset i on, the first as the lowest.
func word(s string, i int) uint64 {
	s = s[i : i+wordSize]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

// maskBelow matches the bytes below c: subtracting c turns their high bit from 0 to 1.
func maskBelow(w uint64, c byte) uint64 { return (w - uint64(c)*eachByte) &^ w & highBits }

// maskEqual matches the bytes equal to c, which the XOR turns to zero.
func maskEqual(w uint64, c byte) uint64 { return maskBelow(w^uint64(c)*eachByte, 1) }

// nextDelimiter returns the offset of the next brace or double quote, or len(s).
func nextDelimiter(s string, i int) int {
	for ; i+wordSize <= len(s); i += wordSize {
		w := word(s, i)
		if mask := maskEqual(w, '{') | maskEqual(w, '}') | maskEqual(w, '"'); mask != 0 {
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
		blankBeforeSpace := maskEqual(w, ' ') & maskBelow(word(s, i+1), ' '+1)
		if maskBelow(w, ' ')|blankBeforeSpace != 0 {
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
