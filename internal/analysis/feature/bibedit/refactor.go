package bibedit

import (
	"context"
	"slices"
	"strings"
	"unicode/utf8"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/accent"
	"bibls/syntax"
	"bibls/syntax/bib"
)

func refactor(_ context.Context, r ide.Request) ([]ide.Refactoring, error) {
	c := cursorOf(r)
	return slices.Concat(c.extractActions(), c.inlineActions(), c.renameKeyActions(), c.accentActions(), c.toggleActions()), nil
}

// offer returns a refactoring of the request's file, or none if there are no edits.
func (v view) offer(title string, kind ide.RefactoringKind, edits []syntax.Edit) []ide.Refactoring {
	if len(edits) == 0 {
		return nil
	}
	return []ide.Refactoring{{Title: title, Kind: kind, Changes: []source.Change{{File: v.File, Edits: edits}}}}
}

// renameKeyActions offers to give the entry a key from its author and year, everywhere.
func (c *cursor) renameKeyActions() []ide.Refactoring {
	if !c.onKey() {
		return nil
	}
	key := c.keyIn(c.item.Key)
	suggested := c.suggestedKeys()
	if len(suggested) == 0 || slices.Contains(suggested, key.Text) {
		return nil
	}
	changes, err := key.Rename(suggested[0])
	if err != nil {
		return nil
	}
	title := "Rename the key to " + suggested[0]
	if key.RenameWarning() != "" {
		title += " (some citations may be missed)"
	}
	return []ide.Refactoring{{Title: title, Changes: changes}}
}

// accentActions works on the fields that the selection meets, or else on the cursor's item.
func (c *cursor) accentActions() []ide.Refactoring {
	span := c.Span
	scope := "the selected fields"
	if span.Len() == 0 {
		span = c.inFile(syntax.Span{End: len(c.item.Text)})
		scope = "this entry"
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

// convert respells the fields that meet a span. MayChange is a quick test that saves most calls of spell.
func (v view) convert(span syntax.Span, mayChange func(string) bool, spell func(string) string) []syntax.Edit {
	var edits []syntax.Edit
	for i, item := range v.itemsIn(span) {
		if item.Err != nil || item.Kind == bib.Preamble || !mayChange(item.Text) {
			continue
		}
		start := v.tree.Start(i)
		for n := range item.Fields {
			field := &item.Fields[n]
			if !field.Span().Shift(start).Meets(span) || !mayChange(item.Slice(field.ValueSpan())) {
				continue
			}
			for _, piece := range v.prose(i, item, field) {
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
func (v view) prose(index int, item *bib.Item, field *bib.Field) []syntax.Span {
	if v.kindOf(item, field) == schema.Verbatim || isKeyField(item, field, bib.Biblatex) {
		return nil
	}
	var pieces []syntax.Span
	for _, part := range field.Value {
		if !isDelimited(part) {
			continue
		}
		rest := part.Content()
		var kept []syntax.Span
		for _, mention := range v.mentionsIn(index, item, field, part) {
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
