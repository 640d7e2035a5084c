package bibcheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstprobe"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/spell"
	"bibls/syntax/bib"
)

var crossrefUndefined = &diag.Rule{
	Code:     "crossref-undefined",
	Severity: diag.Error,
	Summary:  "A `crossref` names no entry.",
	Doc: "For biblatex the same goes, as a warning, for `xref`, `xdata`, `related` and `entryset`; its keys are case-sensitive, and `xdata` must name an `@xdata` entry. " +
		"The fields that the entry then lacks are not reported.",
	Example: "@inproceedings{moss, author = {Odo Velra}, title = {Moss}, crossref = {days}}\n",
}

// checkLinks checks the keys in an entry's fields, and reports whether all that it inherits is known.
func (j *judge) checkLinks() bool {
	known := true
	for i := range j.fields {
		f := &j.fields[i]
		if f.kind != schema.Key && f.kind != schema.Keys || f.overruled || !j.biblatex() && f.name != "crossref" {
			continue
		}
		mentions := j.mentions(&j.entry, f)
		sound := len(mentions) > 0 || isLiteral(f.Field)
		for _, m := range mentions {
			sound = j.checkLink(f, m) && sound
		}
		known = known && (sound || f.name != "crossref" && f.name != "xdata")
	}
	return known
}

func (j *judge) checkLink(f *field, m mention) bool {
	target, found := Resolve(j.db, m.key)
	switch {
	case m.key == "" && j.biblatex():
		return true
	case !found:
		j.reportUndefinedKey(f, m)
		return false
	case f.name == "xdata" && !scan.EqualFold(target.Item().Slice(target.Item().Type), "xdata"):
		j.report(crossrefUndefined, m.span, "biber takes nothing from %s, which is no `@xdata` entry", quote(m.key)).
			at(diag.Warning).pointsAt(m.key, "the entry")
		return false
	case f.name != "crossref" && f.name != "xdata":
		return true
	}
	flat := j.checkNesting(f, m, target)
	j.checkOrder(m, target)
	return flat && target.Item().Err == nil
}

func (j *judge) reportUndefinedKey(f *field, m mention) {
	if j.incomplete {
		return
	}
	span, own := m.span, f.Field
	if span.Len() == 0 {
		span = f.ValueSpan()
	}
	found := j.report(crossrefUndefined, span, "no entry has the key %s", quote(m.key))
	if j.biblatex() {
		found.at(diag.Warning)
	}
	single := f.kind == schema.Key
	found.fixes = func(x *fixer) []diag.Fix {
		var fixes []diag.Fix
		if near, ok := NearestKey(x.db, m.key); ok && isLiteral(own) && near != x.ref.Key() {
			fixes = append(fixes, x.fix("Write "+near, guess, m.rewrite(own, near)))
		}
		if single && x.standsAlone() {
			fixes = append(fixes, x.fix("Remove the field", guess, removeField(x.item, own)))
		}
		return fixes
	}
}

// standsAlone reports whether the entry has all that it needs without inheriting.
func (x *fixer) standsAlone() bool {
	known := bstprobe.SchemaOf(x.project)
	t := known.Type(x.item.Slice(x.item.Type))
	return t == nil || len(t.Missing(func(name string) bool {
		return slices.ContainsFunc(x.item.Fields, func(f bib.Field) bool { return known.Canonical(x.item.Slice(f.Name)) == name })
	})) == 0
}

// NearestKey returns the key of the database that a key which names no entry was likely meant as.
func NearestKey(db *database.Database, key string) (string, bool) {
	return spell.Nearest(key, func(yield func(string) bool) {
		for _, item := range db.Entries() {
			if item.Key.Len() > 0 && !yield(item.Slice(item.Key)) {
				return
			}
		}
	})
}
