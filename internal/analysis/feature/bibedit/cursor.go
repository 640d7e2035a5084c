package bibedit

import (
	"iter"
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/bstprobe"
	"bibls/internal/analysis/model/catalog"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A view is a request's file as its likeliest project reads it.
type view struct {
	ide.Request
	project *workspace.Project
	tree    *bib.File
}

func viewOf(r ide.Request) view {
	project := r.Snapshot.Project(r.File)
	return view{r, project, r.File.Bib(project.Dialect)}
}

func (v view) db() *database.Database { return v.project.Database() }

func (v view) schema() *schema.Schema { return bstprobe.SchemaOf(v.project) }

func (v view) refAt(index int) database.Ref { return v.db().Ref(v.File.Path, index) }

// itemsIn yields the items that overlap a span, or that hold it if it is empty, with their indices.
func (v view) itemsIn(span syntax.Span) iter.Seq2[int, *bib.Item] {
	return func(yield func(int, *bib.Item) bool) {
		last := v.tree.IndexAt(max(span.Start, span.End-1))
		for i := max(v.tree.IndexAt(span.Start), 0); i <= last; i++ {
			if !yield(i, v.tree.Item(i)) {
				return
			}
		}
	}
}

// A cursor is a place in an item. In an empty file the item is empty free text.
type cursor struct {
	view
	item  *bib.Item
	index int
	// start is the item's offset in the file, and at is the cursor's in the item.
	start, at int
	// field and part are those that the cursor touches, or nil.
	field *bib.Field
	part  *bib.Part
}

func cursorOf(r ide.Request) *cursor {
	c := &cursor{view: viewOf(r), item: new(bib.Item)}
	c.index = c.tree.IndexAt(r.Offset())
	if c.index < 0 {
		return c
	}
	// Right after an item that is still being typed, the cursor belongs to that.
	startsFreeText := c.tree.Start(c.index) == r.Offset() && c.tree.Item(c.index).Kind == bib.FreeText
	if startsFreeText && c.index > 0 && !c.tree.Item(c.index-1).Closed {
		c.index--
	}
	c.item = c.tree.Item(c.index)
	c.start = c.tree.Start(c.index)
	c.at = min(r.Offset()-c.start, len(c.item.Text))
	for i := range c.item.Fields {
		field := &c.item.Fields[i]
		if field.Span().Touches(c.at) {
			c.field = field
		}
		for j := range field.Value {
			if field.Value[j].Span.Touches(c.at) {
				c.part = &field.Value[j]
			}
		}
	}
	if c.onFieldName() {
		c.part = nil
	}
	return c
}

func (c *cursor) ref() database.Ref { return c.refAt(c.index) }

func (c *cursor) onType() bool { return c.item.Kind != bib.FreeText && c.at <= c.item.Type.End }

func (c *cursor) onKey() bool {
	return c.item.Kind == bib.Entry && c.item.Key.Len() > 0 && c.item.Key.Touches(c.at)
}

func (c *cursor) onFieldName() bool {
	return c.field != nil && c.field.Name.Len() > 0 && c.field.Name.Touches(c.at)
}

// inFile turns a span of the item into one of the file.
func (c *cursor) inFile(span syntax.Span) syntax.Span { return span.Shift(c.start) }

// typed returns the text from the start of a span of the item to the cursor.
func (c *cursor) typed(span syntax.Span) string { return c.item.Text[span.Start:c.at] }

// line returns the span of the cursor's line, as far as it lies in the item.
func (c *cursor) line() syntax.Span {
	return syntax.Span{Start: lineStart(c.item.Text, c.at), End: scan.RestOfLine(c.item.Text, c.at)}
}

// word returns the span of the name that the cursor touches, which may be empty.
func (c *cursor) word() syntax.Span {
	text := c.item.Text
	word := syntax.Span{Start: c.at, End: c.at}
	for word.Start > 0 && scan.IsIdentifier(text[word.Start-1]) {
		word.Start--
	}
	for word.End < len(text) && scan.IsIdentifier(text[word.End]) {
		word.End++
	}
	return word
}

// stringName returns the span in the item of the string's name under the cursor.
func (c *cursor) stringName() (syntax.Span, bool) {
	switch {
	case c.item.Kind == bib.String && c.onFieldName():
		return c.field.Name, true
	case c.part != nil && c.part.Kind == bib.Macro:
		return c.part.Span, true
	}
	return syntax.Span{}, false
}

// kindOf returns how a field of an item is read.
func (v view) kindOf(item *bib.Item, field *bib.Field) schema.Kind {
	if item.Kind != bib.Entry {
		return schema.Text
	}
	name := item.Slice(field.Name)
	if kind := schema.KindOf(name); kind != schema.Text {
		return kind
	}
	if own := v.schema().Field(name); own != nil {
		return own.Kind
	}
	return schema.Text
}

func lineStart(text string, offset int) int { return strings.LastIndexAny(text[:offset], "\r\n") + 1 }

func isBlank(text string) bool { return scan.Spaces(text, 0) == len(text) }

func isDelimited(part bib.Part) bool { return part.Kind == bib.Braced || part.Kind == bib.Quoted }

// isComposed reports whether a value is more than one literal part, and so has to be expanded.
func isComposed(field *bib.Field) bool { return len(field.Value) > 1 || catalog.UsesStrings(field) }

// oneIf turns a condition into a number to count or rank by.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
