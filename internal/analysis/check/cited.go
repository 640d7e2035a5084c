package check

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax/bib"
)

// OnlyCited returns those findings of a database that bear on what the request's bibliographies cite.
func OnlyCited(findings []diag.Diagnostic, r ide.Request) []diag.Diagnostic {
	cited := map[*bib.File]map[int]bool{} // the indices of items, in the file's tree for each dialect
	for _, project := range r.Snapshot.Projects(r.File) {
		if !r.Concerns(project) {
			continue
		}
		for _, ref := range citedItems(project) {
			if ref.File() != r.File {
				continue
			}
			if cited[ref.Tree()] == nil {
				cited[ref.Tree()] = map[int]bool{}
			}
			cited[ref.Tree()][ref.Index] = true
		}
	}
	return slices.DeleteFunc(findings, func(finding diag.Diagnostic) bool {
		for tree, items := range cited {
			i := tree.IndexAt(finding.Span.Start)
			// The text after an entry may hold fields that it has lost.
			if items[i] || items[i-1] && tree.Item(i).Kind == bib.FreeText {
				return false
			}
		}
		return !finding.Rule.WholeFile
	})
}

// citedItems returns the cited entries and all that they lead to, other entries
// with the same keys, the preambles, and the strings that any of these use.
func citedItems(project *workspace.Project) []database.Ref {
	db := project.Database()
	items := db.Preambles()
	for _, entry := range db.Closure(project.CitedKeys(), nil) {
		for other := range db.EntriesInAnyCase(entry.Key()) {
			if db.SameKey(other.Key(), entry.Key()) {
				items = append(items, other)
			}
		}
	}
	return db.WithStrings(items)
}
