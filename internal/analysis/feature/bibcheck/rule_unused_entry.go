package bibcheck

import (
	"maps"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax"
	"bibls/syntax/bib"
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
	item: markEntryUnused,
}

// markEntryUnused reports every entry, and [usedEntries.drop] takes out the used ones.
// That is done apart from the cache, so that a new citation makes no finding stale.
func markEntryUnused(p *pass) {
	if p.findsUnused && p.Item.Kind == bib.Entry && p.Item.Err == nil {
		p.report(p.Item.Key, "nothing cites %s", quote(p.key())).fixes = removeItemFixes
	}
}

// usedEntries holds the spans of the keys of a file's entries that some project uses.
type usedEntries map[syntax.Span]bool

// usedEntriesOf returns nil if no entry is to be reported as unused.
func usedEntriesOf(file *source.File, projects []*workspace.Project, settings *config.Settings) usedEntries {
	mayUseAny := func(p *workspace.Project) bool { return p.CitesAll() || !p.Reading.AllCitationsKnown() }
	if !unusedEntry.Enabled(settings) || slices.ContainsFunc(projects, mayUseAny) {
		return nil
	}
	used := usedEntries{}
	for _, project := range projects {
		for _, ref := range project.Database().Closure(project.CitedKeys(), nil) {
			if ref.File() == file {
				used[ref.Locate(ref.Item().Key).Span] = true
			}
		}
	}
	return used
}

// addTo returns a request whose excerpt has the used entries, so that none of them is counted as omitted.
func (used usedEntries) addTo(r ide.Request) ide.Request {
	if r.Excerpt != nil && len(used) > 0 {
		excerpt := *r.Excerpt
		excerpt.Spans = slices.AppendSeq(slices.Clip(excerpt.Spans), maps.Keys(used))
		r.Excerpt = &excerpt
	}
	return r
}

// drop takes the used entries' findings out, or if used is nil all of the rule's, which a quick check may still repeat.
func (used usedEntries) drop(found []diag.Diagnostic) []diag.Diagnostic {
	return slices.DeleteFunc(found, func(d diag.Diagnostic) bool { return d.Rule == &unusedEntry.Rule && (used == nil || used[d.Span]) })
}
