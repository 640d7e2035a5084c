package bibedit

import (
	"context"
	"slices"
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

func complete(_ context.Context, r ide.Request) (ide.Completions, error) {
	c := cursorOf(r)
	item := c.item
	switch {
	case item.Kind == bib.FreeText || c.at == 0:
		return c.completeNewItem(), nil
	case c.word().Start == 0:
		return c.completeType(), nil
	case item.Kind == bib.Comment || !c.inBody() || c.inComment():
		return ide.Completions{}, nil
	case item.Kind == bib.Entry && c.atKey():
		return c.proposeKeys(), nil
	}
	if part, ok := c.enclosingPart(); ok {
		return c.completeText(part), nil
	}
	if r.Triggered {
		// A list after the comma that ends a field would take the Enter that follows.
		return ide.Completions{}, nil
	}
	return c.completeBetweenTokens(), nil
}

// completeBetweenTokens tells from the token before the cursor's word whether a value or a field is due.
func (c *cursor) completeBetweenTokens() ide.Completions {
	word := c.word()
	before := c.tokenEndBefore(word.Start)
	sameLine := before > c.line().Start
	field := c.fieldBefore(before)
	switch previous := c.item.Text[before-1]; {
	case c.item.Kind == bib.Preamble && (before == c.item.Body.Start || previous == '#'):
		return c.completeBare(new(bib.Field), word)
	case (previous == '=' || previous == '#') && field != nil && (sameLine || !c.onFieldName()):
		return c.completeBare(field, word)
	case c.item.Kind == bib.Entry && (previous == ',' || !sameLine):
		return c.completeField(word)
	}
	return ide.Completions{}
}

func (c *cursor) inBody() bool {
	return c.item.Body.Start > 0 && c.at >= c.item.Body.Start && (!c.item.Closed || c.at <= c.item.Body.End)
}

func (c *cursor) inComment() bool {
	return slices.ContainsFunc(c.item.Comments, func(comment syntax.Span) bool { return comment.Start < c.at && c.at <= comment.End })
}

// atKey reports whether the cursor is on an entry's key, or where the key is due.
func (c *cursor) atKey() bool {
	return c.onKey() || c.item.Key.Len() == 0 && c.line().Start == 0 && isBlank(c.item.Text[c.item.Body.Start:c.at])
}

// tokenEndBefore returns the end of the last token before an offset in the item's body.
func (c *cursor) tokenEndBefore(offset int) int {
	end := len(strings.TrimRight(c.item.Text[:offset], " \t\r\n"))
	for _, comment := range slices.Backward(c.item.Comments) {
		if comment.Start < end && end <= comment.End {
			end = len(strings.TrimRight(c.item.Text[:comment.Start], " \t\r\n"))
		}
	}
	return end
}

// fieldBefore returns the last field that starts before an offset, or nil.
func (c *cursor) fieldBefore(offset int) *bib.Field {
	for i := len(c.item.Fields) - 1; i >= 0; i-- {
		if c.item.Fields[i].Name.Start < offset {
			return &c.item.Fields[i]
		}
	}
	return nil
}

// enclosingPart returns the braced or quoted part that the cursor is inside, and
// makes its field the cursor's. One that is not closed reaches to the cursor, if
// only blanks and commas on the same line lie between.
func (c *cursor) enclosingPart() (bib.Part, bool) {
	field := c.fieldBefore(c.at)
	if field == nil {
		return bib.Part{}, false
	}
	for _, part := range field.Value {
		if part.Unclosed && part.Span.End < c.at && strings.Trim(c.item.Text[part.Span.End:c.at], " \t,") == "" {
			part.Span.End = c.at
		}
		if isDelimited(part) && part.Content().Touches(c.at) {
			c.field = field
			return part, true
		}
	}
	return bib.Part{}, false
}

// hasPrefixInAnyCase folds ASCII letters only, as BibTeX does.
func hasPrefixInAnyCase(text, prefix string) bool {
	return len(text) >= len(prefix) && scan.EqualFold(text[:len(prefix)], prefix)
}
