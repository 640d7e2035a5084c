package vm

import (
	"cmp"
	"fmt"
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

const unclosedString = "the string has no closing quote on its line"

func undefinedName(name string) string { return code(name) + " is not defined at this point" }

func (c *compiler) functionCommand() {
	c.expect('{')
	c.defining = c.declare(FunctionClass)
	c.bodiless = append(c.bodiless, c.defining) // until its body begins
	c.expect('}')
	c.expect('{')
	c.bodiless = c.bodiless[:len(c.bodiless)-1]
	c.body(c.defining, 0)
}

// body reads the tokens of a function or block, and its closing brace. It never
// bails out, since BibTeX reports the end of the text once for each open block.
func (c *compiler) body(symbol *Symbol, depth int) {
	if depth > MaxDepth {
		c.giveUp(fmt.Sprintf("blocks are nested more than %d deep", MaxDepth))
	}
	for c.more() {
		if c.peek() == '}' {
			c.at++
			c.first = cmp.Or(c.first, symbol)
			return
		}
		symbol.Body = c.appendToken(symbol.Body, depth)
	}
}

// appendToken reads one token and appends it to a body. A token with an error is
// reported and left out.
func (c *compiler) appendToken(body []*Token, depth int) []*Token {
	var token *Token
	start := c.at
	switch c.peek() {
	case '{':
		c.at++
		block := c.define("", BlockClass, syntax.Span{})
		token = c.token(BlockToken, block.Span, block, c.defining.Name)
		c.body(block, depth+1)
		block.Span, token.Span = c.since(start), c.since(start)
	case '#':
		token = c.integerLiteral()
	case '"':
		token = c.stringLiteral()
	case '\'':
		c.at++
		token = c.reference(QuoteToken, start)
	default:
		token = c.reference(NameToken, start)
	}
	if token == nil {
		return body
	}
	return append(body, token)
}

// integerLiteral reads a literal from its # on. It wraps around at 32 bits.
func (c *compiler) integerLiteral() *Token {
	start := c.at
	c.at++
	sign := int32(1)
	if c.peek() == '-' {
		sign = -1
		c.at++
	}
	if !scan.IsDigit(c.peek()) {
		return c.skipToken(StyleSyntax, start, "Illegal integer in integer literal", "`#` must be followed by an integer")
	}
	var n int32
	for ; scan.IsDigit(c.peek()); c.at++ {
		n = n*10 + int32(c.peek()-'0')
	}
	return c.literal(start, sign*n)
}

func (c *compiler) stringLiteral() *Token {
	start := c.at
	text, closed := c.quoted()
	if !closed {
		return c.skipToken(StyleSyntax, start, "No `\"' to end string literal", unclosedString)
	}
	return c.literal(start, text)
}

// quoted reads a string from its opening quote on.
func (c *compiler) quoted() (text string, closed bool) {
	start := c.at + 1
	length := strings.IndexAny(c.text[start:], "\"\r\n")
	if length < 0 || c.text[start+length] != '"' {
		c.at = c.lineEnd(start)
		return "", false
	}
	c.at = start + length + 1
	return c.text[start : start+length], true
}

// literal makes the token for a constant, which is an int32 or a string.
func (c *compiler) literal(start int, constant any) *Token {
	if !c.atTokenEnd() {
		return c.skipToken(StyleSyntax, start, `"`+c.current()+`" can't follow a literal`,
			"a space is missing before "+code(c.current()))
	}
	slot, known := c.constants[constant]
	if !known {
		switch constant := constant.(type) {
		case int32:
			slot = addSlot(&c.slots, intValue(constant))
		case string:
			text := c.model.Input(constant)
			slot = addSlot(&c.slots, stringValue(len(c.literals), len(text)))
			c.literals = append(c.literals, text...)
		}
		c.constants[constant] = slot
	}
	token := c.token(LiteralToken, c.since(start), nil, c.defining.Name)
	token.slot = slot
	return token
}

// reference reads the name in a token that begins at start.
func (c *compiler) reference(kind TokenKind, start int) *Token {
	nameStart := c.at
	for !c.atTokenEnd() {
		c.at++
	}
	name := c.fold(nameStart)
	switch symbol := c.names[name]; symbol {
	case nil:
		return c.skipToken(UnknownName, start, name+" is an unknown function", undefinedName(name))
	case c.defining:
		return c.skipToken(UnknownName, start,
			"Curse you, wizard, before you recurse me:\nfunction "+name+" is illegal in its own definition\n",
			code(name)+" cannot be used in its own definition")
	default:
		return c.token(kind, c.since(start), symbol, c.defining.Name)
	}
}

// skipToken reports an error in a token and passes over the rest of it. It returns nil.
func (c *compiler) skipToken(kind Kind, start int, wording, text string) *Token {
	c.skipTo("}%")
	c.report(c.locate(Message{Kind: kind, Severity: Error, Token: c.since(start), wording: wording, Text: text}))
	return nil
}

// token adds a token to the program.
func (c *compiler) token(kind TokenKind, span syntax.Span, symbol *Symbol, function string) *Token {
	if len(c.spareTokens) == 0 {
		c.spareTokens = make([]Token, min(256, len(c.text)))
	}
	token := &c.spareTokens[0]
	c.spareTokens = c.spareTokens[1:]
	*token = Token{Kind: kind, Span: span, Symbol: symbol, Function: function, Index: len(c.Tokens), Fragment: c.fragment}
	c.Tokens = append(c.Tokens, token)
	return token
}
