package bibedit

import (
	"context"
	"slices"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/values"
	"bibls/syntax"
	"bibls/syntax/bib"
)

func tokens(ctx context.Context, r ide.Request) ([]ide.Token, error) {
	t := tokenizer{view: viewOf(r)}
	// Growing the slice would copy it many times: most items have a type, a key, and two tokens a field.
	usual := 0
	for _, item := range t.itemsIn(r.Span) {
		usual += 2 + 2*len(item.Fields)
	}
	t.tokens = make([]ide.Token, 0, usual)
	for i, item := range t.itemsIn(r.Span) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		first := len(t.tokens)
		t.index = i
		t.item = item
		t.start = t.tree.Start(i)
		t.readItem()
		if len(item.Comments) > 0 { // their tokens were added last
			slices.SortFunc(t.tokens[first:], func(a, b ide.Token) int { return a.Span.Start - b.Span.Start })
		}
	}
	return t.tokens, nil
}

// A tokenizer collects the semantic tokens that meet the request's span.
type tokenizer struct {
	view
	tokens []ide.Token
	// These describe the current item.
	item         *bib.Item
	index, start int
}

func (t *tokenizer) add(span syntax.Span, typ ide.TokenType, modifiers ide.TokenModifiers) {
	span = span.Shift(t.start)
	if span.Len() > 0 && span.Meets(t.Span) {
		t.tokens = append(t.tokens, ide.Token{Span: span, Type: typ, Modifiers: modifiers})
	}
}

func (t *tokenizer) readItem() {
	item := t.item
	head := syntax.Span{End: item.Type.End}
	switch item.Kind {
	case bib.FreeText:
		_, span := values.Trim(item.Text)
		t.add(span, ide.TokenComment, 0)
	case bib.Comment:
		t.add(head, ide.TokenKeyword, 0)
		t.add(syntax.Span{Start: head.End, End: len(item.Text)}, ide.TokenComment, 0)
	case bib.Entry:
		t.add(head, ide.TokenEntryType, 0)
		t.add(item.Key, ide.TokenKey, ide.Declared)
	default:
		t.add(head, ide.TokenKeyword, 0)
	}
	for i := range item.Fields {
		field := &item.Fields[i]
		if item.Kind == bib.String {
			t.add(field.Name, ide.TokenMacro, ide.Declared)
		} else {
			t.add(field.Name, ide.TokenField, 0)
		}
		for _, part := range field.Value {
			t.readPart(field, part)
		}
	}
	for _, comment := range item.Comments {
		t.add(comment, ide.TokenComment, 0)
	}
}

func (t *tokenizer) readPart(field *bib.Field, part bib.Part) {
	switch part.Kind {
	case bib.Number:
		t.add(part.Span, ide.TokenNumber, 0)
	case bib.Macro:
		var modifiers ide.TokenModifiers
		if def, ok := t.db().String(t.item.Slice(part.Span), t.refAt(t.index)); ok && def.Field == nil {
			modifiers = ide.BuiltIn
		}
		t.add(part.Span, ide.TokenMacro, modifiers)
	default:
		rest := part.Span
		for _, mention := range t.mentionsIn(t.index, t.item, field, part) {
			var modifiers ide.TokenModifiers
			if mention.Kind == database.Alias {
				modifiers = ide.Declared
			}
			t.add(syntax.Span{Start: rest.Start, End: mention.Span.Start}, ide.TokenString, 0)
			t.add(mention.Span, ide.TokenKey, modifiers)
			rest.Start = mention.Span.End
		}
		t.add(rest, ide.TokenString, 0)
	}
}
