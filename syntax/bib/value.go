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
		p.skipTrivia()
		if p.atFieldEnd() {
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
		p.skipTrivia()
		p.pos++
	}
}

// atFieldEnd reports whether the next token cannot belong to the current field.
func (p *parser) atFieldEnd() bool {
	c := p.peek()
	return c == endOfText || c == ',' || c == int(p.closer) || p.recovering && p.fieldStartsAt(p.pos)
}

// part reads one operand of a value. Its span is empty if there is none.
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

// delimited reads a part in braces or quotes.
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

// significantInValue lets the parser's hottest loop pass most bytes with one test.
var significantInValue = [256]bool{'{': true, '}': true, '"': true, '@': true}

// closingDelimiter scans a value from offset i. It returns the offset of the
// delimiter that closes it, or where it gave up. A backslash escapes nothing.
func (p *parser) closingDelimiter(i int, kind PartKind) (stop int, closed bool) {
	src := p.src
	var depth, entries int
	for ; i < len(src); i++ {
		if !significantInValue[src[i]] {
			continue
		}
		switch c := src[i]; {
		case c == '{':
			depth++
		case c == '}' && depth > 0:
			depth--
		case c == '}', c == '"' && depth == 0 && kind == Quoted:
			p.at(i)
			return i, c == '"' || kind == Braced // a } in quotes is one too many, and closes nothing
		case c == '@' && src[i-1] != '\\' && p.entryStartsAt(i):
			entries++
			if entries > maxQuotedEntries {
				return i, false
			}
		}
	}
	p.at(i)
	return i, false
}

// afterTrivia returns the offset of the next token without consuming anything.
func (p *parser) afterTrivia(offset int) int {
	if p.knowsComments() {
		return p.afterComments(offset)
	}
	return scan.Spaces(p.src, offset)
}

// afterComments is like afterTrivia, but passes % comments in every dialect.
func (p *parser) afterComments(offset int) int {
	offset = scan.Spaces(p.src, offset)
	for p.at(offset) == '%' {
		offset = scan.Spaces(p.src, scan.RestOfLine(p.src, offset))
	}
	return offset
}
