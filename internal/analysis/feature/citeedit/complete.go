package citeedit

import (
	"context"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/citekey"
	"bibls/internal/analysis/model/document/markup"
	"bibls/internal/analysis/model/match"
	"bibls/internal/analysis/model/source"
	"bibls/syntax"
)

// complete offers the entries that match the text from the slot's start to the
// cursor. Editors cannot search as this does, so the list is always marked incomplete.
func complete(_ context.Context, r ide.Request, slot citekey.Slot) (ide.Completions, error) {
	line := r.File.Text.Line(r.File.Text.LineAt(r.Offset()))
	replace := syntax.Span{Start: max(slot.Span.Start, line.Start), End: min(slot.Span.End, line.End)}
	typed := r.File.Text.Slice(syntax.Span{Start: replace.Start, End: r.Offset()})
	list := ide.Completions{Incomplete: true}
	offered := map[string]bool{}
	query := citekey.Query{Text: typed, Limit: match.Limit, Relevance: slot.Relevance}
	for _, hit := range citekey.Search(r.Snapshot, slot.Projects, query) {
		key := hit.Entry.Key()
		spelt, err := markup.Spell(source.Location{File: r.File, Span: replace}, key)
		if offered[key] || err != nil {
			continue
		}
		offered[key] = true
		work := hit.Work()
		summary := work.String()
		item := ide.Completion{
			Label: key, Kind: ide.KindEntry, Detail: summary, Doc: describeWork(hit.Entry, work),
			Replace: replace, Filter: match.Filter(typed, key+" "+summary),
		}
		if slot.Enclose != nil {
			item.Text = slot.Enclose(key)
		} else if spelt != key {
			item.Text = spelt
		}
		list.Items = append(list.Items, item)
	}
	return list, nil
}
