package bibcheck

import (
	"iter"
	"strings"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/values"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// Resolve returns the entry that a key names: its own key or, for biber, one in its ids field.
func Resolve(db *database.Database, key string) (database.Ref, bool) {
	if ref, ok := db.Entry(key); ok || db.Dialect != bib.Biblatex {
		return ref, ok
	}
	for _, file := range db.Files() {
		if i, ok := aliasesIn(file)[key]; ok {
			return db.Ref(file.Path, i), true
		}
	}
	return database.Ref{}, false
}

// An aliasIndex holds the index of the first entry that has each alias.
type aliasIndex map[string]int

func aliasesIn(file *source.File) aliasIndex {
	return source.Derived(file, func() aliasIndex {
		index := aliasIndex{}
		for i, item := range file.Bib(bib.Biblatex).All() {
			for _, alias := range aliasesOf(item) {
				if _, taken := index[alias.key]; !taken {
					index[alias.key] = i
				}
			}
		}
		return index
	})
}

// A mention is a key in a field. Its span is relative to the item.
type mention struct {
	key  string
	span syntax.Span
}

// rewrite returns the edit that puts another key in place of one in a field.
func (m mention) rewrite(f *bib.Field, key string) syntax.Edit {
	if m.span == f.ValueSpan() { // a bare number or a string
		key = "{" + key + "}"
	}
	return replace(m.span, key)
}

func aliasesOf(item *bib.Item) []mention {
	f := item.Field("ids")
	if item.Kind != bib.Entry || f == nil || !isLiteral(f) {
		return nil
	}
	return splitKeys(item, f.Value[0].Content())
}

// isLiteral reports whether a field's value is written out in one piece.
func isLiteral(f *bib.Field) bool { return len(f.Value) == 1 && f.Value[0].Kind != bib.Macro }

func splitKeys(item *bib.Item, list syntax.Span) []mention {
	var mentions []mention
	for text := range strings.SplitSeq(item.Slice(list), ",") {
		if key, span := values.Trim(text); key != "" {
			mentions = append(mentions, mention{key, span.Shift(list.Start)})
		}
		list.Start += len(text) + 1
	}
	return mentions
}

// mentionsIn returns the keys that a field of the kind Key or Keys holds. Those
// that come from a string have the span of the whole value.
func mentionsIn(db *database.Database, ref database.Ref, f *bib.Field, kind schema.Kind) []mention {
	item := ref.Item()
	switch {
	case kind != schema.Key && kind != schema.Keys:
		return nil
	case !isLiteral(f):
		return []mention{{db.Value(ref, f), f.ValueSpan()}}
	case kind == schema.Keys:
		return splitKeys(item, f.Value[0].Content())
	}
	content := f.Value[0].Content()
	key, span := values.Trim(item.Slice(content))
	return []mention{{key, span.Shift(content.Start)}}
}

// allMentions yields the keys of other entries in an entry, each with its field.
func allMentions(db *database.Database, ref database.Ref) iter.Seq2[mention, *bib.Field] {
	return func(yield func(mention, *bib.Field) bool) {
		item := ref.Item()
		for _, link := range linkFields[db.Dialect] {
			f := item.Field(link)
			if f == nil {
				continue
			}
			for _, m := range mentionsIn(db, ref, f, schema.KindOf(link)) {
				if !yield(m, f) {
					return
				}
			}
		}
	}
}

var linkFields = [...][]string{
	bib.BibTeX:   {"crossref"},
	bib.Biblatex: {"crossref", "xref", "xdata", "related", "entryset"},
}

// mentions is mentionsIn for a verdict, which then depends on the keys.
func (j *judge) mentions(e *entry, f *field) []mention {
	if f == nil {
		return nil
	}
	if !isLiteral(f.Field) && j.valueOf(e, f.Field).vague {
		return nil
	}
	mentions := mentionsIn(j.db, e.ref, f.Field, f.kind)
	for _, m := range mentions {
		j.lookUp(keyName(m.key))
	}
	return mentions
}
