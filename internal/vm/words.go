package vm

import (
	"math/bits"

	"bibls/internal/syntax/scan"
)

// The reader spends its time on long runs of plain bytes, so these functions look
// at eight at once. A mask has the high bit of each byte that matches. Borrows
// can set false bits, but only above a true one.

const (
	eachByte = 0x0101010101010101
	highBits = 0x80 * eachByte
)

// word returns the eight bytes from offset i on, the first as the lowest.
func word(s string, i int) uint64 {
	s = s[i : i+wordSize]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

func maskBelow(w uint64, c byte) uint64 { return (w - uint64(c)*eachByte) &^ w & highBits }

func maskEqual(w uint64, c byte) uint64 { return maskBelow(w^uint64(c)*eachByte, 1) }

func firstByte(mask uint64) int { return bits.TrailingZeros64(mask) / 8 }

// nextDelimiter returns the offset of the next brace or double quote, or len(s).
func nextDelimiter(s string, i int) int {
	for ; i+wordSize <= len(s); i += wordSize {
		w := word(s, i)
		if mask := maskEqual(w, '{') | maskEqual(w, '}') | maskEqual(w, '"'); mask != 0 {
			return i + firstByte(mask)
		}
	}
	for i < len(s) && s[i] != '{' && s[i] != '}' && s[i] != '"' {
		i++
	}
	return i
}

// nextUnevenSpace returns the offset of the next white space that is not a lone
// blank, or len(s).
func nextUnevenSpace(s string, i int) int {
	for ; i+wordSize < len(s); i += wordSize {
		if w := word(s, i); maskBelow(w, ' ')|maskEqual(w, ' ')&maskBelow(word(s, i+1), ' '+1) != 0 {
			break
		}
	}
	for ; i < len(s); i++ {
		if c := s[i]; c <= ' ' && scan.IsSpace(c) && (c != ' ' || i+1 < len(s) && scan.IsSpace(s[i+1])) {
			break
		}
	}
	return i
}
