package lsp

import (
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"bibls/internal/analysis/ide"
	"bibls/syntax"
)

var tokenLegend = protocol.SemanticTokensLegend{
	TokenTypes: []string{
		ide.TokenKeyword:   "keyword",
		ide.TokenEntryType: "type",
		ide.TokenKey:       "enumMember",
		ide.TokenField:     "property",
		ide.TokenMacro:     "macro",
		ide.TokenFunction:  "function",
		ide.TokenVariable:  "variable",
		ide.TokenOperator:  "operator",
		ide.TokenString:    "string",
		ide.TokenNumber:    "number",
		ide.TokenComment:   "comment",
	},
	// In the order of the bits of ide.TokenModifiers.
	TokenModifiers: []string{"declaration", "readonly", "defaultLibrary", "modification"},
}

func (c *call) allTokens(params *protocol.SemanticTokensParams) (any, error) {
	return c.tokens(params.TextDocument.URI, nil)
}

func (c *call) tokensInRange(params *protocol.SemanticTokensRangeParams) (any, error) {
	return c.tokens(params.TextDocument.URI, &params.Range)
}

func (c *call) tokens(address uri.URI, within *protocol.Range) (any, error) {
	q, err := c.queryRange(address, within)
	if q.Tokens == nil {
		return nil, err
	}
	tokens, err := q.Tokens(c.ctx, q.Request)
	m := c.mapper(q.File)
	// Each token is five numbers, and its position is relative to the token before.
	data := make([]uint32, 0, 5*len(tokens))
	var last protocol.Position
	for _, token := range tokens {
		// Few clients take a token of several lines, so each line gets its own.
		for rest := token.Span; rest.Len() > 0; {
			start := m.positionOf(rest.Start)
			end := m.positionOf(min(rest.End, m.line.End))
			line, column := start.Line-last.Line, start.Character
			if line == 0 {
				column -= last.Character
			}
			if end.Character > start.Character {
				data = append(data, line, column, end.Character-start.Character, uint32(token.Type), uint32(token.Modifiers))
				last = start
			}
			if rest.End <= m.line.End {
				break
			}
			rest = syntax.Span{Start: q.File.Text.Line(int(start.Line) + 1).Start, End: rest.End}
		}
	}
	return &protocol.SemanticTokens{Data: data}, err
}
