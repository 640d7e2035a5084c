package tex

import "unicode/utf8"

// A Category is the role of a character. The values up to Invalid are those of \catcode.
type Category uint8

// The categories.
const (
	Escape Category = iota
	BeginGroup
	EndGroup
	MathShift
	Alignment
	EndOfLine
	Parameter
	Superscript
	Subscript
	Ignored
	Space
	Letter
	Other
	Active
	Comment
	Invalid

	Command    // a control sequence
	Argument   // #1 to #9 in a macro's body; the lexer never makes one
	EndOfInput // there are no more tokens
)

// Nesting returns what a token of this category adds to the depth of braces.
func (c Category) Nesting() int {
	switch c {
	case BeginGroup:
		return 1
	case EndGroup:
		return -1
	default:
		return 0
	}
}

// Categories give the category of each ASCII character. All others are [Other].
type Categories [utf8.RuneSelf]Category

// UsualCategories are those of a LaTeX document.
var UsualCategories = func() (table Categories) {
	for c := range table {
		table[c] = Other
	}
	for c := 'a'; c <= 'z'; c++ {
		table[c] = Letter
		table[c-'a'+'A'] = Letter
	}
	table['\\'], table['{'], table['}'] = Escape, BeginGroup, EndGroup
	table['$'], table['&'], table['#'] = MathShift, Alignment, Parameter
	table['^'], table['_'], table['~'] = Superscript, Subscript, Active
	table['\n'], table['\r'], table['%'] = EndOfLine, EndOfLine, Comment
	table[' '], table['\t'] = Space, Space
	return table
}()

// PackageCategories are those of a class or package, where @ is a letter.
var PackageCategories = func() Categories {
	table := UsualCategories
	table['@'] = Letter
	return table
}()

func withoutComments(table Categories) *Categories {
	table['%'] = Other
	return &table
}

// A Token is a character or a command, with its place in the source.
type Token struct {
	Name       string // of a Command, without the backslash
	Char       rune
	Start, End int32
	Category   Category
}
