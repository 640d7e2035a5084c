package bibcheck

import (
	"strconv"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/document"
)

var duplicateKey = &rule{
	Rule: diag.Rule{
		Code:     "duplicate-key",
		Severity: diag.Error,
		Summary:  "An earlier entry has the same key.",
		Doc: "The later entry is skipped. BibTeX ignores the case of keys. Biber does not, so there keys that differ only in case get a " +
			"hint; it also skips an alias in `ids` that is taken.",
		Example: "@misc{moss, author = {Odo Velra}}\n@misc{Moss, author = {Ina Brask}}\n",
	},
	entry:  checkKey,
	fields: func(e *environment, f *fieldInfo) bool { return e.biblatex() && f.name == "ids" },
	value:  checkAliases,
}

func checkKey(p *pass) {
	switch {
	case p.repeated && p.system == document.Pandoc:
		p.report(p.Item.Key, "an earlier entry has the key %s, so Pandoc uses only one of them", quote(p.key())).fixes = duplicateKeyFixes
	case p.repeated && p.system == document.Typst: // a syntax error
	case p.repeated:
		format := "an earlier entry has the key %s, so %s skips this one"
		if p.similarKey != p.key() {
			format = "an earlier key differs from %s only in case, so %s skips this entry"
		}
		f := p.report(p.Item.Key, format, quote(p.key()), p.program())
		f.relatedToKey(p.key(), "the entry that counts").fixes = duplicateKeyFixes
		if p.similarKey != p.key() {
			p.lastDependsOnDialect()
		}
	case p.similarKey != "":
		f := p.report(p.Item.Key, "this key differs from %s only in case", quote(p.similarKey))
		f.withSeverity(diag.Hint).relatedToKey(p.similarKey, "the other entry")
	}
}

func checkAliases(p *pass, ids *field, _ value) {
	for _, alias := range p.DB.FieldMentions(p.Ref, ids.Field) {
		if holder, ok := p.DB.Resolve(alias.Key); ok && holder != p.Ref {
			f := p.report(alias.Span, "%s already names another entry, so biber ignores this alias", quote(alias.Key))
			f.withSeverity(diag.Warning).relatedToKey(alias.Key, "the entry that it names")
		}
	}
}

func duplicateKeyFixes(x *fixer) []diag.Fix {
	first, ok := x.db.Entry(x.ref.Key())
	if !ok || first == x.ref {
		return nil
	}
	if isCoveredBy(x.db, first, x.ref) && isCoveredBy(x.db, x.ref, first) {
		// Across files it is not safe: another document may read this file without the other.
		return []diag.Fix{x.fix("Remove this copy of the entry", first.File() == x.ref.File(), removeItem(x.ref))}
	}
	free := freeKey(x.db, x.ref.Key())
	return append([]diag.Fix{x.fix("Change this key to "+free, guess, replace(x.item.Key, free))}, x.merge(first)...)
}

// freeKey returns a key with the first number after it that no entry has.
func freeKey(db *database.Database, key string) string {
	for n := 2; ; n++ {
		numbered := key + "-" + strconv.Itoa(n)
		if _, taken := db.Resolve(numbered); !taken {
			return numbered
		}
	}
}

// isCoveredBy reports whether all that an entry says, another says too.
func isCoveredBy(db *database.Database, entry, other database.Ref) bool {
	item := entry.Item()
	for i := range item.Fields {
		value, ok := db.Field(other, item.Slice(item.Fields[i].Name))
		if !ok || value != db.Value(entry, &item.Fields[i]) {
			return false
		}
	}
	return entry.Type() == other.Type() && item.Err == nil && len(item.Comments) == 0
}
