package bibcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

var crossrefOrder = &rule{
	Rule: diag.Rule{
		Code:     "crossref-order",
		Severity: diag.Warning,
		Summary:  "A `crossref` names an entry that stands before this one.",
		Doc: "BibTeX reads the databases once, and has skipped the parent by the time it learns that it is needed. It works only while " +
			"the parent is cited itself, so `\\nocite{*}` hides the fault. Biber does not mind the order.",
		Example: "@proceedings{days, editor = {Ina Brask}, title = {Bog Days}, booktitle = {Bog Days}, year = 2031}\n" +
			"@inproceedings{moss, author = {Odo Velra}, title = {Moss}, crossref = {days}}\n",
	},
	link: checkOrder,
}

func checkOrder(p *pass, l *link) {
	if p.biblatex() || l.status == linkUndefined || !l.target.Before(p.Ref) {
		return
	}
	f := p.report(l.Span, "%s stands before this entry, so BibTeX finds it only if it is cited itself", quote(l.Key))
	f.relatedToKey(l.Key, "the parent").fixes = moveParentFixes
	p.lastDependsOnDialect()
}

// moveParentFixes moves the parent after the last of its children.
func moveParentFixes(x *fixer) []diag.Fix {
	parent, ok := x.db.Parent(x.ref)
	if !ok || parent.Item().Err != nil {
		return nil
	}
	last := x.ref
	for ref, item := range x.db.Entries() {
		if !last.Before(ref) || item.Field("crossref") == nil {
			continue
		}
		if other, _ := x.db.Parent(ref); other == parent {
			last = ref
		}
	}
	item := parent.Item()
	harmless := parent.File() == last.File() && last.Item().Err == nil && item.Field("crossref") == nil
	for i := range item.Fields {
		harmless = harmless && sameStrings(x.db, &item.Fields[i], parent, last)
	}
	fix := diag.Fix{Title: "Move " + parent.Key() + " after its children", Safe: harmless}
	lineEnd := last.File().LineEnd()
	text, removal := cutItem(parent)
	addEdits(&fix, parent, removal)
	addEdits(&fix, last, insert(endWithComment(last), lineEnd+lineEnd+text))
	return []diag.Fix{fix}
}

// endWithComment returns the end of an item, or of the comment that follows on its line.
func endWithComment(ref database.Ref) int {
	end := len(ref.Item().Text)
	if ref.Index+1 == ref.Tree().Len() {
		return end
	}
	next := ref.Tree().Item(ref.Index + 1)
	line := next.Text[:scan.RestOfLine(next.Text, 0)]
	if next.Kind == bib.FreeText && scan.IsCommentLine(line) {
		return end + len(line)
	}
	return end
}
