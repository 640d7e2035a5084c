package bib

import "bibls/internal/syntax/scan"

// maxQuotedEntries is how many entry heads a value may pass before it counts as
// unclosed. Without it, one open brace would cost a scan of the rest of the file.
const maxQuotedEntries = 50

// value reads the parts of the last field, and reports whether it ends in one.
func (p *parser) value() bool {
	first := len(p.parts)
	for {
		operator := span(p.pos-1, p.pos)
		c := p.next()
		if c == endOfText || c == ',' || c == int(p.closer) || p.recovering && p.fieldStartsAt(p.pos) {
			p.fail(operator, "a value must follow here", nil)
			return false
		}
		part := p.part()
		if part.Span.Len() == 0 {
			p.unexpected("a value in braces or quotes, a number or the name of a string")
			return false
		}
		p.parts = append(p.parts, part)
		p.fields[len(p.fields)-1].Value = p.parts[first:]
		hash := p.afterTrivia(p.pos)
		if p.at(hash) != '#' {
			return true
		}
		p.next()
		p.pos++
	}
}

func (p *parser) part() Part {
	start := p.pos
	switch c := p.src[start]; {
	case c == '{':
		return p.delimited(Braced)
	case c == '"':
		return p.delimited(Quoted)
	case scan.IsDigit(c):
		p.pos = scan.Digits(p.src, start)
		return Part{Kind: Number, Span: span(start, p.pos)}
	}
	return Part{Kind: Macro, Span: p.identifier()}
}

func (p *parser) delimited(kind PartKind) Part {
	start := p.pos
	stop, closed := p.closingDelimiter(start+1, kind)
	part := Part{Kind: kind, Span: span(start, stop+1)}
	switch {
	case p.recovering:
		part = p.guessExtent(kind, stop, closed)
	case !closed:
		part = Part{Kind: kind, Unclosed: true, Span: span(start, start+1)}
		p.fail(part.Span, "this value is never closed", nil)
	}
	p.pos = part.Span.End
	return part
}

var significantInValue = [256]bool{'{': true, '}': true, '"': true, '@': true}

// closingDelimiter scans a value from offset i. It returns the offset of the
// delimiter that closes it, or where it gave up. A backslash escapes nothing.
func (p *parser) closingDelimiter(i int, kind PartKind) (stop int, closed bool) {
	src, depth, entries := p.src, 0, 0
scanning:
	for ; i < len(src); i++ {
		if !significantInValue[src[i]] {
			continue
		}
		switch src[i] {
		case '{':
			depth++
		case '}':
			if depth--; depth < 0 {
				closed = kind == Braced
				break scanning
			}
		case '"':
			if closed = depth == 0 && kind == Quoted; closed {
				break scanning
			}
		case '@':
			if src[i-1] != '\\' && p.entryStartsAt(i) {
				if entries++; entries > maxQuotedEntries {
					break scanning
				}
			}
		}
	}
	p.at(i)
	return i, closed
}

// afterTrivia returns the offset of the next token without consuming anything.
func (p *parser) afterTrivia(offset int) int {
	if p.dialect == Biblatex || p.recovering {
		return p.afterComments(offset)
	}
	return scan.Spaces(p.src, offset)
}

func (p *parser) afterComments(offset int) int {
	for {
		if offset = scan.Spaces(p.src, offset); p.at(offset) != '%' {
			return offset
		}
		offset = scan.RestOfLine(p.src, offset)
	}
}
