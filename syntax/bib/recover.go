package bib

import (
	"strings"

	"bibls/internal/syntax/lines"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// reread parses a broken item again, confined to the text before the next entry.
func (p *parser) reread() {
	strict := *p.item
	limit := p.nextEntry(strict.Body.Start, p.pos)
	p.src = p.src[:limit]
	p.recovering = true
	p.read()
	if p.item.Err == nil {
		p.item.Err = &syntax.Error{Span: span(0, p.item.Type.End), Message: strict.Err.Message}
	}
}

// nextEntry finds where the next item most likely starts. Before the error, an @
// may be part of a value, so there it must both start a line and look like an entry.
func (p *parser) nextEntry(from, errorAt int) int {
	for {
		n := strings.IndexByte(p.src[from:], '@')
		if n < 0 {
			p.at(len(p.src))
			return len(p.src)
		}
		at := from + n
		p.at(at)
		isHead := p.entryStartsAt(at)
		startsLine := lines.AtStart(p.src, at)
		likely := startsLine || isHead && !scan.IsIdentifier(p.src[at-1])
		if isHead && startsLine || at >= errorAt && likely {
			return at
		}
		from = at + 1
	}
}

// entryStartsAt reports whether "@type{" stands at offset.
func (p *parser) entryStartsAt(offset int) bool {
	if p.at(offset) != '@' {
		return false
	}
	end := scan.Letters(p.src, offset+1)
	if end == offset+1 {
		p.at(end)
		return false
	}
	c := p.at(scan.Spaces(p.src, end))
	return c == '{' || c == '('
}

// fieldStartsAt reports whether "name =" stands at offset.
func (p *parser) fieldStartsAt(offset int) bool {
	end := scan.Identifier(p.src, offset)
	return end > offset && p.at(scan.Spaces(p.src, end)) == '='
}

// skipToField passes over text that makes no sense, up to a comma, a field or the item's end.
func (p *parser) skipToField() {
	for p.recovering {
		p.skipTrivia()
		if p.atFieldEnd() {
			return
		}
		p.skipToken()
	}
}

// skipToken passes a part of a value, or else one byte. The strict pass stays at the error.
func (p *parser) skipToken() {
	if !p.recovering {
		return
	}
	skipped := p.part()
	if skipped.Span.Len() == 0 {
		p.pos++
	}
}

// guessExtent decides where the value at the current position was meant to end,
// given where the strict rules stop.
func (p *parser) guessExtent(kind PartKind, stop int, closed bool) Part {
	start := p.pos
	for kind == Quoted && stop < len(p.src) && (!closed || !p.mayFollowValue(stop+1)) {
		mistake := p.mistakeInQuotes(stop, closed)
		if mistake == nil {
			break
		}
		p.fail(mistake.Span, mistake.Message, mistake.Repair)
		stop, closed = p.closingDelimiter(stop+1, kind)
	}
	whole := Part{Kind: kind, Span: span(start, stop+1)}
	if closed && p.mayFollowValue(stop+1) {
		return whole
	}
	end, found := p.restOfEntry(start, min(stop+1, len(p.src)), closed)
	if closed && !found {
		return whole
	}
	if !found {
		end = stop
	}
	end = start + len(strings.TrimRight(p.src[start:end], ", \t\r\n"))
	p.reportUnclosedValue(kind, span(start, end))
	return Part{Kind: kind, Unclosed: true, Span: span(start, end)}
}

// mayFollowValue reports whether the token at or after offset makes sense after a value.
func (p *parser) mayFollowValue(offset int) bool {
	offset = p.afterComments(offset)
	c := p.at(offset)
	return c == ',' || c == '#' || c == int(p.closer) || p.fieldStartsAt(offset)
}

// mistakeInQuotes returns the error if a \" or a stray } at stop ended a quoted value early, and else nil.
func (p *parser) mistakeInQuotes(stop int, closed bool) *syntax.Error {
	if closed && p.src[stop-1] == '\\' {
		const message = `this quote ends the value, since a backslash escapes nothing: put the accent in braces, as in {\"o}`
		var repair *syntax.Edit
		if !p.atEnd(stop+1) && scan.IsLetter(p.src[stop+1]) {
			repair = replacement(span(stop-1, stop+2), "{"+p.src[stop-1:stop+2]+"}")
		}
		return &syntax.Error{Span: span(stop-1, stop+1), Message: message, Repair: repair}
	}
	if p.src[stop] != '}' {
		return nil
	}
	end, closes := p.closingDelimiter(stop+1, Quoted)
	if !closes || !p.mayFollowValue(end+1) {
		return nil
	}
	return &syntax.Error{Span: span(stop, stop+1), Message: "this } has no { before it in the value", Repair: deletion(stop)}
}

// restOfEntry looks in src[start:end] for the place where the entry seems to
// go on: a further field, or the entry's own closing brace.
func (p *parser) restOfEntry(start, end int, closed bool) (offset int, found bool) {
	for i := start; i < end; i++ {
		if c := p.src[i]; c != ',' && !scan.IsLineEnd(c) {
			continue
		}
		next := scan.Spaces(p.src, i+1)
		if next < end && p.fieldStartsAt(next) {
			return i, true
		}
		if p.at(next) == int(p.closer) && (next == end-1 || !closed && p.atEnd(p.afterComments(next+1))) {
			return i, true
		}
		i = next - 1
	}
	return 0, false
}

// reportUnclosedValue reports an unclosed value, at an escaped brace if that has no partner.
func (p *parser) reportUnclosedValue(kind PartKind, value syntax.Span) {
	text := p.src[value.Start:value.End]
	opener := span(value.Start, value.Start+1)
	openBraces := strings.Count(text[1:], "{") - strings.Count(text, "}")
	switch {
	case strings.Count(text, `\{`) > strings.Count(text, `\}`):
		at := value.Start + strings.LastIndex(text, `\{`)
		p.fail(span(at, at+2), "this brace is never closed: BibTeX counts it despite the backslash",
			replacement(span(at, at+2), `\textbraceleft{}`))
	case kind == Braced:
		p.fail(opener, "this { is never closed", insertion(value.End, strings.Repeat("}", max(openBraces+1, 1))))
	case openBraces > 0:
		at := value.Start + scan.GroupStart(text, len(text))
		p.fail(span(at, at+1), "this { is never closed", nil)
	default:
		p.fail(opener, "this quote is never closed", insertion(value.End, `"`))
	}
}
