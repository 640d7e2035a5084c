package bib

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// A parser reads one item. It makes a strict pass, which stops at the first
// error. Only if there is one does it read the item again, recovering: on a src
// cut short at the next entry, and with guesses about what was meant.
type parser struct {
	src        string
	pos        int
	reach      int // how far into src the parser has looked; see [items.Parser]
	dialect    Dialect
	recovering bool
	closer     byte // the delimiter that ends the item
	item       *Item

	// These buffers are reused for every item, which then gets copies of the exact size.
	fields []Field
	parts  []Part
}

var parsers = sync.Pool{New: func() any { return new(parser) }}

// endOfText is the byte that the parser sees after the last one.
const endOfText = -1

// parseItem is the [items.Parser] of databases.
func parseItem(src string, dialect Dialect) (item *Item, length, reach int) {
	if src[0] != '@' {
		length = freeTextEnd(src, dialect)
		return &Item{Text: src[:length]}, length, length + 1
	}
	p := parsers.Get().(*parser)
	p.reset(src, dialect)
	item = new(Item)
	p.readOrRecover(item)
	p.keepFields()
	reach = max(p.reach, len(item.Text))
	p.src, p.item = "", nil // or the pool would keep them alive
	parsers.Put(p)
	return item, len(item.Text), reach
}

func (p *parser) reset(src string, dialect Dialect) {
	*p = parser{src: src, dialect: dialect, fields: p.fields, parts: p.parts}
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

// readOrRecover reads the item that starts at the first byte of src. Its fields stay in the parser's buffers.
func (p *parser) readOrRecover(item *Item) {
	p.item = item
	p.read()
	if item.Err != nil && item.Body.Start > 0 {
		p.reread()
	}
}

// read makes one pass over the item.
func (p *parser) read() {
	*p.item = Item{Kind: Entry}
	p.pos = len("@")
	p.fields, p.parts = p.fields[:0], p.parts[:0]
	hasBody := p.head()
	if hasBody {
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
}

// keepFields copies the fields and parts out of the buffers.
func (p *parser) keepFields() {
	if len(p.fields) == 0 {
		return
	}
	p.item.Fields = slices.Clone(p.fields)
	for i := range p.item.Fields {
		field := &p.item.Fields[i]
		if len(field.Value) == 1 {
			field.Value = sharedValue(field.Value[0])
		} else {
			field.Value = slices.Clip(slices.Clone(field.Value))
		}
	}
}

// recentValues holds values of one part, by a hash of it. A part is only a kind and a span
// in its item, so most recur in other items. Sharing them saves a sixth of a large database's memory.
var recentValues [1 << 16]atomic.Pointer[[1]Part]

func sharedValue(part Part) []Part {
	const spread = 67 // more than most parts' length, and odd, so that few parts have the same hash
	slot := &recentValues[uint16(part.Span.Start*spread+part.Span.Len())]
	value := slot.Load()
	if value == nil || value[0] != part {
		value = &[1]Part{part}
		slot.Store(value)
	}
	return value[:]
}

// head reads up to the opening delimiter, and reports whether a body follows.
func (p *parser) head() bool {
	it := p.item
	p.pos = scan.Spaces(p.src, p.pos)
	// BibTeX would take the next entry's "@misc" for the type of a stray @.
	if stray := p.peek() == '@' && p.pos > 1; !stray {
		it.Type = p.identifier()
	}
	if it.Type.Len() == 0 {
		p.pos = len("@")
		it.Type = span(p.pos, p.pos)
		p.fail(span(0, 1), "an entry type must follow this @: every @ outside a value starts an entry", nil)
		return false
	}
	it.Kind = kindOf(p.src[it.Type.Start:it.Type.End])
	next := p.peek()
	wordEnds := next == endOfText || next == '{' || next == '(' || scan.IsSpace(byte(next))
	if it.Kind == Comment && p.dialect == BibTeX && wordEnds {
		return false // BibTeX skips only the word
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

// peek returns the byte at the current position.
func (p *parser) peek() int { return p.at(p.pos) }

// at returns the byte at offset, or endOfText, and extends the reach to it. Every
// scan ends with a call of at, so that an edit of what it saw parses the item again.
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
	p.at(p.pos)
	return span(start, p.pos)
}

// skipTrivia skips white space and comments, and records the comments.
func (p *parser) skipTrivia() {
	for {
		p.pos = scan.Spaces(p.src, p.pos)
		if p.peek() != '%' || !p.knowsComments() {
			return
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

// knowsComments reports whether % starts a comment. For BibTeX it does not, but
// when recovering it is the best guess at what was meant.
func (p *parser) knowsComments() bool { return p.dialect == Biblatex || p.recovering }

// fail records an error, unless the item has one.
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
	found := p.src[p.pos:end]
	quoted := fmt.Sprintf("%.24q", found) // the first 24 characters are enough to recognise it
	if found == `"` {
		quoted = "a quote"
	}
	p.fail(span(p.pos, end), fmt.Sprintf("expected %s, found %s", wanted, quoted), nil)
}

func span(start, end int) syntax.Span { return syntax.Span{Start: start, End: end} }

func insertion(at int, text string) *syntax.Edit { return &syntax.Edit{Span: span(at, at), New: text} }

// deletion deletes one byte.
func deletion(at int) *syntax.Edit { return &syntax.Edit{Span: span(at, at+1)} }

func replacement(old syntax.Span, text string) *syntax.Edit {
	return &syntax.Edit{Span: old, New: text}
}
