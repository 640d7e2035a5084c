package bst

import (
	"fmt"
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// A lexer reads src, and keeps track of how far it has looked.
type lexer struct {
	src   string
	pos   int
	reach int // see [items.Parser]
	item  *Item
}

// lookAt extends the reach to offset i, and returns i. Every scan ends with a call
// of it, so that an edit of what the scan saw parses the item again.
func (l *lexer) lookAt(i int) int {
	l.reach = max(l.reach, i+1)
	return i
}

func (l *lexer) atEnd(i int) bool { return l.lookAt(i) >= len(l.src) }

func (l *lexer) is(i int, want byte) bool { return !l.atEnd(i) && l.src[i] == want }

// fail records an error, unless the item has one.
func (l *lexer) fail(span syntax.Span, repair *syntax.Edit, format string, args ...any) {
	if l.item.Err == nil {
		l.item.Err = &syntax.Error{Span: span, Message: fmt.Sprintf(format, args...), Repair: repair}
	}
}

// triviaEnd returns the end of the white space and comments at offset i.
func (l *lexer) triviaEnd(i int) int {
	i = scan.Spaces(l.src, i)
	for l.is(i, '%') {
		i = scan.Spaces(l.src, scan.RestOfLine(l.src, i))
	}
	return i
}

// advance moves over trivia to offset end, and records the comments.
func (l *lexer) advance(end int) {
	l.pos = scan.Spaces(l.src[:end], l.pos)
	for l.pos < end {
		comment := span(l.pos, scan.RestOfLine(l.src, l.pos))
		l.item.Comments = append(l.item.Comments, comment)
		l.pos = scan.Spaces(l.src[:end], comment.End)
	}
}

func (l *lexer) lettersEnd(i int) int { return l.lookAt(scan.Letters(l.src, i)) }

func endsWord(c byte) bool { return scan.IsSpace(c) || c == '}' || c == '%' }

// wordEnd returns where BibTeX ends the word at offset i. An opening brace does
// not end it.
func (l *lexer) wordEnd(i int) int {
	for !l.atEnd(i) && !endsWord(l.src[i]) {
		i++
	}
	return i
}

// word consumes a word up to any opening brace in it.
func (l *lexer) word() (text string, at syntax.Span) {
	start := l.pos
	for !l.atEnd(l.pos) && !endsWord(l.src[l.pos]) && l.src[l.pos] != '{' {
		l.pos++
	}
	return l.src[start:l.pos], span(start, l.pos)
}

// codeToken reads anything but a block in a function's body.
func (l *lexer) codeToken() Token {
	var token Token
	if l.src[l.pos] == '"' {
		token = l.stringLiteral()
	} else {
		token = l.codeWord()
	}
	if l.wordEnd(l.pos) > l.pos {
		lineEnd := l.lookAt(scan.RestOfLine(l.src, l.pos))
		if token.Kind == String && strings.Count(l.src[l.pos:lineEnd], `"`)%2 == 1 {
			l.fail(token.Span, nil, "a `\"` is missing or one too many on this line; a string cannot hold one, use quote$")
		}
		l.fail(token.Span, insertion(l.pos, " "), "a space must follow %s", quote(l.src[token.Span.Start:l.pos]))
	}
	return token
}

// codeWord reads an integer, a quoted name or a name.
func (l *lexer) codeWord() Token {
	text, at := l.word()
	switch text[0] {
	case '#':
		if digits := strings.TrimPrefix(text[1:], "-"); digits != "" && scan.Digits(digits, 0) == len(digits) {
			return Token{Kind: Integer, Span: at, Text: text[1:]}
		}
		l.fail(at, nil, "%s is not an integer: `#` takes only digits, as in #1 or #-1", quote(text))
		return Token{Kind: Invalid, Span: at, Text: text}
	case '\'':
		if text == "'" {
			l.fail(at, nil, "a name must follow `'`, with no space between")
		}
		return Token{Kind: Quoted, Span: at, Text: scan.Lower(text[1:])}
	}
	return Token{Kind: Name, Span: at, Text: scan.Lower(text)}
}

func (l *lexer) stringLiteral() Token {
	start := l.pos
	l.pos++
	for !l.atEnd(l.pos) && l.src[l.pos] != '"' && !scan.IsLineEnd(l.src[l.pos]) {
		l.pos++
	}
	token := Token{Kind: String, Text: l.src[start+1 : l.pos], Unclosed: !l.is(l.pos, '"')}
	if token.Unclosed {
		l.fail(span(start, l.pos), nil, "this string lacks its closing `\"`; a string cannot go on to the next line")
	} else {
		l.pos++
	}
	token.Span = span(start, l.pos)
	return token
}

// identifier reads a name outside a function's body, where the rules are stricter.
func (l *lexer) identifier() Token {
	text, at := l.word()
	end := scan.Identifier(text, 0)
	bad := span(at.Start+end, at.Start+end+1)
	switch {
	case end == len(text):
	case scan.IsDigit(text[0]):
		l.fail(at, nil, "a name cannot begin with a digit")
	case text[end] == ',':
		l.fail(bad, &syntax.Edit{Span: bad, New: " "}, "names are separated by spaces, not commas")
		l.pos = bad.End
	case text[end] == '\'' && end == 0:
		l.fail(bad, &syntax.Edit{Span: bad}, "this name takes no `'`")
		return Token{Kind: Name, Span: span(bad.End, at.End), Text: scan.Lower(text[1:])}
	default:
		l.fail(bad, nil, "a name cannot hold %s", quote(text[end:end+1]))
	}
	if end == 0 {
		return Token{Kind: Invalid, Span: span(at.Start, l.pos), Text: l.src[at.Start:l.pos]}
	}
	return Token{Kind: Name, Span: span(at.Start, at.Start+end), Text: scan.Lower(text[:end])}
}

func span(start, end int) syntax.Span { return syntax.Span{Start: start, End: end} }

func insertion(offset int, text string) *syntax.Edit {
	return &syntax.Edit{Span: span(offset, offset), New: text}
}

// quote sets off a piece of the source in a message, and shortens a long one.
func quote(text string) string {
	const longest = 40
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "…"
	}
	if strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r == '\uFEFF' }) {
		return fmt.Sprintf("%+q", text)
	}
	return "`" + text + "`"
}
