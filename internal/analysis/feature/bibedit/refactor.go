package bibedit

import (
	"context"
	"slices"
	"strings"
	"unicode/utf8"

	"bibls/internal/analysis/feature/bibedit/keys"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/source"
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

// accentConversions works on the fields that the selection meets, or else on the cursor's item.
func (c *cursor) accentConversions() []ide.Refactoring {
	span, scope := c.Span, "the selected fields"
	if span.Len() == 0 {
		span, scope = c.inFile(syntax.Span{End: len(c.item.Text)}), "this entry"
	}
	return slices.Concat(
		c.offer("Convert accents to Unicode in "+scope, ide.Rewrite, c.convert(span, hasAccentCommand, accent.ToUnicode)),
		c.offer("Convert accents to TeX in "+scope, ide.Rewrite, c.convert(span, hasNonASCII, accent.ToTeX)))
}

func hasAccentCommand(text string) bool {
	for {
		at := strings.IndexByte(text, '\\')
		if at < 0 {
			return false
		}
		if _, size := accent.Decode(text[at:]); size > 0 {
			return true
		}
		text = text[at+1:]
	}
}

func hasNonASCII(text string) bool { return utf8.RuneCountInString(text) < len(text) }

// convert respells the fields that meet a span. Concerns is a quick test for text that spell may change.
func (v view) convert(span syntax.Span, concerns func(string) bool, spell func(string) string) []syntax.Edit {
	var edits []syntax.Edit
	for i, item := range v.itemsIn(span) {
		if item.Err != nil || item.Kind == bib.Preamble || !concerns(item.Text) {
			continue
		}
		start := v.tree.Start(i)
		for n := range item.Fields {
			field := &item.Fields[n]
			if !field.Span().Shift(start).Meets(span) || !concerns(item.Slice(field.ValueSpan())) {
				continue
			}
			for _, piece := range v.prose(item, field) {
				if spelt := spell(item.Slice(piece)); spelt != item.Slice(piece) {
					edits = append(edits, syntax.Edit{Span: piece.Shift(start), New: spelt})
				}
			}
		}
	}
	return edits
}

// prose returns the spans of a field that may hold accents. Keys, paths and
// addresses do not count, since another spelling would name something else.
func (v view) prose(item *bib.Item, field *bib.Field) []syntax.Span {
	if v.kindOf(item, field) == schema.Verbatim || keys.FieldKind(item, field, bib.Biblatex) != schema.Text {
		return nil
	}
	var pieces []syntax.Span
	for _, part := range field.Value {
		if !isDelimited(part) {
			continue
		}
		rest := part.Content()
		var kept []syntax.Span
		for _, mention := range keys.InPart(item, field, part, v.tree.Dialect()) {
			kept = append(kept, mention.Span)
		}
		for _, link := range webLinks(item.Slice(rest)) {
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
