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

// A token is a character or a command, with its position in the source.
type token struct {
	name       string // of a command, without the backslash
	char       rune
	start, end int32 // equal in a token of a built-in macro
	category   category
	noExpand   bool // follows \noexpand
	fromName   bool // was made by \csname, which makes an undefined name equal to \relax
}

// activePrefix keeps the name of an active character apart from a command's.
const activePrefix = "active "

// is reports whether the token is the given character, of whatever category.
func (t token) is(char rune) bool { return t.char == char && t.category < command }

// isBuiltin reports whether the token comes from a built-in macro, and so has no position yet.
func (t token) isBuiltin() bool { return t.start == t.end }

// same reports whether two tokens are equal but for their positions.
func (t token) same(u token) bool {
	return t.category == u.category && t.char == u.char && t.name == u.name
}

// at returns the token moved to the position of another.
func (t token) at(pos token) token {
	t.start, t.end = pos.start, pos.end
	return t
}

var (
	openBrace  = token{category: beginGroup, char: '{'}
	closeBrace = token{category: endGroup, char: '}'}
)

func commandToken(name string) token { return token{category: command, name: name} }

// namedCommand returns the token that \csname makes of a name.
func namedCommand(name string, pos token) token {
	return token{category: command, name: name, fromName: true}.at(pos)
}

// usualCategories gives the category of each ASCII character in a LaTeX document.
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
	state         lexerState
}

// A lexerState decides what white space means.
type lexerState uint8

const (
	midLine    lexerState = iota // it is a space
	afterBlank                   // it is skipped, as also after a command's name
	lineStart                    // it is skipped, but the end of the line is a \par
)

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
			blank, ok := l.lexBlank(t)
			if ok {
				return blank
			}
			continue
		case active:
			t = commandToken(activePrefix + string(t.char)).at(t)
		default:
		}
		l.state = midLine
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
	before := l.state
	switch {
	case t.category == endOfLine && before == lineStart:
		return commandToken("par").at(t), true
	case t.category == endOfLine:
		l.state = lineStart
	case before == midLine:
		l.state = afterBlank
	}
	return token{category: space, char: ' '}.at(t), before == midLine
}

func (l *lexer) lexCommand(backslash token) token {
	start := l.offset
	for l.offset < l.limit && l.source[l.offset] < utf8.RuneSelf && l.categories[l.source[l.offset]] == letter {
		l.offset++
	}
	l.state = afterBlank
	if l.offset == start && start < l.limit {
		symbol := l.readCharacter()
		if symbol.category == endOfLine {
			l.state = lineStart
		} else if symbol.category != space {
			l.state = midLine
		}
	}
	name := l.source[start:l.offset]
	if name == "\n" || name == "\t" {
		name = " "
	}
	return token{category: command, name: name, start: backslash.start, end: int32(l.offset)}
}

func (l *lexer) skipLine() {
	_, rest, _ := strings.Cut(l.source[l.offset:l.limit], "\n")
	l.offset = l.limit - len(rest)
	l.state = lineStart
}

// inPercentEncoding reports whether the % just read is part of a URL, as in a/b%20c.
// The many commands that take a URL all keep it from starting a comment.
func (l *lexer) inPercentEncoding() bool {
	const longestURL = 2048 // bounds the search backwards
	isHex := func(c byte) bool { return digitValue(unicode.ToUpper(rune(c))) < 16 }
	rest := l.source[l.offset:l.limit]
	if len(rest) < 2 || !isHex(rest[0]) || !isHex(rest[1]) {
		return false
	}
	before := l.source[max(0, l.offset-longestURL):l.offset]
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

// characters makes tokens that print the text literally, all at one position.
func characters(text string, pos token) []token {
	tokens := make([]token, 0, len(text))
	for _, char := range text {
		t := token{category: other, char: char}.at(pos)
		if char == ' ' {
			t.category = space
		}
		tokens = append(tokens, t)
	}
	return tokens
}
