// Package bibtext holds BibTeX's operations on text: splitting and formatting
// names, changing case, purifying and measuring. The interpreter runs them, and
// the analysis asks them what BibTeX will make of a value.
//
// A [Model] holds these operations for one engine. The package's functions follow
// plain BibTeX, which works on bytes and takes every byte above 127 for a letter
// that has no case.
//
// A special character is a group at brace level zero whose first byte is a
// backslash, such as {\"o} or {\ss}. It counts as one letter, and unlike any
// other group it does not protect its text from a change of case.
package bibtext

// A Writer collects the results of operations. It needs a model.
//
// BibTeX lets a little state leak from one call of a built-in to the next, and
// so does a Writer. The plain functions of this package start afresh each time.
type Writer struct {
	Model *Model
	// Out receives the results. An operand may lie in its earlier bytes.
	Out []byte
	// If Track is set, From receives one number for each byte written: the
	// offset in the operand that it was made from, or [FromFormat].
	Track bool
	From  []int

	afterColon bool // for change.case$: only white space has followed a colon
}

// FromFormat marks a byte that a name's format wrote, rather than the name.
const FromFormat = -1

// put writes one byte that stems from the given offset.
func (w *Writer) put(c byte, from int) {
	w.Out = append(w.Out, c)
	if w.Track {
		w.From = append(w.From, from)
	}
}

// copy writes s[start:end] and returns the bytes written, for changing in place.
func (w *Writer) copy(s string, start, end int) []byte {
	mark := len(w.Out)
	w.Out = append(w.Out, s[start:end]...)
	if w.Track {
		for i := start; i < end; i++ {
			w.From = append(w.From, i)
		}
	}
	return w.Out[mark:]
}

// caseBit is set in a lower-case ASCII letter, and clear in its capital.
const caseBit = 'a' - 'A'

// isJoiner reports whether c is a hyphen or a tie.
func isJoiner(c byte) bool { return c == '-' || c == '~' }

// isSpecial reports whether a brace and a backslash stand at offset i.
func isSpecial(s string, i int) bool { return i+1 < len(s) && s[i] == '{' && s[i+1] == '\\' }

// skipGroups advances from offset i until depth open groups have been closed.
// It returns the offset reached and how many groups the text leaves open.
func skipGroups(s string, i, depth int) (end, open int) {
	for ; depth > 0 && i < len(s); i++ {
		depth += nesting[s[i]]
	}
	return i, depth
}

// nesting is what each byte adds to the brace depth.
var nesting = [256]int{'{': 1, '}': -1}

// nextBrace returns the offset of the next brace, or len(s).
func nextBrace(s string, i int) int {
	for i < len(s) && nesting[s[i]] == 0 {
		i++
	}
	return i
}

// skipArgument advances, inside a special character, to its next command or
// past its end. It returns the offset and the depth there.
func skipArgument(s string, i, depth int) (end, open int) {
	for ; i < len(s) && depth > 0 && s[i] != '\\'; i++ {
		depth += nesting[s[i]]
	}
	return i, depth
}

// isLetterCommand reports whether name is one of the thirteen TeX commands that
// BibTeX knows to print a letter. The case of the name is that of the letter.
func isLetterCommand(name string) bool {
	switch name {
	case "i", "j", "oe", "OE", "ae", "AE", "aa", "AA", "o", "O", "l", "L", "ss":
		return true
	}
	return false
}

// Imbalance returns how often BibTeX complains about the braces of s: once for
// each stray closing brace, and once if any group stays open.
func Imbalance(s string) int {
	stray, open := unmatched(s)
	return stray + min(open, 1)
}

// IsBalanced reports whether each brace of a text has its partner.
func IsBalanced(s string) bool { return Imbalance(s) == 0 }

// unmatched counts the closing and the opening braces that have no partner.
func unmatched(s string) (stray, open int) {
	for i := range len(s) {
		open += nesting[s[i]]
		if open < 0 {
			stray, open = stray+1, 0
		}
	}
	return stray, open
}
