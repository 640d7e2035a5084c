package bst

import (
	"cmp"
	"slices"
	"strings"

	"bibls/internal/syntax/lines"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// commandAt reports whether a line starts at offset i with what looks like a
// command. In a function's body it may also be a name that the style defines.
func (p *parser) commandAt(i int) bool {
	if !lines.AtStart(p.src, i) {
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
	opener := p.triviaEnd(p.lettersEnd(i))
	if !p.is(opener, '{') {
		return false
	}
	name := p.triviaEnd(opener + 1)
	closer := p.triviaEnd(p.wordEnd(name))
	return p.is(closer, '}') && p.is(p.triviaEnd(closer+1), '{')
}

// nextCommand returns the end of the last line of text before the next command.
func (p *parser) nextCommand(i int) int {
	for {
		end := scan.RestOfLine(p.src, i)
		i = p.triviaEnd(end)
		if p.atEnd(i) || p.commandAt(i) {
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

// recoverEarlyClose takes the rest of a body that a stray brace has closed too early back
// into its function.
func (p *parser) recoverEarlyClose() {
	next := p.triviaEnd(p.pos)
	if p.atEnd(next) || commandNamed(p.src[next:p.lettersEnd(next)]) != Junk {
		return
	}
	end := p.nextCommand(next)
	rest := &parser{lexer: lexer{src: p.src[:end], pos: p.pos, item: &Item{}}}
	// Take what stands up to the last closing brace before the next command.
	var tokens []Token
	var comments []syntax.Span
	closedTo := p.pos
	for rest.tokens(code, 1) {
		tokens, comments = rest.pending, rest.item.Comments
		closedTo = rest.pos
	}
	if closedTo == p.pos {
		return
	}
	body := p.item.Body()
	switch early := p.closedEarly(body); {
	case len(tokens) == 0 && early == nil:
		stray := span(closedTo-1, closedTo)
		p.fail(stray, &syntax.Edit{Span: stray}, "this `}` closes nothing")
	case early == nil:
		p.fail(span(p.pos-1, p.pos), nil,
			"this `}` ends the function, yet its body goes on: a `{` is missing above, or this `}` is one too many")
	default:
		p.fail(span(early.Span.End-1, early.Span.End), nil, "this `}` has no `{` of its own, to judge by the indentation")
	}
	body.Body = append(body.Body, tokens...)
	body.Span.End = closedTo
	p.item.Comments = append(p.item.Comments, comments...)
	p.pos = closedTo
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
	if block.Kind == Block && lines.AtStart(p.src, opener) && lines.AtStart(p.src, closer) && p.column(closer) > p.column(opener) {
		return block
	}
	return nil
}

// column returns how far offset i is from the start of its line.
func (p *parser) column(i int) int {
	const tabWidth = 8
	column := 0
	for _, c := range lines.Last(p.src[:i]) {
		if c == '\t' {
			column += tabWidth - column%tabWidth
		} else {
			column++
		}
	}
	return column
}

// reportUnclosed reports a missing closing brace where it most likely belongs.
func (p *parser) reportUnclosed() {
	i := slices.IndexFunc(p.item.Groups, func(group Token) bool { return group.Unclosed })
	if i < 0 {
		return
	}
	group := &p.item.Groups[i]
	last := cmp.Or(endOfOpenBranch(group), p.beforeOutdent(group), lastToken(group))
	at := last.Span
	switch {
	case last.Kind != Block:
	case last.Unclosed:
		at.End = at.Start + 1 // its opening brace
	default:
		at.Start = at.End - 1 // its closing brace
	}
	p.fail(at, insertion(at.End, " }"), "a `}` is missing after this")
}

// lastToken returns the last token of the innermost block that is still open, or that block if it is empty.
func lastToken(block *Token) *Token {
	for block.Unclosed && len(block.Body) > 0 {
		block = &block.Body[len(block.Body)-1]
	}
	return block
}

// endOfOpenBranch finds the first if$ or while$ that has ended up inside one of its
// own two blocks, and returns the token that this block should end with.
func endOfOpenBranch(block *Token) *Token {
	isCode := func(t *Token) bool { return t.Kind == Block || t.Kind == Quoted }
	for inner := range block.Walk() {
		for i := 1; i < len(inner.Body); i++ {
			if t := &inner.Body[i]; t.Kind != Name || t.Text != "if$" && t.Text != "while$" {
				continue
			}
			if !isCode(&inner.Body[i-1]) {
				return &inner.Body[i-1]
			}
			// After swap$ the other block may come from further up the stack.
			if i > 1 && !isCode(&inner.Body[i-2]) && inner.Body[i-2].Text != "swap$" {
				return &inner.Body[i-2]
			}
		}
	}
	return nil
}

// beforeOutdent finds the first line that is in a block but not further in than the
// block's opening brace, and returns the token before it.
func (p *parser) beforeOutdent(block *Token) *Token {
	for i := range block.Body {
		inner := &block.Body[i]
		if last := p.beforeOutdent(inner); last != nil {
			return last
		}
		if inner.Kind != Block || !lines.AtStart(p.src, inner.Span.Start) {
			continue
		}
		for n := 1; n < len(inner.Body); n++ {
			if at := inner.Body[n].Span.Start; lines.AtStart(p.src, at) && p.column(at) <= p.column(inner.Span.Start) {
				return &inner.Body[n-1]
			}
		}
	}
	return nil
}
