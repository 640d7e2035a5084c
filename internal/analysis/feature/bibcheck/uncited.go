package bibcheck

import (
	"slices"
	"sync"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax"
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
		if d.Omitted > 0 || !needsCitation(d.Rule, d.Severity) {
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

// needsCitation reports whether a finding keeps its severity only in what is cited.
func needsCitation(rule *diag.Rule, severity diag.Severity) bool {
	return severity <= diag.Warning && slices.Contains(printedOnly, rule)
}

// mayOmitCited reports whether an excerpt may have left out warnings for ones that lowerUncited will lower.
func mayOmitCited(found []diag.Diagnostic, projects []*workspace.Project) bool {
	var omitsWarnings, mayLower bool
	for i := range found {
		d := &found[i]
		omitsWarnings = omitsWarnings || d.Omitted > 0 && d.Severity <= diag.Warning
		mayLower = mayLower || needsCitation(d.Rule, d.Severity)
	}
	return omitsWarnings && mayLower && !slices.ContainsFunc(projects, (*workspace.Project).CitesAll)
}

// withCited returns a request whose excerpt has all that is cited, and ranks the other findings as they will be lowered.
func withCited(r ide.Request, projects []*workspace.Project) ide.Request {
	excerpt := *r.Excerpt
	excerpt.Spans = slices.Clone(excerpt.Spans)
	entries := citedEntries(projects)
	for _, ref := range slices.Concat(entries, stringsUsedBy(projects[0].Database(), entries)) {
		if ref.File() == r.File {
			excerpt.Spans = append(excerpt.Spans, syntax.Span{Start: ref.Start(), End: ref.Start()})
		}
	}
	if final := excerpt.Severity; final != nil {
		excerpt.Severity = func(rule *diag.Rule, own diag.Severity) diag.Severity {
			if needsCitation(rule, own) {
				own = diag.Information
			}
			return final(rule, own)
		}
	}
	r.Excerpt = &excerpt
	return r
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
