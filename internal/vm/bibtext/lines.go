package bibtext

import (
	"unicode/utf8"

	"bibls/internal/syntax/scan"
)

// A line that is longer than LineLimit is broken at white space, but not within
// its first bytes.
const (
	LineLimit     = 79
	earliestBreak = 3
)

func (byteRules) LineBreak(line string, searched int) (offset int, found bool) {
	return lineBreaker{first: earliestBreak, limit: LineLimit}.find(line, searched)
}

// A lineBreaker prefers to break a line between the offsets first and limit.
type lineBreaker struct {
	first, limit int
	asciiOnly    bool // whether the space must follow an ASCII character
}

// find returns the last space within the limit, or else the last of the first
// run of spaces beyond it.
func (b lineBreaker) find(line string, searched int) (offset int, found bool) {
	if len(line) <= b.limit {
		return 0, false
	}
	if searched == 0 {
		for at := b.limit; at >= b.first; at-- {
			if b.mayBreak(line, at) {
				return at, true
			}
		}
	}
	at := max(searched, b.limit+1)
	for at < len(line) && !b.mayBreak(line, at) {
		at++
	}
	if at == len(line) {
		return at, false
	}
	for at+1 < len(line) && IsBlank(line[at+1]) {
		at++
	}
	return at, true
}

func (b lineBreaker) mayBreak(line string, at int) bool {
	return IsBlank(line[at]) && (!b.asciiOnly || line[at-1] < utf8.RuneSelf)
}

// IsBlank is white space within a string, where int.to.chr$ can put a line feed
// that counts as text.
func IsBlank(c byte) bool { return c != '\n' && scan.IsSpace(c) }
