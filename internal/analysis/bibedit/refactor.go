package bibedit

import (
	"context"
	"slices"
	"strings"

	"bibls/internal/analysis/bibedit/keys"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/schema"
	"bibls/internal/analysis/source"
	"bibls/internal/syntax/accent"
	"bibls/syntax"
	"bibls/syntax/bib"
)

func refactor(_ context.Context, r ide.Request) ([]ide.Refactoring, error) {
	c := cursorOf(r)
	return slices.Concat(c.extractions(), c.inlinings(), c.keyRenamings(), c.accentConversions(), c.commentToggles()), nil
}

// offer returns a refactoring of the request's file, or none if there are no edits.
func (v view) offer(title string, kind ide.RefactoringKind, edits []syntax.Edit) []ide.Refactoring {
	if len(edits) == 0 {
		return nil
	}
	return []ide.Refactoring{{Title: title, Kind: kind, Changes: []source.Change{{File: v.File, Edits: edits}}}}
}

// keyRenamings offers to give the entry a key from its author and year, everywhere.
func (c *cursor) keyRenamings() []ide.Refactoring {
	if !c.onKey() {
		return nil
	}
	key, _ := c.key()
	fresh := c.freshKeys()
	if len(fresh) == 0 || slices.Contains(fresh, key.Text) {
		return nil
	}
	changes, err := key.Rename(fresh[0])
	if err != nil {
		return nil
	}
	return []ide.Refactoring{{Title: "Rename the key to " + fresh[0], Changes: changes}}
}

// accentConversions works on the values that the selection meets, or else on the cursor's item.
func (c *cursor) accentConversions() []ide.Refactoring {
	span, scope := c.Span, "the selected fields"
	if span.Len() == 0 {
		span, scope = c.inFile(syntax.Span{End: len(c.item.Text)}), "this entry"
	}
	return slices.Concat(
		c.offer("Convert accents to Unicode in "+scope, ide.Rewrite, c.convert(span, accent.ToUnicode)),
		c.offer("Convert accents to TeX in "+scope, ide.Rewrite, c.convert(span, accent.ToTeX)))
}

func (v view) convert(span syntax.Span, spell func(string) string) []syntax.Edit {
	var edits []syntax.Edit
	for i, item := range v.itemsIn(span) {
		if item.Err != nil || item.Kind == bib.Preamble {
			continue
		}
		start := v.tree.Start(i)
		for n := range item.Fields {
			field := &item.Fields[n]
			if !field.Span().Shift(start).Meets(span) {
				continue
			}
			for _, piece := range v.prose(item, field) {
				if text := item.Slice(piece); spell(text) != text {
					edits = append(edits, syntax.Edit{Span: piece.Shift(start), New: spell(text)})
				}
			}
		}
	}
	return edits
}

// prose returns the spans of a field that may hold accents. Keys, paths and
// addresses do not count, since another spelling would name something else.
func (v view) prose(item *bib.Item, field *bib.Field) []syntax.Span {
	var pieces []syntax.Span
	for _, part := range field.Value {
		rest := part.Content()
		text := item.Slice(rest)
		if !isDelimited(part) || !strings.ContainsFunc(text, func(char rune) bool { return char == '\\' || char > '~' }) {
			continue
		}
		kind := v.kindOf(item, field)
		if kind == schema.Verbatim || keys.FieldKind(item, field, bib.Biblatex) != schema.Text {
			return nil
		}
		var kept []syntax.Span
		for _, mention := range keys.InPart(item, field, part, v.tree.Dialect()) {
			kept = append(kept, mention.Span)
		}
		for _, link := range webLinks(text) {
			kept = append(kept, link.Span.Shift(part.Content().Start))
		}
		slices.SortFunc(kept, func(a, b syntax.Span) int { return a.Start - b.Start })
		for _, span := range kept {
			pieces = append(pieces, syntax.Span{Start: rest.Start, End: max(rest.Start, span.Start)})
			rest.Start = max(rest.Start, span.End)
		}
		pieces = append(pieces, rest)
	}
	return pieces
}
