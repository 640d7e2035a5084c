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
	for i, depth := w.purifyRun(s, 0), 0; i < len(s); i = w.purifyRun(s, i) {
		if depth == 0 && isSpecial(s, i) {
			i = w.purifySpecial(s, i)
		} else {
			i, depth = i+1, max(0, depth+nesting[s[i]])
		}
	}
}

// purifyRun purifies the text from start to the next brace, and returns its end.
func (w *Writer) purifyRun(s string, start int) int {
	run, out := s[start:nextBrace(s, start)], w.Out
	size := len(out)
	out = append(out, run...)
	for i := range len(run) {
		c := purified[run[i]]
		out[size] = c // A zero is overwritten next, which is faster than a branch around the store.
		if c != 0 {
			size++
		}
	}
	w.Out = out[:size]
	for i := 0; w.Track && i < len(run); i++ {
		if purified[run[i]] != 0 {
			w.From = append(w.From, start+i)
		}
	}
	return start + len(run)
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
		end, depth = skipArgument(s, i, depth)
		for ; i < end; i++ {
			if purified[s[i]] > ' ' {
				w.put(s[i], i)
			}
		}
	}
	return i
}
