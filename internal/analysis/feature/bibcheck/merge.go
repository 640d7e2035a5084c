package bibcheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/source"
	"bibls/syntax"
)

// merge folds the finding's entry into an earlier one: that gets the fields it
// lacks, and whatever names this entry names that one instead.
func (x *fixer) merge(first database.Ref) []diag.Fix {
	if first.Item().Err != nil {
		return nil
	}
	fix := diag.Fix{Title: "Merge this entry into " + first.Key()}
	addEdits(&fix, x.ref, removeItem(x.ref))
	if copied := copyFields(x.db, x.ref, first); copied.New != "" {
		addEdits(&fix, first, copied)
	}
	old := x.ref.Key()
	if x.db.SameKey(old, first.Key()) {
		return []diag.Fix{fix}
	}
	for ref := range x.db.Entries() {
		for m, f := range allMentions(x.db, ref) {
			if ref != x.ref && x.db.SameKey(m.key, old) {
				addEdits(&fix, ref, m.rewrite(f, first.Key()))
			}
		}
	}
	for _, project := range x.projects {
		if !slices.Contains(project.Databases, first.File()) {
			continue
		}
		for _, citation := range project.Citations {
			if citation.Location.File.Kind == source.TeX && x.db.SameKey(citation.Key, old) {
				addEdit(&fix, citation.Location, first.Key())
			}
		}
	}
	return []diag.Fix{fix}
}

// copyFields returns the edit that gives one entry the fields of another that it lacks.
func copyFields(db *database.Database, from, to database.Ref) syntax.Edit {
	table, item := schema.OfDialect(db.Dialect), from.Item()
	has := map[string]bool{}
	for _, f := range to.Item().Fields {
		has[table.Canonical(to.Item().Slice(f.Name))] = true
	}
	var fields [][2]string
	for i := range item.Fields {
		f := &item.Fields[i]
		written, text := item.Slice(f.Name), item.Slice(f.ValueSpan())
		if has[table.Canonical(written)] {
			continue
		}
		if !meansTheSame(db, f, from, to) {
			text = "{" + db.Value(from, f) + "}"
		}
		has[table.Canonical(written)] = true
		fields = append(fields, [2]string{written, text})
	}
	return appendFields(to, fields)
}
