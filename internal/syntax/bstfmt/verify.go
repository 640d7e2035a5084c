package bstfmt

import (
	"errors"
	"fmt"
	"strings"

	"bibls/syntax/bst"
)

// Verify returns an error unless two styles have the same commands, tokens,
// comments and broken items, in the same order.
func Verify(before, after *bst.File) error {
	want, got := contents(before), contents(after)
	for i, piece := range want {
		if i >= len(got) || got[i].text != piece.text {
			return fmt.Errorf("the text on line %d would change", before.Text().LineAt(piece.offset)+1)
		}
	}
	if len(got) > len(want) {
		return errors.New("text would be added")
	}
	return nil
}

// A piece is a command's name, a token, a comment or a broken item.
type piece struct {
	text   string
	offset int
}

func contents(file *bst.File) []piece {
	var pieces []piece
	for i, item := range file.All() {
		start := file.Start(i)
		if item.Err != nil {
			pieces = append(pieces, piece{item.Text, start})
			continue
		}
		if item.Kind != bst.Trivia {
			pieces = append(pieces, piece{item.Kind.String(), start})
		}
		pieces = appendTokens(pieces, item.Groups, item.Text, start)
		for _, comment := range item.Comments {
			text := strings.TrimRight(item.Text[comment.Start:comment.End], " \t")
			pieces = append(pieces, piece{text, start + comment.Start})
		}
	}
	return pieces
}

func appendTokens(pieces []piece, tokens []bst.Token, source string, start int) []piece {
	for _, token := range tokens {
		offset := start + token.Span.Start
		if token.Kind == bst.Block {
			pieces = append(pieces, piece{"{", offset})
			pieces = appendTokens(pieces, token.Body, source, start)
			pieces = append(pieces, piece{"}", offset})
		} else {
			pieces = append(pieces, piece{source[token.Span.Start:token.Span.End], offset})
		}
	}
	return pieces
}
