package bibtext

import (
	"encoding/binary"
	"unicode/utf8"

	"bibls/internal/syntax/scan"
)

// portRules are what BibTeX8 and BibTeXu, which are one program at heart, have in
// common: they read no control characters, and only ASCII in identifiers.
type portRules struct{ byteRules }

func (portRules) Input(s string) string  { return replaceBytes(s, isControl, del) }
func (portRules) Output(s string) string { return replaceBytes(s, isControl, ' ') }

func (portRules) IdentifierEnd(s string, start int) int {
	end := scan.Identifier(s, start)
	for i := start; i < end; i++ {
		if s[i] >= utf8.RuneSelf {
			return i
		}
	}
	return end
}

// EightBit returns the model of BibTeX8 with the option --8bit.
func EightBit() *Model { return &Model{plainAlphabet, portRules{byteRules{plainAlphabet}}} }

// SevenBit returns the model of BibTeX8 with the option --traditional.
func SevenBit() *Model {
	a := asciiAlphabet()
	return &Model{a, sevenBitRules{portRules{byteRules{a}}}}
}

type sevenBitRules struct{ portRules }

func (sevenBitRules) Input(s string) string {
	return replaceBytes(s, func(c byte) bool { return isControl(c) || c >= utf8.RuneSelf }, del)
}

// csfRules are those of BibTeX8 with a .csf file.
type csfRules struct {
	portRules
	weights *[256]uint16
}

func (r csfRules) FoldKey(key string) string {
	folded := []byte(key)
	r.convert(folded, Lower)
	return string(folded)
}

func (r csfRules) SortKeys() func(string) string {
	return func(s string) string {
		key := make([]byte, 0, 2*len(s))
		for i := range len(s) {
			key = binary.BigEndian.AppendUint16(key, r.weights[s[i]])
		}
		return string(key)
	}
}
