package bibedit

import (
	"context"
	"slices"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/catalog"
	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// foldedValueLines is how many lines a value needs to fold by itself, as an abstract does.
const foldedValueLines = 4

// folds offers each item, each block of free text, and long values.
func folds(_ context.Context, r ide.Request) ([]ide.Fold, error) {
	v := viewOf(r)
	var all []ide.Fold
	for i, item := range v.tree.All() {
		start := v.tree.Start(i)
		skipped := 0
		if item.Kind == bib.FreeText && i > 0 && v.tree.Item(i-1).Closed {
			skipped = scan.RestOfLine(item.Text, 0) // that line is in the fold before
		}
		if text, span := values.Trim(item.Text[skipped:]); text != "" {
			all = append(all, ide.Fold{Span: span.Shift(start + skipped), Comment: item.Kind == bib.FreeText || item.Kind == bib.Comment})
		}
		for _, field := range item.Fields {
			// A field on the first line would start at the same line as the entry's fold.
			span := field.Span()
			if item.Kind == bib.Entry && hasLines(item.Slice(span), foldedValueLines) && lineStart(item.Text, span.Start) > 0 {
				all = append(all, ide.Fold{Span: span.Shift(start)})
			}
		}
	}
	return all, nil
}

// hasLines reports whether text runs over at least n lines that are not blank.
func hasLines(text string, n int) bool {
	for at := 0; at < len(text) && n > 0; n-- {
		at = scan.Spaces(text, scan.RestOfLine(text, at))
	}
	return n == 0
}

// selections grows from a word through braces, a name, a part and a field to the item.
func selections(_ context.Context, r ide.Request) ([]syntax.Span, error) {
	c := cursorOf(r)
	spans := []syntax.Span{c.item.Type, c.item.Key, c.item.Body, extent(c.item)}
	if c.item.Kind == bib.FreeText {
		spans = []syntax.Span{c.line(), {End: len(c.item.Text)}}
	}
	if c.field != nil {
		spans = append(spans, c.field.Name, c.field.ValueSpan(), c.field.Span())
	}
	if c.part != nil {
		spans = slices.Concat(spans, c.spansInPart(), []syntax.Span{c.part.Content(), c.part.Span})
	}
	slices.SortFunc(spans, func(a, b syntax.Span) int { return a.Len() - b.Len() })
	var nested []syntax.Span
	inner := syntax.Span{Start: c.at, End: c.at}
	for _, span := range spans {
		if span != inner && span.Start <= inner.Start && inner.End <= span.End {
			nested = append(nested, c.inFile(span))
			inner = span
		}
	}
	return nested, nil
}

// spansInPart returns the list elements, brace groups and keys of the cursor's part, and the cursor's word.
func (c *cursor) spansInPart() []syntax.Span {
	content := c.part.Content()
	if !isDelimited(*c.part) || !content.Touches(c.at) {
		return nil
	}
	text := c.item.Slice(content)
	spans := catalog.PoolOf(c.item.Slice(c.field.Name), c.kindOf(c.item, c.field), c.project.Dialect).Split(text)
	var open []int
	for i := range len(text) {
		if text[i] == '{' {
			open = append(open, i)
		} else if last := len(open) - 1; text[i] == '}' && last >= 0 {
			spans = append(spans, syntax.Span{Start: open[last] + 1, End: i}, syntax.Span{Start: open[last], End: i + 1})
			open = open[:last]
		}
	}
	for i := range spans {
		spans[i] = spans[i].Shift(content.Start)
	}
	for _, mention := range c.mentionsIn(c.index, c.item, c.field, *c.part) {
		spans = append(spans, mention.Span)
	}
	return append(spans, c.word())
}
