package bibedit

import (
	"slices"
	"strings"

	"bibls/internal/analysis/feature/bibedit/keys"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/catalog"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/tex"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// completeMention completes a key in a field of keys, or in a citation command inside any other.
func (c *cursor) completeMention(part bib.Part) (list ide.Completions, ok bool) {
	content := part.Content()
	text, at := c.item.Slice(content), c.at-content.Start
	key := syntax.Span{Start: at, End: at}
	var listed []string
	note := func(span syntax.Span) {
		if span.Touches(at) {
			key = span
		} else {
			listed = append(listed, text[span.Start:span.End])
		}
	}
	var relevance keys.Relevance
	switch keys.FieldKind(c.item, c.field, c.tree.Dialect()) {
	case schema.Aliases:
		return list, true
	case schema.Text:
		_, fact := tex.ParseField(text).KeyAt(at)
		if fact == nil {
			return list, false
		}
		for _, name := range fact.Names {
			note(name.Span)
		}
		relevance = keys.Citable(listed)
	default:
		for _, span := range catalog.SplitAtCommas(text) {
			note(span)
		}
		relevance = c.relevanceIn(c.field, listed)
	}
	return c.completeKey(key.Shift(content.Start), relevance), true
}

// completeBareKey completes a field of keys whose value has no delimiters yet, and brings them.
func (c *cursor) completeBareKey(field *bib.Field, word syntax.Span) ide.Completions {
	list, habit := c.completeKey(word, c.relevanceIn(field, nil)), c.habit()
	for i := range list.Items {
		list.Items[i].Text = habit.enclose(list.Items[i].Label)
	}
	return list
}

func (c *cursor) completeKey(span syntax.Span, relevance keys.Relevance) ide.Completions {
	return keys.Complete(c.Request, []*workspace.Project{c.project}, c.inFile(span), relevance)
}

var containerTypes = strings.Fields("proceedings book collection periodical reference mvproceedings mvbook mvcollection mvreference")

// relevanceIn ranks entries for a field of keys. A parent is likeliest to be a
// whole volume, and in BibTeX it must stand after its child.
func (c *cursor) relevanceIn(field *bib.Field, listed []string) keys.Relevance {
	self, name := c.ref(), scan.Lower(c.item.Slice(field.Name))
	return func(entry database.Ref) int {
		item := entry.Item()
		isOfType := func(typ string) bool { return scan.EqualFold(item.Slice(item.Type), typ) }
		switch {
		case entry == self || isOfType("xdata") != (name == "xdata") || slices.Contains(listed, item.Slice(item.Key)):
			return -1
		case name != "crossref" && name != "xref":
			return 0
		}
		return 2*count(slices.ContainsFunc(containerTypes, isOfType)) + count(self.Before(entry))
	}
}
