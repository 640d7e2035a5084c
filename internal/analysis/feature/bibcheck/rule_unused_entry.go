package bibcheck

import (
	"fmt"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/tex"
	"bibls/syntax/bib"
)

var unusedEntry = &diag.Rule{
	Code:     "unused-entry",
	Severity: diag.Off,
	Summary:  "No document that reads the file cites an entry.",
	Doc: "An entry also counts as used if a cited one refers to it or cites it in a field. " +
		"Most databases hold more than one document cites, so the rule is off until the settings give it a severity.",
	Unnecessary: true,
}

func unusedEntries(projects []*workspace.Project, file *source.File) []diag.Diagnostic {
	if !unusedEntry.Enabled(projects[0].Settings) || slices.ContainsFunc(projects, (*workspace.Project).CitesAll) {
		return nil
	}
	used := map[int]bool{} // by offset, which is the same in both dialects
	for _, project := range projects {
		for ref := range citedEntries(project) {
			if ref.File() == file {
				used[ref.Start()] = true
			}
		}
	}
	var found []diag.Diagnostic
	id, start := ledgerID(projects[0]), 0
	for _, item := range file.Bib(projects[0].Dialect).All() {
		if item.Kind == bib.Entry && item.Err == nil && !used[start] {
			f := &finding{
				rule: unusedEntry, span: item.Key, ledger: id, fixes: removeItemFixes,
				message: fmt.Sprintf("nothing cites %s", quote(item.Slice(item.Key))),
			}
			found = append(found, f.diagnostic(start))
		}
		start += len(item.Text)
	}
	return found
}

// citedEntries returns the entries that a project cites, and those that they lead to.
func citedEntries(project *workspace.Project) map[database.Ref]bool {
	db := project.Database()
	var keys []string
	for _, citation := range project.Citations {
		keys = append(keys, citation.Key)
	}
	cited := map[database.Ref]bool{}
	for i := 0; i < len(keys); i++ {
		ref, ok := Resolve(db, keys[i])
		if !ok || cited[ref] {
			continue
		}
		cited[ref] = true
		for m := range allMentions(db, ref) {
			keys = append(keys, m.key)
		}
		for _, fact := range tex.ParseField(ref.Item().Text).Facts {
			for _, key := range fact.Names {
				if fact.Kind == tex.Cite {
					keys = append(keys, key.Text)
				}
			}
		}
	}
	return cited
}
