package bst

import (
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// commandAt reports whether a line starts at offset i with what looks like a
// command. In a function's body it may also be a name that the style defines.
func (p *parser) commandAt(i int) bool {
	if !p.startsLine(i) {
		return false
	}
	end := p.lettersEnd(i)
	kind := commandNamed(p.src[i:end])
	if kind == Junk {
		return false
	}
	if len(grammar[kind].arguments) == 0 {
		return p.wordEnd(end) == end
	}
	return p.is(p.triviaEnd(end), '{')
}

// functionAt reports whether "FUNCTION {name} {" stands in the first column at
// offset i. That ends a body at once, so that a brace too few in one function
// and a brace too many in a later one do not swallow all between them.
func (p *parser) functionAt(i int) bool {
	if i == 0 || !scan.IsLineEnd(p.src[i-1]) || p.src[i:p.lettersEnd(i)] != Function.String() {
		return false
	}
	if i = p.triviaEnd(p.lettersEnd(i)); !p.is(i, '{') {
		return false
	}
	i = p.triviaEnd(p.wordEnd(p.triviaEnd(i + 1)))
	return p.is(i, '}') && p.is(p.triviaEnd(i+1), '{')
}

// nextCommand returns the end of the last line of text before the next command.
func (p *parser) nextCommand(i int) int {
	for {
		end := scan.RestOfLine(p.src, i)
		i = p.triviaEnd(end)
		if _, ok := p.at(i); !ok || p.commandAt(i) {
			return end
		}
	}
}

// junk consumes text that is no command.
func (p *parser) junk() {
	const byteOrderMark = "\uFEFF"
	word := span(0, max(p.wordEnd(0), 1))
	switch {
	case strings.HasPrefix(p.src[:word.End], byteOrderMark):
		p.pos = len(byteOrderMark)
		p.fail(span(0, p.pos), &syntax.Edit{Span: span(0, p.pos)}, "BibTeX cannot read a byte order mark")
		return
	case p.src[0] == '}':
		p.fail(span(0, 1), &syntax.Edit{Span: span(0, 1)}, "this `}` closes nothing")
	case p.src[0] == '{':
		p.fail(span(0, 1), nil, "this group belongs to no command")
	default:
		p.fail(word, nil, "%s is not a command; a comment starts with %%", quote(p.src[:word.End]))
	}
	p.pos = p.nextCommand(0)
}

// overrun takes the rest of a body that a stray brace has closed too early back
// into its function.
func (p *parser) overrun() {
	next := p.triviaEnd(p.pos)
	if _, ok := p.at(next); !ok || commandNamed(p.src[next:p.lettersEnd(next)]) != Junk {
		return
	}
	end := p.nextCommand(next)
	rest := &parser{lexer: lexer{src: p.src[:end], pos: p.pos, item: &Item{}}}
	last, closedTo, comments := 0, p.pos, 0
	for rest.tokens(code, 1) {
		last, closedTo, comments = len(rest.pending), rest.pos, len(rest.item.Comments)
	}
	if closedTo == p.pos {
		return
	}
	body := p.item.Body()
	switch early := p.closedEarly(body); {
	case last == 0 && early == nil:
		stray := span(closedTo-1, closedTo)
		p.fail(stray, &syntax.Edit{Span: stray}, "this `}` closes nothing")
	case early == nil:
		p.fail(span(p.pos-1, p.pos), nil, "this `}` ends the function, yet its body goes on: a `{` is missing above, or this `}` is one too many")
	default:
		p.fail(span(early.Span.End-1, early.Span.End), nil, "this `}` has no `{` of its own, to judge by the indentation")
	}
	body.Body = append(body.Body, rest.pending[:last]...)
	body.Span.End, p.pos = closedTo, closedTo
	p.item.Comments = append(p.item.Comments, rest.item.Comments[:comments]...)
}

// closedEarly returns the first block whose closing brace is on a line of its own,
// further in than its opening brace.
func (p *parser) closedEarly(block *Token) *Token {
	for i := range block.Body {
		if early := p.closedEarly(&block.Body[i]); early != nil {
			return early
		}
	}
	opener, closer := block.Span.Start, block.Span.End-1
	if block.Kind == Block && p.startsLine(opener) && p.startsLine(closer) && p.column(closer) > p.column(opener) {
		return block
	}
	return nil
}

// column returns how far offset i is from the start of its line, with tab stops
// eight apart.
func (p *parser) column(i int) int {
	column := 0
	for _, c := range p.src[strings.LastIndexAny(p.src[:i], "\r\n")+1 : i] {
		if column++; c == '\t' {
			column = (column + 7) &^ 7
		}
	}
	return column
}

// blameUnclosed reports a missing closing brace where it most likely belongs.
func (p *parser) blameUnclosed() {
	for i := range p.item.Groups {
		group := &p.item.Groups[i]
		if !group.Unclosed {
			continue
		}
		last := lackingBranch(group)
		if last == nil {
			last = p.outdented(group)
		}
		if last == nil && len(group.Body) > 0 {
			last = &group.Body[len(group.Body)-1]
			for last.Unclosed && len(last.Body) > 0 {
				last = &last.Body[len(last.Body)-1]
			}
		}
		at := span(group.Span.Start, group.Span.Start+1)
		switch {
		case last == nil:
		case last.Kind != Block:
			at = last.Span
		case last.Unclosed:
			at = span(last.Span.Start, last.Span.Start+1)
		default:
			at = span(last.Span.End-1, last.Span.End)
		}
		p.fail(at, insert(at.End, " }"), "a `}` is missing after this")
		return
	}
}

// lackingBranch finds the first if$ or while$ that has ended up inside one of its
// own two blocks, and returns the token that this block should end with.
func lackingBranch(block *Token) *Token {
	isCode := func(t *Token) bool { return t.Kind == Block || t.Kind == Quoted }
	for inner := range block.Walk() {
		for i := 1; i < len(inner.Body); i++ {
			if t := &inner.Body[i]; t.Kind != Name || t.Text != "if$" && t.Text != "while$" {
				continue
			}
			if !isCode(&inner.Body[i-1]) {
				return &inner.Body[i-1]
			}
			if i > 1 && !isCode(&inner.Body[i-2]) && inner.Body[i-2].Text != "swap$" {
				return &inner.Body[i-2]
			}
		}
	}
	return nil
}

// outdented finds the first line that is in a block but not further in than the
// block's opening brace, and returns the token before it.
func (p *parser) outdented(block *Token) *Token {
	for i := range block.Body {
		inner := &block.Body[i]
		if last := p.outdented(inner); last != nil {
			return last
		}
		if inner.Kind != Block || !p.startsLine(inner.Span.Start) {
			continue
		}
		for n := 1; n < len(inner.Body); n++ {
			if at := inner.Body[n].Span.Start; p.startsLine(at) && p.column(at) <= p.column(inner.Span.Start) {
				return &inner.Body[n-1]
			}
		}
	}
	return nil
}
