// Package bibcheck finds the faults of .bib files, and their fixes.
//
// A [rule] is one value in a file of its own, and is listed in [rules]. Its hooks
// are called with a [pass], which holds the item, the facts that several rules
// need, and a view of the database. Under a known style the pass runs the style
// on each entry, as if that were cited alone. Otherwise the rules go by the
// table of the dialect. What is printed is then typeset under the document's
// definitions, and each [stop] of LaTeX is traced back to its field.
//
// Package incremental stores the findings, and decides which items to check again after an edit.
package bibcheck

import (
	"context"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax"
)

// rules lists every rule. The order is that of the manual, and has no other effect.
var rules = []*rule{
	syntaxError, fileEncoding, invisibleCharacter, commentedEntry, droppedEntry, strayField,
	missingField, styleWarning, unknownType, unknownField, duplicateField,
	undefinedString, duplicateString, unusedString, expansionLimit,
	crossrefUndefined, crossrefOrder, crossrefNested,
	duplicateKey, duplicateWork, unusedEntry,
	badName, splitCharacter, undefinedCommand, unsupportedCharacter, mathMode, unescapedCharacter,
	htmlMarkup, unprotectedCase, monthText,
	badPages, badYear, badDate, badDOI, badURL, badISBN, badISSN,
}

// Checker checks .bib files.
var Checker = ide.Checker{Rules: diag.RulesOf(rules), Check: check, Fixes: fixes}

// check reports what is wrong with a file in any of the bibliographies that read it.
func check(ctx context.Context, r ide.Request, depth ide.Depth) ([]diag.Diagnostic, bool) {
	var inItems, inFile []diag.Diagnostic
	complete := true
	all := r.Snapshot.Projects(r.File)
	projects := slices.DeleteFunc(slices.Clone(all), func(p *workspace.Project) bool { return !r.Concerns(p) })
	for n, project := range projects {
		inFile = addProject(inFile, checkFile(project, r.File, all[0].Settings), n, projectID(project, all))
	}
	used := usedEntriesOf(r.File, projects, all[0].Settings)
	r = used.addTo(r)
	for n, v := range variantsOf(projects) {
		cache, environment := v.cache(r.Snapshot)
		environment.findsUnused = used != nil
		if !environment.forLaTeX && r.Excerpt != nil {
			r.Excerpt.Severity = nil // adjustForReader drops findings, which therefore crowd out no others
		}
		db := v.projects[0].Database()
		found, upToDate := cache.Check(ctx, environment, db, r, depth)
		if mayOmitCited(found, v.projects) {
			found, upToDate = cache.Check(ctx, environment, db, withCited(r, v.projects), depth)
		}
		found = adjustForReader(used.drop(found), environment.system)
		lowerUncited(found, r.File, v.projects)
		inItems = addProject(inItems, found, n, projectID(v.projects[0], all))
		complete = complete && upToDate
	}
	return append(inItems, inFile...), complete
}

// projectID returns a project's ID, or "" for the first of a file's projects.
func projectID(project *workspace.Project, all []*workspace.Project) string {
	if project == all[0] {
		return ""
	}
	return project.ID
}

// An inProject is the Detail of a finding from another project than the file's first.
type inProject struct {
	detail    any
	projectID string
}

// addProject joins the findings of project number n to those of the earlier ones.
// Text is unnecessary only if it is so in all. Of two counts of omitted findings, the greater is kept.
func addProject(earlier, found []diag.Diagnostic, n int, id string) []diag.Diagnostic {
	for i := 0; i < len(found) && id != ""; i++ {
		found[i].Detail = inProject{found[i].Detail, id}
	}
	if n == 0 {
		return found
	}
	added := make(map[place]diag.Diagnostic, len(found))
	for i := range found {
		added[placeOf(found[i])] = found[i]
	}
	var joined []diag.Diagnostic
	shared := map[place]bool{}
	for _, d := range earlier {
		other, inBoth := added[placeOf(d)]
		shared[placeOf(d)] = inBoth
		if inBoth && (other.Severity < d.Severity || other.Omitted > d.Omitted) {
			d = other
		}
		if inBoth || !d.Rule.Unnecessary {
			joined = append(joined, d)
		}
	}
	for _, d := range found {
		if !shared[placeOf(d)] && !d.Rule.Unnecessary {
			joined = append(joined, d)
		}
	}
	return joined
}

// A place is equal for the findings of two projects that say the same.
type place struct {
	rule *diag.Rule
	span syntax.Span
	// omitted is the severity of a count of omitted findings, which has no span.
	omitted diag.Severity
}

func placeOf(d diag.Diagnostic) place {
	if d.Omitted > 0 {
		return place{rule: d.Rule, omitted: d.Severity}
	}
	return place{rule: d.Rule, span: d.Span}
}
