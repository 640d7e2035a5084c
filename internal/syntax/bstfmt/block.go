package bstfmt

import (
	"slices"
	"strings"

	"bibls/internal/syntax/lines"
	"bibls/syntax/bst"
)

// maxFlat is how long a block that holds blocks, or a pair of branches, may be on one line.
const maxFlat = 72

// isFlat reports whether a token is printed on one line.
func (p *printer) isFlat(token *bst.Token) bool {
	nested := slices.ContainsFunc(token.Body, func(t bst.Token) bool { return t.Kind == bst.Block })
	return !lines.Several(p.text(token)) && (!nested || flatLength(token) <= maxFlat)
}

// flatLength returns the length of a token printed on one line.
func flatLength(token *bst.Token) int {
	if token.Kind != bst.Block {
		return token.Span.Len()
	}
	length := len("{ }")
	for i := range token.Body {
		length += flatLength(&token.Body[i]) + 1
	}
	return length
}

// flat prints a token on one line.
func (p *printer) flat(token *bst.Token) {
	switch {
	case token.Kind != bst.Block:
		p.write(p.text(token))
	case len(token.Body) == 0:
		p.write("{}")
	default:
		p.write("{")
		for i := range token.Body {
			p.write(" ")
			p.flat(&token.Body[i])
		}
		p.write(" }")
	}
}

// A place says where a token of a block goes.
type place struct {
	startsLine bool
	isBranch   bool // it is indented one level further if it starts a line
}

// block prints a token. If that takes several lines, it starts one at the given level.
func (p *printer) block(block *bst.Token, level int) {
	if p.isFlat(block) {
		p.flat(block)
		return
	}
	p.write("{")
	last := block.Span.Start + 1
	for i, place := range p.places(block) {
		token := &block.Body[i]
		gap := p.between(last, token.Span.Start)
		inner := level + 1
		if place.isBranch {
			inner++
		}
		if i == 0 && isPlain(gap) {
			p.write(strings.TrimPrefix(p.indent, " ")) // the brace takes the place of a space
			if place.isBranch && place.startsLine {
				p.write(p.indent)
			}
		} else {
			p.gap(gap, inner, !place.startsLine && !lines.Several(gap))
		}
		p.block(token, inner)
		last = token.Span.End
	}
	p.comments(p.between(last, block.Span.End-1), level+1)
	p.newLine(level)
	p.write("}")
}

// places decides which tokens of a block need a line of their own.
func (p *printer) places(block *bst.Token) []place {
	body := block.Body
	places := make([]place, len(body)+1) // one more, so that places[i+1] always exists
	// If the author gave no line breaks to keep, they go after assignments and control flow.
	wasOneLine := !lines.Several(p.text(block))
	for i := range body {
		token := &body[i]
		if token.Kind == bst.Block {
			places[i].isBranch = true
			if !p.isFlat(token) {
				places[i].startsLine, places[i+1].startsLine = true, true
			}
		}
		if token.Kind != bst.Name {
			continue
		}
		control := token.Text == "if$" || token.Text == "while$"
		hasBranches := control && i >= 2 && isCode(&body[i-2]) && isCode(&body[i-1])
		if hasBranches && (wasOneLine || p.mustStack(body, i)) {
			branch := place{startsLine: true, isBranch: true}
			places[i-2], places[i-1] = branch, branch
			places[i].startsLine = true
		}
		if wasOneLine && (control || token.Text == ":=" || token.Text == "newline$") {
			places[i+1].startsLine = true
		}
	}
	return places[:len(body)]
}

// mustStack reports whether the if$ or while$ at index i cannot share a line with its branches and test.
func (p *printer) mustStack(body []bst.Token, i int) bool {
	start := body[i-2].Span.Start
	if i > 2 {
		start = body[i-3].Span.End
		if !p.isFlat(&body[i-3]) {
			return true
		}
	}
	return lines.Several(p.between(start, body[i].Span.Start)) || flatLength(&body[i-2])+flatLength(&body[i-1]) > maxFlat
}

func isCode(token *bst.Token) bool { return token.Kind == bst.Block || token.Kind == bst.Quoted }
