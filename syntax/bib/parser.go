package bib

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// A parser reads one item. It makes a strict pass, which stops at the first
// fault. Only if there is one does it read the item again, recovering: on a src
// cut short at the next entry, and with guesses about what was meant.
type parser struct {
	src        string
	pos        int
	reach      int
	dialect    Dialect
	recovering bool
	closer     byte
	item       *Item

	// Buffers that serve item after item, so that each gets slices of exactly its size.
	fields []Field
	parts  []Part
}

var parsers = sync.Pool{New: func() any { return new(parser) }}

const endOfText = -1

func parseItem(src string, dialect Dialect) (item *Item, length, reach int) {
	if src[0] != '@' {
		length = freeTextEnd(src, dialect)
		return &Item{Text: src[:length]}, length, length + 1
	}
	p := parsers.Get().(*parser)
	*p = parser{src: src, dialect: dialect, fields: p.fields, parts: p.parts}
	item = p.read()
	if item.Err != nil && item.Body.Start > 0 {
		item = p.reread(item)
	}
	reach = max(p.reach, len(item.Text))
	p.src, p.item = "", nil
	parsers.Put(p)
	return item, len(item.Text), reach
}

func freeTextEnd(src string, dialect Dialect) int {
	for i := 0; i < len(src); i++ {
		if src[i] == '@' {
			return i
		}
		if src[i] == '%' && dialect == Biblatex {
			i = scan.RestOfLine(src, i)
		}
	}
	return len(src)
}

func (p *parser) read() *Item {
	p.item, p.pos, p.fields, p.parts = &Item{Kind: Entry}, 1, p.fields[:0], p.parts[:0]
	if p.head() {
		switch p.item.Kind {
		case Entry:
			p.entryBody()
		case Comment:
			p.commentBody()
		default:
			p.definitionBody()
		}
		p.item.Body.End = p.pos
		if p.item.Closed {
			p.item.Body.End--
		}
	}
	p.item.Text = p.src[:p.pos]
	p.keepFields()
	return p.item
}

// keepFields copies the fields and parts out of the buffers.
func (p *parser) keepFields() {
	if len(p.fields) == 0 {
		return
	}
	p.item.Fields = slices.Clone(p.fields)
	parts := slices.Clone(p.parts)
	for i := range p.item.Fields {
		field := &p.item.Fields[i]
		if n := len(field.Value); n > 0 {
			field.Value, parts = parts[:n:n], parts[n:]
		}
	}
}

// head reads up to the opening delimiter, and reports whether a body follows.
func (p *parser) head() bool {
	it := p.item
	p.pos = scan.Spaces(p.src, p.pos)
	// BibTeX would take the next entry's "@misc" for the type of a lone @.
	if lone := p.peek() == '@' && p.pos > 1; !lone {
		it.Type = p.identifier()
	}
	if it.Type.Len() == 0 {
		p.pos, it.Type = 1, span(1, 1)
		p.fail(span(0, 1), "an entry type must follow this @: every @ outside a value starts an entry", nil)
		return false
	}
	it.Kind = kindOf(p.src[it.Type.Start:it.Type.End])
	if next := p.peek(); it.Kind == Comment && p.dialect == BibTeX &&
		(next == endOfText || next == '{' || next == '(' || scan.IsSpace(byte(next))) {
		return false
	}
	p.pos = scan.Spaces(p.src, p.pos)
	switch p.peek() {
	case '{':
		p.closer = '}'
	case '(':
		p.closer = ')'
	default:
		p.pos = it.Type.End
		p.fail(span(0, p.pos), "expected { after this word: every @ outside a value starts an entry", nil)
		return false
	}
	p.pos++
	it.Body.Start = p.pos
	return true
}

func kindOf(word string) Kind {
	switch {
	case scan.EqualFold(word, "string"):
		return String
	case scan.EqualFold(word, "preamble"):
		return Preamble
	case scan.EqualFold(word, "comment"):
		return Comment
	}
	return Entry
}

// peek returns the next byte, or endOfText, and notes that it was looked at.
func (p *parser) peek() int { return p.at(p.pos) }

func (p *parser) at(offset int) int {
	p.reach = max(p.reach, offset+1)
	if offset >= len(p.src) {
		return endOfText
	}
	return int(p.src[offset])
}

func (p *parser) identifier() syntax.Span {
	start := p.pos
	p.pos = scan.Identifier(p.src, start)
	p.peek()
	return span(start, p.pos)
}

// next skips white space and comments, and peeks.
func (p *parser) next() int {
	for {
		p.pos = scan.Spaces(p.src, p.pos)
		c := p.peek()
		if c != '%' || p.dialect == BibTeX && !p.recovering {
			return c
		}
		comment := span(p.pos, scan.RestOfLine(p.src, p.pos))
		if p.dialect == BibTeX {
			if p.atEnd(p.afterComments(p.pos)) {
				p.pos = len(p.src) // the comments stand after an entry that is not closed
				continue
			}
			p.fail(comment, "BibTeX knows no % comments inside an entry: delete this, or move it out of the entry",
				&syntax.Edit{Span: comment})
		}
		p.item.Comments = append(p.item.Comments, comment)
		p.pos = comment.End
	}
}

func (p *parser) fail(at syntax.Span, message string, repair *syntax.Edit) {
	if p.item.Err == nil {
		p.item.Err = &syntax.Error{Span: at, Message: message, Repair: repair}
	}
}

// unexpected reports the token at the current position.
func (p *parser) unexpected(wanted string) {
	end := scan.Identifier(p.src, scan.Digits(p.src, p.pos))
	p.at(end)
	if end == p.pos && end < len(p.src) {
		end++
	}
	found, size := p.src[p.pos:end], 0
	for range 24 {
		_, n := utf8.DecodeRuneInString(found[size:])
		size += n
	}
	quoted := fmt.Sprintf("%q", found[:size])
	if strings.HasPrefix(found, `"`) {
		quoted = "a quote"
	}
	p.fail(span(p.pos, end), fmt.Sprintf("expected %s, found %s", wanted, quoted), nil)
}

func span(start, end int) syntax.Span { return syntax.Span{Start: start, End: end} }

func insertion(at int, text string) *syntax.Edit { return &syntax.Edit{Span: span(at, at), New: text} }

func deletion(at int) *syntax.Edit { return &syntax.Edit{Span: span(at, at+1)} }

func replacement(old syntax.Span, text string) *syntax.Edit {
	return &syntax.Edit{Span: old, New: text}
}
