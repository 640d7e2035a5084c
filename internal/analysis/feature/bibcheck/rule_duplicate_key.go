package bibcheck

import (
	"strconv"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

var duplicateKey = &diag.Rule{
	Code:     "duplicate-key",
	Severity: diag.Error,
	Summary:  "An earlier entry has the same key.",
	Doc: "The later entry is skipped. BibTeX ignores the case of keys. Biber does not, so there keys that differ only in case get a hint; " +
		"it also skips an alias in `ids` that is taken.",
	Example: "@misc{moss, author = {Odo Velra}}\n@misc{Moss, author = {Ina Brask}}\n",
}

// checkKey reports whether the entry repeats an earlier one's key.
func (j *judge) checkKey() bool {
	key := j.key()
	j.lookUp(keyName(key))
	if j.biblatex() {
		j.checkAliases()
	}
	var similar string
	for other := range j.db.EntriesInAnyCase(key) {
		if other == j.ref {
			break
		}
		if similar = other.Key(); j.db.SameKey(similar, key) {
			format := "the key %s is taken, so %s skips this entry"
			if similar != key {
				format = "the key %s is taken but for its case, so %s skips this entry"
			}
			j.report(duplicateKey, j.item.Key, format, quote(key), j.program()).
				pointsAt(key, "the entry that counts").fixes = duplicateKeyFixes
			return true
		}
	}
	if similar != "" {
		j.report(duplicateKey, j.item.Key, "this key differs from %s only in case", quote(similar)).
			at(diag.Hint).pointsAt(similar, "the other entry")
	}
	return false
}

func (j *judge) checkAliases() {
	for _, alias := range aliasesOf(j.item) {
		j.lookUp(keyName(alias.key))
		if holder, ok := Resolve(j.db, alias.key); ok && holder != j.ref {
			j.report(duplicateKey, alias.span, "the key %s is taken, so biber ignores this alias", quote(alias.key)).
				at(diag.Warning).pointsAt(alias.key, "the entry that it names")
		}
	}
}

func duplicateKeyFixes(x *fixer) []diag.Fix {
	first, ok := x.db.Entry(x.ref.Key())
	if !ok || first == x.ref {
		return nil
	}
	// Another document may read this file without the other.
	if saysTheSame(x.db, first, x.ref) {
		return []diag.Fix{x.fix("Remove this copy of the entry", first.File() == x.ref.File(), removeItem(x.ref))}
	}
	free := x.ref.Key()
	for n, taken := 2, true; taken; n++ {
		free = x.ref.Key() + "-" + strconv.Itoa(n)
		_, taken = Resolve(x.db, free)
	}
	return append([]diag.Fix{x.fix("Change this key to "+free, guess, replace(x.item.Key, free))}, x.merge(first)...)
}

// saysTheSame reports whether two entries have the same type, fields and values.
func saysTheSame(db *database.Database, a, b database.Ref) bool {
	covers := func(a, b database.Ref) bool {
		item := a.Item()
		for i := range item.Fields {
			if value, ok := db.Field(b, item.Slice(item.Fields[i].Name)); !ok || value != db.Value(a, &item.Fields[i]) {
				return false
			}
		}
		return item.Err == nil && len(item.Comments) == 0
	}
	typeOf := func(item *bib.Item) string { return scan.Lower(item.Slice(item.Type)) }
	return typeOf(a.Item()) == typeOf(b.Item()) && covers(a, b) && covers(b, a)
}
