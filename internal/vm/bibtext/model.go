package bibtext

import "bibls/syntax"

// A Model is what one engine makes of text. It is safe for concurrent use.
type Model struct {
	*alphabet
	rules
}

// Plain is the model of BibTeX, which the functions of this package follow.
var Plain = &Model{plainAlphabet, byteRules{plainAlphabet}}

// rules are the operations in which engines differ by more than their alphabets.
// Those of BibTeX are [byteRules], which the others embed.
type rules interface {
	// Input returns text as the engine holds it once it has read it.
	Input(s string) string
	// Output returns text as the engine writes it. The length stays the same.
	Output(s string) string
	// IdentifierEnd returns the end of the name of a function, type, field or string.
	IdentifierEnd(s string, start int) int
	// FoldKey returns the form in which the keys of entries are compared.
	FoldKey(key string) string
	// SortKeys returns a function, not for concurrent use, whose results compare as
	// bytes in the way that SORT compares its arguments.
	SortKeys() func(string) string
	// Fit returns how many bytes of s a variable of the given size keeps.
	Fit(s string, size int) int
	// LineBreak returns the space at which a line of output is broken. If there is
	// none, the offset is what to pass as searched once the line has grown.
	LineBreak(line string, searched int) (offset int, found bool)

	// NextName is [NextName].
	NextName(list string, start int) (name syntax.Span, next, imbalance int)
	// Length is text.length$.
	Length(s string) int
	// PrefixEnd returns where text.prefix$ cuts s, and how many open groups it must close.
	PrefixEnd(s string, n int) (end, open int)
	// Substring is substring$.
	Substring(s string, start, length int) syntax.Span
	// SplitsBytes reports whether Substring counts and cuts single bytes.
	SplitsBytes() bool
	// Width is width$, with the number of complaints about braces.
	Width(s string) (width, imbalance int)
	// NeedsPeriod reports whether add.period$ adds one.
	NeedsPeriod(s string) bool
	// CharCode is chr.to.int$.
	CharCode(s string) (code int, ok bool)
	// HasKanji is is.kanji.str$.
	HasKanji(s string) bool

	// plainSpaces returns a name with ASCII spaces for the bytes of any other space.
	plainSpaces(name string) string
	// initial finds what abbreviates the token that runs from offset i to the end of s.
	initial(s string, i int) syntax.Span
	// storedSize returns how many bytes the engine takes for the character that
	// begins with c, and how many the text does.
	storedSize(c byte) (stored, size int)
	// convertRun writes text without braces in another case.
	convertRun(w *Writer, s string, run syntax.Span, to Case)
	// convertArgument writes the text after a command of a special character in another case.
	convertArgument(w *Writer, s string, argument syntax.Span, to Case)
}
