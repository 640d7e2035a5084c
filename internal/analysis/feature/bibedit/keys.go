package bibedit

import (
	"slices"
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/catalog"
	"bibls/internal/analysis/model/citekey"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/tex"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// KeyAt returns the citation key under the cursor: that of an entry, or one in a field.
func KeyAt(r ide.Request) (citekey.Key, bool) {
	c := cursorOf(r)
	if c.onKey() {
		return c.keyIn(c.item.Key), true
	}
	if c.part != nil {
		for _, mention := range c.mentionsIn(c.index, c.item, c.field, *c.part) {
			if mention.Span.Touches(c.at) {
				return c.keyIn(mention.Span), true
			}
		}
	}
	return citekey.Key{}, false
}

func (c *cursor) keyIn(span syntax.Span) citekey.Key {
	return citekey.Key{Snapshot: c.Snapshot, Projects: c.Snapshot.Projects(c.File), Text: c.item.Slice(span), At: c.ref().Locate(span)}
}

// mentionsIn returns the keys that are written out in one part of a field, in order.
func (v view) mentionsIn(index int, item *bib.Item, field *bib.Field, part bib.Part) []database.Mention {
	// Prose needs a command or an xdata= to hold a key. This test saves expanding most fields.
	text := item.Slice(part.Span)
	if !isKeyField(item, field, v.tree.Dialect()) && !strings.Contains(text, `\`) && !strings.Contains(text, "=") {
		return nil
	}
	return slices.DeleteFunc(v.db().FieldMentions(v.refAt(index), field), func(m database.Mention) bool {
		return m.Indirect || m.Span.Start < part.Span.Start || m.Span.End > part.Span.End
	})
}

// isKeyField reports whether a field is meant for keys, as crossref is.
func isKeyField(item *bib.Item, field *bib.Field, dialect bib.Dialect) bool {
	return database.FieldLink(item, field, dialect) != database.Cite
}

// KeySlotAt returns the place where the key of another entry is being typed: in
// a field such as crossref, or in a citation command inside any other field.
func KeySlotAt(r ide.Request) (citekey.Slot, bool) {
	c := cursorOf(r)
	site := c.completionSite()
	if site.field == nil {
		return citekey.Slot{}, false
	}
	link := database.FieldLink(c.item, site.field, c.tree.Dialect())
	slot := citekey.Slot{Projects: []*workspace.Project{c.project}}
	if site.kind == bareValueSite {
		if link == database.Cite || link == database.Alias {
			return slot, false
		}
		slot.Span = c.inFile(c.word())
		slot.Relevance = c.relevance(link, nil)
		slot.Enclose = c.layout().enclose
		return slot, true
	}
	content := site.part.Content()
	text := c.item.Slice(content)
	at := c.at - content.Start
	spans, ok := keyList(text, at, link)
	key := syntax.Span{Start: at, End: at}
	var others []string
	for _, span := range spans {
		if span.Touches(at) {
			key = span
		} else {
			others = append(others, text[span.Start:span.End])
		}
	}
	slot.Span = c.inFile(key.Shift(content.Start))
	slot.Relevance = c.relevance(link, others)
	return slot, ok
}

// keyList returns the spans of the list of keys around an offset of a field's
// text, which may be half typed. It reports false if the offset is in no such list.
func keyList(text string, at int, link database.LinkKind) (spans []syntax.Span, ok bool) {
	if link != database.Cite {
		return catalog.SplitAtCommas(text), link != database.Alias
	}
	_, citation := tex.ParseField(text).KeyAt(at)
	if citation == nil {
		return nil, false
	}
	for _, name := range citation.Names {
		spans = append(spans, name.Span)
	}
	return spans, true
}

var containerTypes = strings.Fields("proceedings book collection periodical reference mvproceedings mvbook mvcollection mvreference")

// relevance ranks entries for a kind of link. A parent is most likely a whole
// volume. Less weight goes to standing after the child, as BibTeX demands.
func (c *cursor) relevance(link database.LinkKind, listed []string) citekey.Relevance {
	if link == database.Cite {
		return citekey.Citable(listed)
	}
	self := c.ref()
	return func(entry database.Ref) int {
		hasType := func(name string) bool { return citekey.HasType(entry, name) }
		switch {
		case entry == self || hasType("xdata") != (link == database.XData) || slices.Contains(listed, entry.Key()):
			return -1
		case link != database.Crossref && link != database.Xref:
			return 0
		}
		return 2*oneIf(slices.ContainsFunc(containerTypes, hasType)) + oneIf(self.Before(entry))
	}
}
