package bibcheck

import "bibls/internal/analysis/diag"

var crossrefNested = &rule{
	Rule: diag.Rule{
		Code:     "crossref-nested",
		Severity: diag.Warning,
		Summary:  "A `crossref` names an entry that has a `crossref` of its own.",
		Doc: "BibTeX inherits from one parent only, so what the grandparent holds does not arrive reliably. Biber follows any number of " +
			"steps, and fails only on a circle of `crossref` or `xdata`, which is an error.",
		Example: "@inbook{part, chapter = 2, crossref = {one}}\n" +
			"@book{one, title = {Peat}, volume = 1, crossref = {set}}\n" +
			"@book{set, author = {Tull Morrin}, title = {Soils}, publisher = {Weir}, year = 2031}\n",
	},
	link: checkNesting,
}

func checkNesting(p *pass, l *link) {
	switch l.status {
	case linkToSelf:
		f := p.report(l.Span, "this entry names itself as its parent")
		f.withSeverity(diag.Error).fixes = singleFix("Remove the field", guess, removeField(p.Item, l.Field))
	case linkInCycle:
		f := p.report(l.Span, "%s leads back to this entry, and biber stops with an error on such a cycle", quote(l.Key))
		f.withSeverity(diag.Error).relatedToKey(l.Key, "the next entry of the cycle")
	case linkNested:
		f := p.report(l.Span, "%s has a `crossref` of its own, and BibTeX inherits from the direct parent only", quote(l.Key))
		f.relatedToKey(l.Key, "the parent").fixes = flattenFixes
		p.lastDependsOnDialect()
	}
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
