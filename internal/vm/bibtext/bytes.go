package bibtext

import (
	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// byteRules are the rules of BibTeX, for which a character is a byte. The longer
// ones stand in the files of their operations.
type byteRules struct{ *alphabet }

func (byteRules) Input(s string) string                 { return s }
func (byteRules) Output(s string) string                { return s }
func (byteRules) IdentifierEnd(s string, start int) int { return scan.Identifier(s, start) }
func (byteRules) FoldKey(key string) string             { return scan.Lower(key) }
func (byteRules) SortKeys() func(string) string         { return func(s string) string { return s } }
func (byteRules) Fit(s string, size int) int            { return min(len(s), size) }
func (byteRules) SplitsBytes() bool                     { return true }
func (byteRules) HasKanji(string) bool                  { return false }
func (byteRules) plainSpaces(name string) string        { return name }
func (byteRules) storedSize(byte) (stored, size int)    { return 1, 1 }

func (byteRules) CharCode(s string) (code int, ok bool) {
	if len(s) != 1 {
		return 0, false
	}
	return int(s[0]), true
}

func (byteRules) Substring(s string, start, length int) syntax.Span {
	return SubstringSpan(len(s), start, length)
}

// SubstringSpan returns the part that substring$ takes from a string of the given
// size. A negative start counts from the end, backwards.
func SubstringSpan(whole, start, length int) syntax.Span {
	skip := max(start, -start) - 1
	size := min(length, whole-skip)
	if size <= 0 || start == 0 {
		return syntax.Span{}
	}
	if start < 0 {
		skip = whole - skip - size
	}
	return syntax.Span{Start: skip, End: skip + size}
}

// replaceBytes returns s with the replacement for each byte that matches.
func replaceBytes(s string, matches func(byte) bool, replacement byte) string {
	var changed []byte
	for i := range len(s) {
		if matches(s[i]) {
			if changed == nil {
				changed = []byte(s)
			}
			changed[i] = replacement
		}
	}
	if changed == nil {
		return s
	}
	return string(changed)
}

// del is the byte that stands for one that an engine cannot read.
const del = 127

// isControl reports whether c is a control character other than white space.
func isControl(c byte) bool { return c < ' ' && !scan.IsSpace(c) || c == del }
