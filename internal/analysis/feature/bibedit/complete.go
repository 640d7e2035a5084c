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

// A site says what may be typed at the cursor.
type site struct {
	kind siteKind
	// field is set for a bareValueSite or a textSite, and part for a textSite.
	field *bib.Field
	part  bib.Part
}

type siteKind uint8

const (
	noSite        siteKind = iota
	newItemSite            // between items
	typeSite               // after an @
	ownKeySite             // the key at the head of an entry
	fieldNameSite          // where a field may start
	bareValueSite          // after = or #, outside delimiters
	textSite               // inside braces or quotes
)

func complete(_ context.Context, r ide.Request) (ide.Completions, error) {
	c := cursorOf(r)
	switch site := c.completionSite(); site.kind {
	case newItemSite:
		return c.completeNewItem(), nil
	case typeSite:
		return c.completeType(), nil
	case ownKeySite:
		return c.completeOwnKey(), nil
	case fieldNameSite:
		return c.completeField(c.word()), nil
	case bareValueSite:
		return c.completeBare(site.field, c.word()), nil
	case textSite:
		return c.completeText(site.field, site.part), nil
	}
	return ide.Completions{}, nil
}

func (c *cursor) completionSite() site {
	switch {
	case c.item.Kind == bib.FreeText || c.at == 0:
		return site{kind: newItemSite}
	case c.word().Start == 0:
		return site{kind: typeSite}
	case c.item.Kind == bib.Comment || !c.inBody() || c.inComment():
		return site{}
	case c.item.Kind == bib.Entry && c.atKey():
		return site{kind: ownKeySite}
	}
	if field := c.fieldBefore(c.at); field != nil {
		if part, ok := c.enclosingPart(field); ok {
			return site{textSite, field, part}
		}
	}
	if c.Triggered {
		// A list after the comma that ends a field would take the Enter that follows.
		return site{}
	}
	return c.siteBetweenTokens()
}

// siteBetweenTokens tells from the token before the cursor's word whether a value or a field comes next.
func (c *cursor) siteBetweenTokens() site {
	before := c.tokenEndBefore(c.word().Start)
	sameLine := before > c.line().Start
	field := c.fieldBefore(before)
	switch previous := c.item.Text[before-1]; {
	case c.item.Kind == bib.Preamble && (before == c.item.Body.Start || previous == '#'):
		return site{kind: bareValueSite, field: new(bib.Field)}
	case (previous == '=' || previous == '#') && field != nil && (sameLine || !c.onFieldName()):
		return site{kind: bareValueSite, field: field}
	case c.item.Kind == bib.Entry && (previous == ',' || !sameLine):
		return site{kind: fieldNameSite}
	}
	return site{}
}

func (c *cursor) inBody() bool {
	return c.item.Body.Start > 0 && c.at >= c.item.Body.Start && (!c.item.Closed || c.at <= c.item.Body.End)
}

func (c *cursor) inComment() bool {
	return slices.ContainsFunc(c.item.Comments, func(comment syntax.Span) bool { return comment.Start < c.at && c.at <= comment.End })
}

// atKey reports whether the cursor is on an entry's key, or where the key is still missing.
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

// enclosingPart returns the braced or quoted part that the cursor is inside. One that
// is not closed reaches to the cursor, if only blanks and commas on the same line lie between.
func (c *cursor) enclosingPart(field *bib.Field) (bib.Part, bool) {
	for _, part := range field.Value {
		if part.Unclosed && part.Span.End < c.at && strings.Trim(c.item.Text[part.Span.End:c.at], " \t,") == "" {
			part.Span.End = c.at
		}
		if isDelimited(part) && part.Content().Touches(c.at) {
			return part, true
		}
	}
	return bib.Part{}, false
}

// hasPrefixInAnyCase folds ASCII letters only, as BibTeX does.
func hasPrefixInAnyCase(text, prefix string) bool {
	return len(text) >= len(prefix) && scan.EqualFold(text[:len(prefix)], prefix)
}
