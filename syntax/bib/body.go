package bib

import (
	"fmt"
	"strings"

	"bibls/internal/syntax/lines"
	"bibls/internal/syntax/scan"
)

func (p *parser) entryBody() {
	p.key()
	needComma := p.item.Err == nil
	for p.item.Err == nil || p.recovering {
		last := p.pos
		if p.bodyEnds() {
			return
		}
		switch c := p.peek(); {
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
	p.next()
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
		p.peek()
	}
}

// missingComma explains why the token after a key or a value is not a comma.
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
		p.spacedKey()
	default:
		p.trailingText(last)
	}
	p.skipToField()
}

func (p *parser) spacedKey() {
	key := p.item.Key
	end := p.wordsEnd(p.pos)
	if p.at(end) != ',' || strings.ContainsAny(p.src[key.End:p.pos], "\r\n") {
		p.unexpected("a comma after the key")
		return
	}
	words := span(key.Start, end)
	p.fail(words, "a key cannot hold spaces", replacement(words, strings.Join(strings.Fields(p.src[key.Start:end]), "")))
}

// wordsEnd skips bare words, up to the line's end or a mark that has a meaning in an entry.
func (p *parser) wordsEnd(offset int) int {
	for offset < len(p.src) && p.src[offset] != p.closer && strings.IndexByte(",{}\"#=%\r\n", p.src[offset]) < 0 {
		offset++
	}
	return offset
}

// trailingText reports what follows a complete value in place of a comma.
func (p *parser) trailingText(last int) {
	part := p.parts[len(p.parts)-1]
	end := p.wordsEnd(last)
	bare := span(part.Span.Start, last+len(strings.TrimRight(p.src[last:end], " \t")))
	switch c := p.at(end); {
	case (part.Kind == Number || part.Kind == Macro) && bare.End > last && !strings.ContainsRune(`{"#=`, rune(c)):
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
	if p.next() != '=' {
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
	p.next()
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
		if p.bodyEnds() {
			return
		}
		switch c := p.peek(); {
		case c == ',' && complete && p.dialect == Biblatex && p.item.Kind == String:
			// biber takes a list of definitions.
			if p.pos++; p.next() != int(p.closer) {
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
	opener := p.src[p.pos-1]
	for depth := 0; !p.atEnd(p.pos); p.pos++ {
		switch c := p.src[p.pos]; {
		case c == opener:
			depth++
		case c == p.closer && depth == 0:
			p.close()
			return
		case c == p.closer:
			depth--
		}
	}
	p.fail(span(0, p.item.Body.Start), "this comment is never closed", nil)
}

// atEnd reports whether the item can go no further than offset.
func (p *parser) atEnd(offset int) bool { return p.at(offset) == endOfText }

// rewind goes back to the start of a body in which there is nothing but comments.
func (p *parser) rewind() { p.pos, p.item.Comments = p.item.Body.Start, nil }

// bodyEnds goes to the next token, and ends the item there if that is its closing delimiter or there is none.
func (p *parser) bodyEnds() bool {
	last := p.pos
	switch p.next() {
	case int(p.closer):
		p.close()
	case endOfText:
		p.unclosed(last)
	default:
		return false
	}
	return true
}

func (p *parser) close() {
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
