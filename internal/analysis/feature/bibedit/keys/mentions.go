// Package keys follows citation keys through a project, for databases and
// documents alike: it finds, describes, completes and renames them.
//
// A key is declared at the head of an entry or, in biblatex, in its ids field.
// It is used in fields such as crossref and xdata, in citation commands inside
// any field, and in the citation commands of documents.
package keys

import (
	"slices"
	"strings"
	"sync"

	"bibls/internal/analysis/model/catalog"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/values"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/tex"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A Mention is a key in the value of a field.
type Mention struct {
	Key string
	// Span is relative to the item.
	Span syntax.Span
	// Alias is set where the mention declares a further key of its entry.
	Alias bool
	// Indirect is set where the span holds not the key but strings that expand to it.
	Indirect bool
}

// FieldKind returns schema.Key, Keys or Aliases for a field that holds keys, and else schema.Text.
func FieldKind(item *bib.Item, field *bib.Field, dialect bib.Dialect) schema.Kind {
	name := item.Slice(field.Name)
	for _, known := range keyFields() {
		if item.Kind == bib.Entry && scan.EqualFold(name, known.Name) && (known.Kind != schema.Aliases || dialect == bib.Biblatex) {
			return known.Kind
		}
	}
	return schema.Text
}

var keyFields = sync.OnceValue(func() (fields []*schema.Field) {
	for _, field := range schema.Biblatex().Fields() {
		if field.Kind == schema.Key || field.Kind == schema.Keys || field.Kind == schema.Aliases {
			fields = append(fields, field)
		}
	}
	return fields
})

// InPart returns the keys that are written out in one part of a field, in order.
func InPart(item *bib.Item, field *bib.Field, part bib.Part, dialect bib.Dialect) []Mention {
	if part.Kind == bib.Macro {
		return nil
	}
	content := part.Content()
	text := item.Slice(content)
	kind := FieldKind(item, field, dialect)
	if kind != schema.Text && len(field.Value) > 1 {
		return nil
	}
	var mentions []Mention
	for _, span := range keySpans(text, kind) {
		mentions = append(mentions, Mention{Key: text[span.Start:span.End], Span: span.Shift(content.Start), Alias: kind == schema.Aliases})
	}
	return mentions
}

func keySpans(text string, kind schema.Kind) (spans []syntax.Span) {
	switch {
	case kind == schema.Key:
		if key, span := values.Trim(text); key != "" {
			spans = append(spans, span)
		}
	case kind != schema.Text:
		spans = catalog.SplitAtCommas(text)
	case strings.IndexByte(text, '\\') >= 0:
		for _, fact := range tex.ParseField(text).Facts {
			for _, name := range fact.Names {
				if (fact.Kind == tex.Cite || fact.Kind == tex.Mention) && name.Text != "*" {
					spans = append(spans, name.Span)
				}
			}
		}
	}
	return spans
}

// inItem returns all keys in an item's values.
func inItem(db *database.Database, ref database.Ref) []Mention {
	var mentions []Mention
	item := ref.Item()
	for i := range item.Fields {
		field := &item.Fields[i]
		for _, part := range field.Value {
			mentions = append(mentions, InPart(item, field, part, db.Dialect)...)
		}
		if len(field.Value) < 2 && !catalog.UsesStrings(field) {
			continue
		}
		if kind := FieldKind(item, field, db.Dialect); kind != schema.Text {
			text := db.Value(ref, field)
			for _, span := range keySpans(text, kind) {
				mentions = append(mentions, Mention{text[span.Start:span.End], field.ValueSpan(), kind == schema.Aliases, true})
			}
		}
	}
	return mentions
}

// itemMentions is a pointer, since most items have none.
type itemMentions *[]Mention

var mentionColumn = catalog.Column[itemMentions]{
	Compute: func(db *database.Database, ref database.Ref) itemMentions {
		if mentions := inItem(db, ref); mentions != nil {
			return new(mentions)
		}
		return nil
	},
	Expands: func(item *bib.Item) bool {
		return slices.ContainsFunc(item.Fields, func(field bib.Field) bool {
			return catalog.UsesStrings(&field) && FieldKind(item, &field, bib.Biblatex) != schema.Text
		})
	},
}

// eachMention visits the mentions in one of db's files, in order.
func eachMention(snapshot *workspace.Snapshot, db *database.Database, file *source.File, visit func(database.Ref, Mention)) {
	mentionColumn.Read(snapshot, db, file, func(cells []itemMentions) {
		for i, mentions := range cells {
			if mentions == nil {
				continue
			}
			for _, mention := range *mentions {
				visit(db.Ref(file.Path, i), mention)
			}
		}
	})
}
