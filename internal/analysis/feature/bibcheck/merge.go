package bibcheck

import (
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/citekey"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax"
)

// merge folds the finding's entry into an earlier one: that gets the fields it
// lacks, and whatever names this entry names that one instead. There is no fix
// if a mention cannot be changed.
func (x *fixer) merge(first database.Ref) []diag.Fix {
	if first.Item().Err != nil {
		return nil
	}
	m := &merger{fixer: x, first: first, merged: diag.Fix{Title: "Merge this entry into " + first.Key()}}
	addEdits(&m.merged, x.ref, removeItem(x.ref))
	if copied := copyFields(x.db, x.ref, first); copied.New != "" {
		addEdits(&m.merged, first, copied)
	}
	for ref := range x.db.All() {
		for _, mention := range x.db.Mentions(ref) {
			if mention.Kind == database.Alias || !m.isLost(mention.Key) {
				continue
			}
			if !m.redirect(ref, mention) {
				return nil
			}
		}
	}
	key := citekey.Key{Snapshot: x.snapshot, Projects: []*workspace.Project{x.project}, Text: x.ref.Key()}
	for _, o := range key.Occurrences(false) {
		if o.At.File.Kind.IsDocument() && m.isLost(o.At.File.Text.Slice(o.At.Span)) {
			addEdit(&m.merged, o.At, first.Key())
		}
	}
	return []diag.Fix{m.merged}
}

// A merger builds the fix that folds the finding's entry into first.
type merger struct {
	*fixer
	first  database.Ref
	merged diag.Fix
}

// isLost reports whether a key names the entry that goes, and will name none afterwards.
func (m *merger) isLost(key string) bool {
	if ref, _ := m.db.Resolve(key); ref != m.ref {
		return false
	}
	aliasesAreCopied := m.first.Item().Field("ids") == nil
	return m.db.SameKey(key, m.ref.Key()) || !aliasesAreCopied
}

// redirect makes a mention in an item name the first entry, and reports whether it could.
func (m *merger) redirect(in database.Ref, mention database.Mention) bool {
	if in == m.ref { // it goes with the entry, unless its field is copied
		return m.first.Item().Field(m.item.Slice(mention.Field.Name)) != nil
	}
	isInText := mention.Kind == database.Cite || mention.Kind == database.XDataField
	if isInText || isLiteral(mention.Field) {
		text, ok := mention.Replacement(m.first.Key())
		if ok {
			addEdit(&m.merged, mention.Written, text)
		}
		return ok
	}
	// A @string that holds a key may be used as text elsewhere, so it stays and the field is written out.
	var keys []string
	for _, other := range m.db.FieldMentions(in, mention.Field) {
		if m.isLost(other.Key) {
			other.Key = m.first.Key()
		}
		keys = append(keys, other.Key)
	}
	addEdits(&m.merged, in, replace(mention.Field.ValueSpan(), "{"+strings.Join(keys, ", ")+"}"))
	return true
}

// copyFields returns the edit that gives one entry the fields of another that it lacks.
func copyFields(db *database.Database, from, to database.Ref) syntax.Edit {
	table := schema.OfDialect(db.Dialect)
	item := from.Item()
	has := map[string]bool{}
	for _, f := range to.Item().Fields {
		has[table.Canonical(to.Item().Slice(f.Name))] = true
	}
	var fields []newField
	for i := range item.Fields {
		f := &item.Fields[i]
		written := item.Slice(f.Name)
		text := item.Slice(f.ValueSpan())
		if has[table.Canonical(written)] {
			continue
		}
		if !sameStrings(db, f, from, to) {
			text = "{" + db.Value(from, f) + "}"
		}
		has[table.Canonical(written)] = true
		fields = append(fields, newField{written, text})
	}
	return appendFields(to, fields)
}
