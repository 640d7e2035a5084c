package bibcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
	"bibls/syntax/bib"
)

var crossrefNested = &diag.Rule{
	Code:     "crossref-nested",
	Severity: diag.Warning,
	Summary:  "A `crossref` names an entry that has a `crossref` of its own.",
	Doc: "BibTeX inherits from one parent only, so what the grandparent holds does not arrive reliably. " +
		"Biber follows any number of steps, and fails only on a circle of `crossref` or `xdata`, which is an error.",
	Example: "@inbook{part, chapter = 2, crossref = {one}}\n" +
		"@book{one, title = {Peat}, volume = 1, crossref = {set}}\n" +
		"@book{set, author = {Tull Morrin}, title = {Soils}, publisher = {Weir}, year = 2031}\n",
}

// checkNesting reports whether the dialect's program can follow a link to its end.
func (j *judge) checkNesting(f *field, m mention, target database.Ref) bool {
	switch {
	case target == j.ref:
		j.report(crossrefNested, m.span, "this entry names itself as its parent").at(diag.Error).
			fixes = removeFieldFixes(f.Field)
	case j.biblatex() && j.leadsBack(target, f.name, map[*bib.Item]bool{}):
		j.report(crossrefNested, m.span, "%s leads back to this entry, and biber stops at the circle", quote(m.key)).
			at(diag.Error).pointsAt(m.key, "the next entry of the circle")
	case !j.biblatex() && target.Item().Field("crossref") != nil:
		j.report(crossrefNested, m.span, "%s has a `crossref` of its own, and BibTeX does not follow two steps", quote(m.key)).
			pointsAt(m.key, "the parent").fixes = flattenFixes
	default:
		return true
	}
	return false
}

func removeFieldFixes(f *bib.Field) func(*fixer) []diag.Fix {
	return func(x *fixer) []diag.Fix { return []diag.Fix{x.fix("Remove the field", guess, removeField(x.item, f))} }
}

// leadsBack reports whether following a field from an entry reaches the one at hand.
func (j *judge) leadsBack(from database.Ref, link string, seen map[*bib.Item]bool) bool {
	item := from.Item()
	if from == j.ref || seen[item] || len(seen) > mostAncestors || item.Field(link) == nil {
		return from == j.ref
	}
	seen[item] = true
	e := j.newEntry(from, item, nil)
	for _, m := range j.mentions(&e, e.field(link)) {
		if next, ok := Resolve(j.db, m.key); ok && j.leadsBack(next, link, seen) {
			return true
		}
	}
	return false
}

// flattenFixes gives the parent its own copy of what it inherits, in place of its crossref.
func flattenFixes(x *fixer) []diag.Fix {
	parent, ok := x.db.Parent(x.ref)
	if !ok || parent.Item().Err != nil || parent.Item().Field("crossref") == nil {
		return nil
	}
	grandparent, ok := x.db.Parent(parent)
	if !ok || grandparent.Item().Err != nil || grandparent.Item().Field("crossref") != nil {
		return nil
	}
	fix := diag.Fix{Title: "Copy the fields of " + grandparent.Key() + " into " + parent.Key() + ", in place of its crossref"}
	addEdits(&fix, parent, removeField(parent.Item(), parent.Item().Field("crossref")), copyFields(x.db, grandparent, parent))
	return []diag.Fix{fix}
}
