package bst

import (
	"slices"
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/spell"
	"bibls/syntax"
)

// maxDepth bounds the nesting of blocks, and so the recursion of all code that walks them.
const maxDepth = 200

// An argument tells what one of a command's brace groups holds.
type argument uint8

const (
	nameList argument = iota
	oneName
	oneString
	code
)

// grammar gives each command's name, its form for messages, and its arguments.
var grammar = [...]struct {
	name, usage string
	arguments   []argument
}{
	Trivia:   {name: "trivia"},
	Junk:     {name: "junk"},
	Entry:    {"ENTRY", "ENTRY {fields} {integers} {strings}", []argument{nameList, nameList, nameList}},
	Integers: {"INTEGERS", "INTEGERS {names}", []argument{nameList}},
	Strings:  {"STRINGS", "STRINGS {names}", []argument{nameList}},
	Macro:    {"MACRO", `MACRO {name} {"text"}`, []argument{oneName, oneString}},
	Function: {"FUNCTION", "FUNCTION {name} {body}", []argument{oneName, code}},
	Read:     {name: "READ"},
	Execute:  {"EXECUTE", "EXECUTE {function}", []argument{oneName}},
	Iterate:  {"ITERATE", "ITERATE {function}", []argument{oneName}},
	Reverse:  {"REVERSE", "REVERSE {function}", []argument{oneName}},
	Sort:     {name: "SORT"},
}

// commandNamed returns the kind of a command, or Junk.
func commandNamed(word string) Kind {
	for kind := Entry; kind <= Sort; kind++ {
		if scan.EqualFold(word, grammar[kind].name) {
			return kind
		}
	}
	return Junk
}

// A parser reads one item.
type parser struct {
	lexer
	// boundary is the first place inside a group that looks like the start of a
	// command. It is one only if the group turns out to lack its closing brace.
	boundary int
	unclosed bool    // some block lacks its closing brace
	pending  []Token // the tokens of the blocks that are still open
}

// parseItem is the [items.Parser] of styles. An item that lacks a closing brace
// is parsed a second time, cut off before what looks like the next command.
func parseItem(src string) (item *Item, length, reach int) {
	p := parse(src)
	reach = p.reach
	if p.unclosed && p.boundary > 0 {
		p = parse(src[:p.boundary])
	}
	if p.unclosed {
		p.reportUnclosed()
	}
	p.item.Text = src[:p.pos]
	return p.item, p.pos, reach
}

func parse(src string) *parser {
	p := &parser{lexer: lexer{src: src, item: &Item{}}}
	if end := p.triviaEnd(0); end > 0 {
		p.advance(end)
		return p
	}
	p.keyword()
	if p.item.Kind == Junk {
		p.junk()
		return p
	}
	for _, holds := range grammar[p.item.Kind].arguments {
		if ok := p.group(holds); !ok {
			return p
		}
	}
	if p.item.Kind == Function && !p.unclosed {
		p.recoverEarlyClose()
	}
	return p
}

// keyword reads the command's name. A misspelt one counts as the command that was
// meant, so that what it declares is still known.
func (p *parser) keyword() {
	at := span(0, p.lettersEnd(0))
	word := p.src[:at.End]
	p.item.Kind = commandNamed(word)
	if p.item.Kind == Junk && p.is(p.triviaEnd(at.End), '{') {
		var names []string
		for kind := Entry; kind <= Sort; kind++ {
			if len(grammar[kind].arguments) > 0 {
				names = append(names, grammar[kind].name)
			}
		}
		if meant, ok := spell.Nearest(word, slices.Values(names)); ok {
			p.item.Kind = commandNamed(meant)
			p.fail(at, &syntax.Edit{Span: at, New: meant}, "%s is not a command; did you mean %s?", quote(word), meant)
		}
	}
	if p.item.Kind != Junk {
		p.item.Keyword = at
		p.pos = at.End
	}
}

// group reads one argument, and reports whether the command can go on.
func (p *parser) group(holds argument) bool {
	usage := grammar[p.item.Kind].usage
	start := p.triviaEnd(p.pos)
	if p.atEnd(start) || p.commandAt(start) {
		if !p.unclosed {
			p.fail(span(p.pos-1, p.pos), nil, "a group in braces must follow: the form is %s", usage)
		}
		return false
	}
	p.advance(start)
	if p.is(start, '{') {
		p.pos++
	} else {
		p.fail(span(start, max(p.lettersEnd(start), start+1)), nil, "a `{` is missing here: the form is %s", usage)
	}
	group := p.block(start, holds, 1)
	if holds == oneName || holds == oneString {
		p.checkSingle(&group, holds)
	}
	p.item.Groups = append(p.item.Groups, group)
	return true
}

// checkSingle reports a group that does not hold exactly one name or string.
func (p *parser) checkSingle(group *Token, holds argument) {
	usage := grammar[p.item.Kind].usage
	switch {
	case group.Unclosed:
	case len(group.Body) == 0:
		p.fail(group.Span, nil, "this group cannot be empty: the form is %s", usage)
	case holds == oneString && group.Body[0].Kind != String:
		text := span(group.Body[0].Span.Start, group.Body[len(group.Body)-1].Span.End)
		var repair *syntax.Edit
		if source := p.src[text.Start:text.End]; !strings.ContainsAny(source, "\"\r\n") {
			repair = &syntax.Edit{Span: text, New: `"` + source + `"`}
		}
		p.fail(text, repair, "a macro's text must stand in double quotes")
	case len(group.Body) > 1:
		p.fail(group.Body[1].Span, nil, "a `}` must come before this: the form is %s", usage)
	}
}

// block reads the tokens after the opening brace at start, and the closing brace.
func (p *parser) block(start int, holds argument, depth int) Token {
	first := len(p.pending)
	closed := p.tokens(holds, depth)
	block := Token{Kind: Block, Unclosed: !closed, Span: span(start, p.pos)}
	if len(p.pending) > first {
		block.Body = slices.Clone(p.pending[first:])
	}
	p.pending = p.pending[:first]
	p.unclosed = p.unclosed || !closed
	return block
}

// tokens appends to p.pending, and reports whether a closing brace ended the run.
func (p *parser) tokens(holds argument, depth int) (closed bool) {
	for {
		next := p.triviaEnd(p.pos)
		if p.boundary == 0 && p.commandAt(next) {
			p.boundary = next
		}
		if p.atEnd(next) || p.functionAt(next) || holds != code && p.is(next, '{') {
			// The white space joins the block, since the cursor of someone who is typing the body stands there.
			p.pos = scan.Spaces(p.src, p.pos)
			return false
		}
		p.advance(next)
		var token Token
		switch c := p.src[next]; {
		case c == '}':
			p.pos++
			return true
		case c == '{' && depth >= maxDepth:
			p.fail(span(next, next+1), nil, "blocks nest more than %d deep", maxDepth)
			p.pos = p.nextCommand(next)
			return false
		case c == '{':
			p.pos++
			token = p.block(next, code, depth+1)
		case holds == code:
			token = p.codeToken()
		case holds == oneString && c == '"':
			token = p.stringLiteral()
		case holds == oneString:
			text, at := p.word()
			token = Token{Kind: Invalid, Span: at, Text: text}
		default:
			token = p.identifier()
		}
		p.pending = append(p.pending, token)
	}
}
