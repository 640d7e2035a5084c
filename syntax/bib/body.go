package bib

import (
	"fmt"
	"strings"

	"bibls/internal/syntax/lines"
	"bibls/internal/syntax/scan"
)

// entryBody reads the key, the fields and the closing delimiter.
func (p *parser) entryBody() {
	p.key()
	needComma := p.item.Err == nil
	for p.item.Err == nil || p.recovering {
		last := p.pos
		p.skipTrivia()
		switch c := p.peek(); {
		case c == endOfText || c == int(p.closer):
			p.endBody(last)
			return
		case c == ',' && needComma:
			p.pos++
			needComma = false
		case c == ',':
			p.fail(span(p.pos, p.pos+1), "one comma too many", deletion(p.pos))
			p.pos++
		case needComma:
			p.missingComma(last)
			needComma = false
		default:
			needComma = p.field()
			if !needComma {
				p.skipToField()
			}
		}
	}
}

func (p *parser) key() {
	it := p.item
	p.skipTrivia()
	start := p.pos
	it.Key = span(start, start)
	switch {
	case p.recovering && p.fieldStartsAt(start):
		it.Key = span(it.Body.Start, it.Body.Start)
		p.fail(span(start, scan.Identifier(p.src, start)), "this entry has no key: put a key and a comma before its first field", nil)
	case start > it.Body.Start && p.entryStartsAt(start):
		// BibTeX would take "@misc{next" for the key of a half-typed entry.
		p.unclosed(it.Body.Start)
	case p.atEnd(start):
		it.Key = span(it.Body.Start, it.Body.Start)
		p.rewind()
	default:
		p.pos = scan.Key(p.src, start, p.closer)
		it.Key.End = p.pos
		p.at(p.pos)
	}
}

// missingComma explains why the token after a key or a value is not a comma.
// The key or value ends at offset last.
func (p *parser) missingComma(last int) {
	switch {
	case !p.recovering:
		p.unexpected("a comma")
		return
	case p.fieldStartsAt(p.pos) && len(p.fields) == 0:
		p.fail(p.item.Key, "a comma is missing after the key", insertion(last, ","))
		return
	case p.fieldStartsAt(p.pos):
		name := p.fields[len(p.fields)-1].Name
		p.fail(span(last-1, last), fmt.Sprintf("a comma is missing after the field `%s`", p.src[name.Start:name.End]), insertion(last, ","))
		return
	case len(p.fields) == 0:
		p.textAfterKey()
	default:
		p.textAfterValue(last)
	}
	p.skipToField()
}

// textAfterKey reports what follows the key in place of a comma. Most often it is the rest of a key with spaces.
func (p *parser) textAfterKey() {
	key := p.item.Key
	end := p.wordsEnd(p.pos)
	if p.at(end) != ',' || lines.Several(p.src[key.End:p.pos]) {
		p.unexpected("a comma after the key")
		return
	}
	words := span(key.Start, end)
	joined := strings.Join(strings.Fields(p.src[key.Start:end]), "")
	p.fail(words, "a key cannot hold spaces", replacement(words, joined))
}

// wordsEnd skips bare words, up to the line's end or a mark that has a meaning in an entry.
func (p *parser) wordsEnd(offset int) int {
	for offset < len(p.src) && p.src[offset] != p.closer && strings.IndexByte(",{}\"#=%\r\n", p.src[offset]) < 0 {
		offset++
	}
	return offset
}

// textAfterValue reports what follows a complete value in place of a comma.
func (p *parser) textAfterValue(last int) {
	part := p.parts[len(p.parts)-1]
	end := p.wordsEnd(last)
	bare := span(part.Span.Start, last+len(strings.TrimRight(p.src[last:end], " \t")))
	endsValue := !strings.ContainsRune(`{"#=`, rune(p.at(end)))
	switch {
	case (part.Kind == Number || part.Kind == Macro) && bare.End > last && endsValue:
		p.fail(bare, "this value needs braces: only a number or the name of a string may stand bare",
			replacement(bare, "{"+p.src[bare.Start:bare.End]+"}"))
	case p.peek() == '{' || p.peek() == '"':
		p.unexpected("a comma, or # to join two parts of a value")
	default:
		p.unexpected("a comma after the value")
	}
}

// field reads name = value, and reports whether all of it is there.
func (p *parser) field() bool {
	name := p.identifier()
	if name.Len() == 0 {
		p.unexpected("a name")
		return false
	}
	p.fields = append(p.fields, Field{Name: name})
	p.skipTrivia()
	if p.peek() != '=' {
		repair := insertion(name.End, " =")
		if c := p.peek(); c != '{' && c != '"' {
			repair = nil
		}
		p.fail(name, fmt.Sprintf("expected = and a value after `%s`", p.src[name.Start:name.End]), repair)
		return false
	}
	p.fields[len(p.fields)-1].Equals = p.pos
	p.pos++
	return p.value()
}

// definitionBody reads the inside of a @string or a @preamble.
func (p *parser) definitionBody() {
	complete := false
	p.skipTrivia()
	switch {
	case p.atEnd(p.pos):
		p.rewind()
	case p.item.Kind == String:
		complete = p.field()
	default:
		p.fields = append(p.fields, Field{Name: span(p.pos, p.pos)})
		complete = p.value()
	}
	for p.item.Err == nil || p.recovering {
		last := p.pos
		p.skipTrivia()
		switch c := p.peek(); {
		case c == endOfText || c == int(p.closer):
			p.endBody(last)
			return
		case c == ',' && complete && p.dialect == Biblatex && p.item.Kind == String:
			// biber takes a list of definitions.
			p.pos++
			p.skipTrivia()
			if p.peek() != int(p.closer) {
				complete = p.field()
			}
		case c == ',' && p.at(scan.Spaces(p.src, p.pos+1)) == int(p.closer):
			p.fail(span(p.pos, p.pos+1), "no comma may follow the value here", deletion(p.pos))
			p.pos++
		default:
			p.unexpected(fmt.Sprintf("%c after the one value", p.closer))
			p.skipToken()
		}
	}
}

// commentBody skips the group of a @comment, as biber does.
func (p *parser) commentBody() {
	p.pos, p.item.Closed = scan.GroupEnd(p.src, p.pos-1)
	if !p.item.Closed {
		p.at(p.pos)
		p.fail(span(0, p.item.Body.Start), "this comment is never closed", nil)
	}
}

// atEnd reports whether the item can go no further than offset.
func (p *parser) atEnd(offset int) bool { return p.at(offset) == endOfText }

// rewind goes back to the start of a body in which there is nothing but comments.
func (p *parser) rewind() {
	p.pos = p.item.Body.Start
	p.item.Comments = nil
}

// endBody reads the closing delimiter, or at the end of the text reports it missing after offset last.
func (p *parser) endBody(last int) {
	if p.atEnd(p.pos) {
		p.unclosed(last)
		return
	}
	p.pos++
	p.item.Closed = true
}

// unclosed reports that the closing delimiter is missing after offset last.
func (p *parser) unclosed(last int) {
	at := span(last-1, last)
	closer := string(p.closer)
	if lines.Several(p.src[:last]) {
		closer = lines.End(p.src) + closer
	}
	p.fail(at, fmt.Sprintf("this @%s is never closed: a %c is missing",
		p.src[p.item.Type.Start:p.item.Type.End], p.closer), insertion(last, closer))
}
