package bibcheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstprobe"
	"bibls/internal/analysis/model/database"
	"bibls/syntax"
	"bibls/syntax/bib"
)

var crossrefUndefined = &rule{
	Rule: diag.Rule{
		Code:     "crossref-undefined",
		Severity: diag.Error,
		Summary:  "A `crossref` names no entry.",
		Doc: "For biblatex the same goes, as a warning, for `xref`, `xdata`, `related` and `entryset`; its keys are case-sensitive, and " +
			"`xdata` must name an `@xdata` entry. The fields that the entry then lacks are not reported.",
		Example: "@inproceedings{moss, author = {Odo Velra}, title = {Moss}, crossref = {days}}\n",
	},
	link: checkDefined,
}

func checkDefined(p *pass, l *link) {
	switch {
	case l.status == linkNotXData:
		f := p.report(l.Span, "%s is not an `@xdata` entry, so biber takes no fields from it", quote(l.Key))
		f.withSeverity(diag.Warning).relatedToKey(l.Key, "the entry")
	case l.status == linkUndefined && !p.missingDatabase:
		f := p.report(l.Span, "no entry has the key %s", quote(l.Key))
		f.fixes = undefinedKeyFixes(l.Key, l.Span, l.Field, l.Kind)
		if p.biblatex() {
			f.withSeverity(diag.Warning)
		}
		if p.mixedDialects && p.biblatex() && bibtexAccepts(p, l) {
			p.lastDependsOnDialect()
		}
	}
}

// bibtexAccepts reports whether BibTeX would ignore a link that biber cannot follow, or find its key in another case.
func bibtexAccepts(p *pass, l *link) bool {
	for range p.DB.EntriesInAnyCase(l.Key) {
		return true
	}
	return l.Kind != database.Crossref
}

// undefinedKeyFixes offers the nearest key, and to remove a field that holds only this one.
func undefinedKeyFixes(key string, span syntax.Span, field *bib.Field, kind database.LinkKind) func(*fixer) []diag.Fix {
	return func(x *fixer) []diag.Fix {
		var fixes []diag.Fix
		if near, ok := x.db.NearestKey(key); ok && isLiteral(field) && near != x.ref.Key() {
			text := near
			if span == field.ValueSpan() { // a bare number, or an empty value
				text = "{" + near + "}"
			}
			fixes = append(fixes, x.fix("Write "+near, guess, replace(span, text)))
		}
		if !kind.IsList() && x.needsNoParent() {
			fixes = append(fixes, x.fix("Remove the field", guess, removeField(x.item, field)))
		}
		return fixes
	}
}

// needsNoParent reports whether the entry has all required fields without inheriting.
func (x *fixer) needsNoParent() bool {
	known := bstprobe.SchemaOf(x.project)
	has := func(name string) bool {
		return slices.ContainsFunc(x.item.Fields, func(f bib.Field) bool { return known.Canonical(x.item.Slice(f.Name)) == name })
	}
	t := known.Type(x.ref.Type())
	return t == nil || len(t.Missing(has)) == 0
}
