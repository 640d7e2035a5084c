package render

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A category is the role of a character. The values are those of \catcode.
type category uint8

const (
	escape category = iota
	beginGroup
	endGroup
	mathShift
	alignment
	endOfLine
	parameter
	superscript
	subscript
	ignored
	space
	letter
	other
	active
	comment
	invalid

	command    // a control sequence or an active character
	argument   // #1 to #9 in a macro; char holds the index from 0
	endOfInput // also what a machine without budget reads
)

// A token is a character or a command, with its place in the source.
type token struct {
	name       string // of a command, without the backslash
	char       rune
	start, end int32 // equal in a token of a built-in macro
	category   category
	frozen     bool // by \noexpand
	assembled  bool // by \csname, which makes an undefined name equal to \relax
}

// activePrefix keeps the name of an active character apart from a command's.
const activePrefix = "active "

func (t token) is(char rune) bool { return t.char == char && t.category < command }

func (t token) same(u token) bool {
	return t.category == u.category && t.char == u.char && t.name == u.name
}

// at returns the token moved to the place of another.
func (t token) at(place token) token {
	t.start, t.end = place.start, place.end
	return t
}

var (
	openBrace  = token{category: beginGroup, char: '{'}
	closeBrace = token{category: endGroup, char: '}'}
)

func commandToken(name string) token { return token{category: command, name: name} }

var usualCategories = func() (table [utf8.RuneSelf]category) {
	for c := range table {
		table[c] = other
		if unicode.IsLetter(rune(c)) {
			table[c] = letter
		}
	}
	for c, role := range map[byte]category{
		'\\': escape, '{': beginGroup, '}': endGroup, '$': mathShift, '&': alignment,
		'\n': endOfLine, '#': parameter, '^': superscript, '_': subscript, '~': active,
		'%': comment, ' ': space, '\t': space, '\r': space,
	} {
		table[c] = role
	}
	return table
}()

// A lexer makes tokens on demand, since a macro can change the categories.
type lexer struct {
	source        string
	offset, limit int
	categories    [utf8.RuneSelf]category
	skipBlanks    bool // after a word or a space
	lineStart     bool
}

func (l *lexer) lex() token {
	for l.offset < l.limit {
		t := l.readCharacter()
		switch t.category {
		case escape:
			return l.lexCommand(t)
		case ignored, invalid:
			continue
		case comment:
			if !l.inPercentEncoding() {
				l.skipLine()
				continue
			}
			t.category = other
		case space, endOfLine:
			if blank, ok := l.lexBlank(t); ok {
				return blank
			}
			continue
		case active:
			t.category, t.name, t.char = command, activePrefix+string(t.char), 0
		default:
		}
		l.skipBlanks, l.lineStart = false, false
		return t
	}
	return token{category: endOfInput}
}

func (l *lexer) readCharacter() token {
	t := token{start: int32(l.offset), char: rune(l.source[l.offset]), category: other}
	size := 1
	if t.char < utf8.RuneSelf {
		t.category = l.categories[t.char]
	} else {
		t.char, size = utf8.DecodeRuneInString(l.source[l.offset:l.limit])
	}
	l.offset += size
	t.end = int32(l.offset)
	return t
}

// lexBlank gives one space for a run of blanks, and \par for an empty line.
func (l *lexer) lexBlank(t token) (token, bool) {
	if t.category == endOfLine {
		if l.lineStart {
			return commandToken("par").at(t), true
		}
		l.lineStart = true
	}
	wanted := !l.skipBlanks
	l.skipBlanks = true
	t.category, t.char = space, ' '
	return t, wanted
}

func (l *lexer) lexCommand(backslash token) token {
	start := l.offset
	for l.offset < l.limit && l.source[l.offset] < utf8.RuneSelf && l.categories[l.source[l.offset]] == letter {
		l.offset++
	}
	l.skipBlanks, l.lineStart = true, false
	if l.offset == start && start < l.limit {
		symbol := l.readCharacter()
		l.skipBlanks = symbol.category == space || symbol.category == endOfLine
		l.lineStart = symbol.category == endOfLine
	}
	name := l.source[start:l.offset]
	if name == "\n" || name == "\t" {
		name = " "
	}
	return token{category: command, name: name, start: backslash.start, end: int32(l.offset)}
}

func (l *lexer) skipLine() {
	if n := strings.IndexByte(l.source[l.offset:l.limit], '\n'); n >= 0 {
		l.offset += n + 1
	} else {
		l.offset = l.limit
	}
	l.skipBlanks, l.lineStart = true, true
}

// inPercentEncoding reports whether the % just read is that of %20 in an
// address. The many commands that take one all keep it from being a comment.
func (l *lexer) inPercentEncoding() bool {
	const longestAddress = 2048
	rest := l.source[l.offset:l.limit]
	if len(rest) < 2 || digitValue(unicode.ToUpper(rune(rest[0]))) > 15 || digitValue(unicode.ToUpper(rune(rest[1]))) > 15 {
		return false
	}
	before := l.source[max(0, l.offset-longestAddress):l.offset]
	last := strings.LastIndexAny(before, "/ \n")
	return last >= 0 && before[last] == '/'
}

// spell writes tokens as the characters that they were typed with.
func spell(tokens []token) string {
	var text strings.Builder
	for _, t := range tokens {
		text.WriteString(t.spelling())
	}
	return text.String()
}

func (t token) spelling() string {
	if t.category != command {
		return string(t.char)
	}
	if char, ok := strings.CutPrefix(t.name, activePrefix); ok {
		return char
	}
	return `\` + t.name
}

// characters makes tokens that print the text literally, all at one place.
func characters(text string, place token) []token {
	tokens := make([]token, 0, len(text))
	for _, char := range text {
		t := token{category: other, char: char}.at(place)
		if char == ' ' {
			t.category = space
		}
		tokens = append(tokens, t)
	}
	return tokens
}
