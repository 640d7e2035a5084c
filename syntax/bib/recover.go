package bib

import (
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// reread parses a broken item again, confined to the text before the next entry.
func (p *parser) reread(strict *Item) *Item {
	limit := p.nextEntry(strict.Body.Start, p.pos)
	p.src, p.recovering = p.src[:limit], true
	item := p.read()
	if item.Err == nil {
		item.Err = &syntax.Error{Span: span(0, item.Type.End), Message: strict.Err.Message}
	}
	return item
}

// nextEntry finds where the next item most likely starts. Before the fault, an
// @ may well be part of a value, so it takes more to believe in one there.
func (p *parser) nextEntry(from, fault int) int {
	for {
		n := strings.IndexByte(p.src[from:], '@')
		if n < 0 {
			p.at(len(p.src))
			return len(p.src)
		}
		at := from + n
		p.at(at)
		head, first := p.entryStartsAt(at), p.firstOnLine(at)
		if head && first || at >= fault && (first || head && !scan.IsIdentifier(p.src[at-1])) {
			return at
		}
		from = at + 1
	}
}

func (p *parser) firstOnLine(offset int) bool {
	before := strings.TrimRight(p.src[:offset], " \t")
	return scan.IsLineEnd(before[len(before)-1])
}

// entryStartsAt reports whether "@type{" stands at offset.
func (p *parser) entryStartsAt(offset int) bool {
	if p.at(offset) != '@' {
		return false
	}
	end := offset + 1
	for p.letterAt(end) {
		end++
	}
	if end == offset+1 {
		return false
	}
	c := p.at(scan.Spaces(p.src, end))
	return c == '{' || c == '('
}

func (p *parser) letterAt(offset int) bool { return !p.atEnd(offset) && scan.IsLetter(p.src[offset]) }

// fieldStartsAt reports whether "name =" stands at offset.
func (p *parser) fieldStartsAt(offset int) bool {
	end := scan.Identifier(p.src, offset)
	return end > offset && p.at(scan.Spaces(p.src, end)) == '='
}

// skipToField passes over text that makes no sense, up to a comma, a field or the item's end.
func (p *parser) skipToField() {
	for p.recovering {
		if c := p.next(); c == endOfText || c == ',' || c == int(p.closer) || p.fieldStartsAt(p.pos) {
			return
		}
		p.skipToken()
	}
}

func (p *parser) skipToken() {
	if p.recovering && p.part().Span.Len() == 0 {
		p.pos++
	}
}

// guessExtent decides where the value at the current position was meant to end,
// given where the strict rules stop.
func (p *parser) guessExtent(kind PartKind, stop int, closed bool) Part {
	start := p.pos
	for kind == Quoted && stop < len(p.src) && (!closed || !p.mayFollowValue(stop+1)) && p.isSlipInQuotes(stop, closed) {
		stop, closed = p.closingDelimiter(stop+1, kind)
	}
	whole := Part{Kind: kind, Span: span(start, stop+1)}
	if closed && p.mayFollowValue(stop+1) {
		return whole
	}
	end, found := p.swallowedRest(start, min(stop+1, len(p.src)), closed)
	if closed && !found {
		return whole
	}
	if !found {
		end = stop
	}
	end = start + len(strings.TrimRight(p.src[start:end], ", \t\r\n"))
	p.blameOpener(kind, span(start, end))
	return Part{Kind: kind, Unclosed: true, Span: span(start, end)}
}

func (p *parser) mayFollowValue(offset int) bool {
	offset = p.afterComments(offset)
	c := p.at(offset)
	return c == ',' || c == '#' || c == int(p.closer) || p.fieldStartsAt(offset)
}

// isSlipInQuotes reports, and blames, a \" or a stray } that stopped a quoted value early.
func (p *parser) isSlipInQuotes(stop int, closed bool) bool {
	if closed && p.src[stop-1] == '\\' {
		accent := span(stop-1, stop+1)
		var repair *syntax.Edit
		if p.letterAt(stop + 1) {
			repair = replacement(span(stop-1, stop+2), "{"+p.src[stop-1:stop+2]+"}")
		}
		p.fail(accent, `this quote ends the value, since a backslash escapes nothing: put the accent in braces, as in {\"o}`, repair)
		return true
	}
	if p.src[stop] != '}' {
		return false
	}
	end, closes := p.closingDelimiter(stop+1, Quoted)
	if !closes || !p.mayFollowValue(end+1) {
		return false
	}
	p.fail(span(stop, stop+1), "this } has no { before it in the value", deletion(stop))
	return true
}

// swallowedRest looks in src[start:end] for the place where the entry seems to
// go on: a further field, or the entry's own closing brace.
func (p *parser) swallowedRest(start, end int, closed bool) (offset int, found bool) {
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

// blameOpener reports an unclosed value, at an escaped brace if it holds an odd one.
func (p *parser) blameOpener(kind PartKind, value syntax.Span) {
	text := p.src[value.Start:value.End]
	opener := span(value.Start, value.Start+1)
	inner := strings.Count(text[1:], "{") - strings.Count(text, "}")
	switch {
	case strings.Count(text, `\{`) > strings.Count(text, `\}`):
		at := value.Start + strings.LastIndex(text, `\{`)
		p.fail(span(at, at+2), "this brace is never closed: BibTeX counts it despite the backslash",
			replacement(span(at, at+2), `\textbraceleft{}`))
	case kind == Braced:
		p.fail(opener, "this { is never closed", insertion(value.End, strings.Repeat("}", max(inner+1, 1))))
	case inner > 0:
		at := value.Start + scan.GroupStart(text, len(text))
		p.fail(span(at, at+1), "this { is never closed", nil)
	default:
		p.fail(opener, "this quote is never closed", insertion(value.End, `"`))
	}
}
