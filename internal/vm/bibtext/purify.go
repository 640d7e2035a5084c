package bibtext

import "bibls/internal/syntax/scan"

// Purify is purify$: it keeps letters and digits, turns white space, hyphens
// and ties into spaces, and drops the rest, accent commands included.
func Purify(s string) string {
	var w Writer
	w.Purify(s)
	return string(w.Out)
}

// purified maps each byte to what purify$ makes of it, or to zero.
var purified = func() (table [256]byte) {
	for i := range table {
		switch c := byte(i); {
		case scan.IsSpace(c) || isJoiner(c):
			table[i] = ' '
		case isLetter(c) || scan.IsDigit(c):
			table[i] = c
		}
	}
	return table
}()

// Purify writes what [Purify] returns.
func (w *Writer) Purify(s string) {
	for i, depth := 0, 0; i < len(s); i++ {
		switch c := purified[s[i]]; {
		case c != 0:
			w.put(c, i)
		case depth == 0 && isSpecial(s, i):
			i = w.purifySpecial(s, i) - 1
		default:
			depth = max(0, depth+nesting[s[i]])
		}
	}
}

// purifySpecial purifies the special character at offset i and returns its end.
func (w *Writer) purifySpecial(s string, i int) int {
	i++
	for depth := 1; i < len(s) && depth > 0; {
		end := skipLetters(s, i+1)
		switch name := s[i+1 : end]; {
		case name == "aa" || name == "AA":
			w.put(name[0], i+1)
		case isLetterCommand(name):
			w.copy(s, i+1, end)
		}
		i = end
		for end, depth = skipArgument(s, i, depth); i < end; i++ {
			if purified[s[i]] > ' ' {
				w.put(s[i], i)
			}
		}
	}
	return i
}
