package tex

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"bibls/internal/syntax/scan"
)

// A Lexer makes tokens on demand, since a command can change the categories.
// A copy of it is a position to come back to.
type Lexer struct {
	// Source is read from Offset to its end.
	Source     string
	Offset     int
	Categories *Categories
	// PercentInURLs keeps the % of a/b%20c from starting a comment, as the many commands that take a URL do.
	PercentInURLs bool
	State         State
}

// A State decides what white space means.
type State uint8

// The states of a lexer.
const (
	MidLine    State = iota // it is a space
	AfterBlank              // it is skipped, as also after a command's name
	LineStart               // it is skipped, but the end of the line is a \par
)

// Next returns the next token. A run of blanks is one space, and an empty line is \par.
func (l *Lexer) Next() Token {
	for l.Offset < len(l.Source) {
		t := l.character()
		switch t.Category {
		case Escape:
			return l.command(t)
		case Ignored, Invalid:
			continue
		case Comment:
			if !l.inPercentEncoding() {
				l.SkipLine()
				continue
			}
			t.Category = Other
		case Space, EndOfLine:
			if blank, ok := l.blank(t); ok {
				return blank
			}
			continue
		default:
		}
		l.State = MidLine
		return t
	}
	return Token{Category: EndOfInput, Start: int32(l.Offset), End: int32(l.Offset)}
}

func (l *Lexer) category(offset int) Category {
	if c := l.Source[offset]; c < utf8.RuneSelf {
		return l.Categories[c]
	}
	return Other
}

func (l *Lexer) character() Token {
	t := Token{Start: int32(l.Offset), Char: rune(l.Source[l.Offset]), Category: l.category(l.Offset)}
	size := 1
	if t.Char >= utf8.RuneSelf {
		t.Char, size = utf8.DecodeRuneInString(l.Source[l.Offset:])
	} else if t.Char == '\r' && strings.HasPrefix(l.Source[l.Offset:], "\r\n") {
		t.Char, size = '\n', 2
	} else if t.Char == '^' {
		if char, n := fromByteCodes(l.Source[l.Offset:]); n > 0 {
			t.Char, t.Category, size = char, Other, n
		}
	}
	l.Offset += size
	t.End = int32(l.Offset)
	return t
}

// fromByteCodes reads a character beyond ASCII that is written as its bytes, such as ^^c3^^a9.
// pBibTeX writes so what JIS lacks. The size is zero if the text starts with none.
func fromByteCodes(text string) (char rune, size int) {
	const codeSize = len("^^c3")
	var data []byte
	for ; !utf8.FullRune(data) && len(text) >= codeSize && strings.HasPrefix(text, "^^"); text = text[codeSize:] {
		code, err := strconv.ParseUint(text[2:codeSize], 16, 8)
		if err != nil {
			break
		}
		data = append(data, byte(code))
	}
	char, size = utf8.DecodeRune(data)
	if size < 2 {
		return 0, 0
	}
	return char, size * codeSize
}

func (l *Lexer) blank(t Token) (Token, bool) {
	before := l.State
	switch {
	case t.Category == EndOfLine && before == LineStart:
		return Token{Category: Command, Name: "par", Start: t.Start, End: t.End}, true
	case t.Category == EndOfLine:
		l.State = LineStart
	case before == MidLine:
		l.State = AfterBlank
	}
	return Token{Category: Space, Char: ' ', Start: t.Start, End: t.End}, before == MidLine
}

func (l *Lexer) command(backslash Token) Token {
	start := l.Offset
	for l.Offset < len(l.Source) && l.category(l.Offset) == Letter {
		l.Offset++
	}
	name := l.Source[start:l.Offset]
	l.State = AfterBlank
	if name == "" && start < len(l.Source) {
		name = " "
		switch symbol := l.character(); symbol.Category {
		case EndOfLine:
			l.State = LineStart
		case Space:
		default:
			name = l.Source[start:l.Offset]
			l.State = MidLine
		}
	}
	return Token{Category: Command, Name: name, Start: backslash.Start, End: int32(l.Offset)}
}

// SkipLine moves to the start of the next line.
func (l *Lexer) SkipLine() {
	l.Offset = scan.RestOfLine(l.Source, l.Offset)
	if l.Offset < len(l.Source) {
		l.character()
	}
	l.State = LineStart
}

// endsText has a bit for each category at which SkipText stops.
const endsText uint32 = 1<<Escape | 1<<BeginGroup | 1<<EndGroup | 1<<Comment

// SkipText moves up to the next command, comment or brace, without making tokens.
func (l *Lexer) SkipText() {
	// Most of a document passes through this loop, so it works on local copies.
	source, categories, end := l.Source, l.Categories, l.Offset
	for ; end < len(source); end++ {
		if c := source[end]; c < utf8.RuneSelf && endsText&(1<<categories[c]) != 0 {
			break
		}
	}
	if end > l.Offset {
		l.Offset, l.State = end, MidLine
	}
}

// SkipGroup moves past the brace that ends the open group, without making
// tokens. If the group is never closed, it stays where it is and reports false.
func (l *Lexer) SkipGroup() bool {
	start := *l
	for depth := 1; l.Offset < len(l.Source); {
		category := l.category(l.Offset)
		l.Offset++
		switch category {
		case Escape:
			l.Offset++
		case Comment:
			if !l.inPercentEncoding() {
				l.SkipLine()
			}
		case BeginGroup:
			depth++
		case EndGroup:
			depth--
			if depth == 0 {
				l.State = MidLine
				return true
			}
		default:
		}
	}
	*l = start
	return false
}

// SkipVerbatim moves past |text|, or past {text} if braces pair. Either ends with its line at the latest.
func (l *Lexer) SkipVerbatim(bracesPair bool) {
	if l.Offset >= len(l.Source) || scan.IsLineEnd(l.Source[l.Offset]) {
		return
	}
	opener := l.Source[l.Offset]
	closer := opener
	if opener == '{' && bracesPair {
		closer = '}'
	}
	l.Offset++
	l.State = MidLine
	for depth := 1; depth > 0 && l.Offset < len(l.Source) && !scan.IsLineEnd(l.Source[l.Offset]); l.Offset++ {
		switch l.Source[l.Offset] {
		case closer:
			depth--
		case opener:
			depth++
		}
	}
}

// inPercentEncoding reports whether the % just read is part of a URL.
func (l *Lexer) inPercentEncoding() bool {
	const longestURL = 2048 // bounds the search backwards
	const hexDigits = "0123456789abcdefABCDEF"
	rest := l.Source[l.Offset:]
	if !l.PercentInURLs || len(rest) < 2 || strings.Trim(rest[:2], hexDigits) != "" {
		return false
	}
	before := l.Source[max(0, l.Offset-longestURL):l.Offset]
	last := strings.LastIndexAny(before, "/ \n")
	return last >= 0 && before[last] == '/'
}
