package bibtext

import "bibls/internal/syntax/scan"

// An alphabet tells which bytes are letters, and of which case.
type alphabet struct {
	letter           [256]bool
	isLower, isUpper [256]bool
	lower, upper     [256]byte
	purified         [256]byte // what purify$ makes of a byte, or zero
	// stored is set if the case of a word is that of its bytes in a code page.
	stored *storedText
}

// plainAlphabet has every byte above 127 as a letter without case.
var plainAlphabet = func() *alphabet {
	a := asciiAlphabet()
	for c := 128; c < 256; c++ {
		a.addLetter(byte(c))
	}
	return a
}()

func asciiAlphabet() *alphabet {
	a := new(alphabet)
	for i := range 256 {
		c := byte(i)
		a.lower[c], a.upper[c] = c, c
		switch {
		case scan.IsSpace(c) || isJoiner(c):
			a.purified[c] = ' '
		case scan.IsDigit(c):
			a.purified[c] = c
		}
	}
	for c := byte('a'); c <= 'z'; c++ {
		a.addSmall(c, c&^caseBit)
		a.addCapital(c&^caseBit, c)
	}
	return a
}

func (a *alphabet) addLetter(c byte) { a.letter[c], a.purified[c] = true, c }

func (a *alphabet) addSmall(c, capital byte) {
	a.addLetter(c)
	a.isLower[c], a.upper[c] = true, capital
}

func (a *alphabet) addCapital(c, small byte) {
	a.addLetter(c)
	a.isUpper[c], a.lower[c] = true, small
}

func (a *alphabet) skipLetters(s string, i int) int {
	for i < len(s) && a.letter[s[i]] {
		i++
	}
	return i
}

// convert changes the case of text in place.
func (a *alphabet) convert(text []byte, to Case) {
	table := &a.lower
	switch to {
	case 0:
		return
	case Upper:
		table = &a.upper
	}
	for i, c := range text {
		text[i] = table[c]
	}
}
