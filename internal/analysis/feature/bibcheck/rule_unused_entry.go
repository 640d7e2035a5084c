package bibcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
)

var unusedEntry = &rule{
	Rule: diag.Rule{
		Code:     "unused-entry",
		Severity: diag.Off,
		Summary:  "No document that reads the file cites an entry.",
		Doc: "An entry also counts as used if a cited one refers to it or cites it in a field. Most databases hold more than one " +
			"document cites, so the rule is off until the settings give it a severity. " +
			"It says nothing while a part of a document cannot be read.",
		Unnecessary: true,
	},
	file: checkUnusedEntries,
}

func checkUnusedEntries(p *filePass) {
	if p.project.CitesAll() || !p.project.Reading.AllCitationsKnown() {
		return
	}
	db := p.project.Database()
	used := map[database.Ref]bool{}
	for _, ref := range db.Closure(p.project.CitedKeys(), nil) {
		used[ref] = true
	}
	for ref, item := range db.Entries() {
		if ref.File() == p.file && item.Err == nil && !used[ref] {
			p.report(ref.Start(), item.Key, "nothing cites %s", quote(ref.Key())).fixes = removeItemFixes
		}
	}
}
