package bibcheck

import (
	"slices"
	"sync"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax/bib"
)

// printedOnly holds the rules whose faults do harm only in an entry that is printed.
var printedOnly = []*diag.Rule{
	&undefinedCommand.Rule, &unsupportedCharacter.Rule, &mathMode.Rule, &unescapedCharacter.Rule, &splitCharacter.Rule,
	&htmlMarkup.Rule, &badURL.Rule, &badDOI.Rule,
}

// lowerUncited turns those rules' warnings into information where none of the
// projects prints the text. The projects have the same databases. This is done
// apart from the cache, so that a new citation makes no finding stale.
func lowerUncited(found []diag.Diagnostic, file *source.File, projects []*workspace.Project) {
	if slices.ContainsFunc(projects, (*workspace.Project).CitesAll) {
		return
	}
	db := projects[0].Database()
	entries := sync.OnceValue(func() map[*bib.Item]bool { return itemsOf(citedEntries(projects)) })
	strings := sync.OnceValue(func() map[*bib.Item]bool { return itemsOf(stringsUsedBy(db, citedEntries(projects))) })
	for i := range found {
		d := &found[i]
		if d.Omitted > 0 || d.Severity > diag.Warning || !slices.Contains(printedOnly, d.Rule) {
			continue
		}
		switch item := db.Ref(file.Path, file.Bib(db.Dialect).IndexAt(d.Span.Start)).Item(); {
		case item.Kind == bib.Entry && !entries()[item]:
			d.Severity = diag.Information
			d.Message = "if this entry is cited, " + d.Message
		case item.Kind == bib.String && !strings()[item]:
			d.Severity = diag.Information
			d.Message = "if an entry with this string is cited, " + d.Message
		}
	}
}

// citedEntries returns the entries that the projects cite, and those that these refer to.
func citedEntries(projects []*workspace.Project) []database.Ref {
	var keys []string
	for _, project := range projects {
		for _, citation := range project.Citations {
			keys = append(keys, citation.Key)
		}
	}
	return projects[0].Database().Closure(keys, nil)
}

func stringsUsedBy(db *database.Database, entries []database.Ref) []database.Ref {
	var used []database.Ref
	for _, entry := range entries {
		for i := range entry.Item().Fields {
			if f := &entry.Item().Fields[i]; !isLiteral(f) {
				for _, piece := range db.Trace(entry, f, nil).Pieces {
					used = append(used, piece.In)
				}
			}
		}
	}
	return used
}

func itemsOf(refs []database.Ref) map[*bib.Item]bool {
	items := make(map[*bib.Item]bool, len(refs))
	for _, ref := range refs {
		items[ref.Item()] = true
	}
	return items
}
