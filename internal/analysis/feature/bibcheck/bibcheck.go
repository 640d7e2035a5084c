// Package bibcheck finds the faults of .bib files, and their fixes.
//
// A [rule] is one value in a file of its own, and is listed in [rules]. Its hooks
// are called with a [pass], which holds the item, the facts that several rules
// need, and a view of the database. Under a known style the pass runs the style
// on each entry, as if that were cited alone. Otherwise the rules go by the
// table of the dialect.
//
// Package incremental stores the findings, and decides which items to check again after an edit.
package bibcheck

import (
	"context"
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/feature/bibcheck/incremental"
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
	badName, splitCharacter, unescapedCharacter, unprotectedCase, monthText,
	badPages, badYear, badDate, badDOI, badISBN, badISSN,
}

// Checker checks .bib files.
var Checker = ide.Checker{Rules: descriptions(), Check: check, Fixes: fixes}

func descriptions() []*diag.Rule {
	var all []*diag.Rule
	for _, r := range rules {
		all = append(all, &r.Rule)
	}
	return all
}

// check reports what is wrong with a file in any of the bibliographies that read it.
func check(ctx context.Context, r ide.Request, depth ide.Depth) ([]diag.Diagnostic, bool) {
	var (
		inItems, inFile []diag.Diagnostic
		checked         []string
	)
	complete := true
	projects := r.Snapshot.Projects(r.File)
	for n, project := range projects {
		if !r.Concerns(project) {
			continue
		}
		id := cacheID(project)
		found := checkFile(project, r.File, projects[0].Settings)
		inFile = addProject(inFile, found, n, id)
		if slices.Contains(checked, id) {
			continue
		}
		checked = append(checked, id)
		last := project.Databases[len(project.Databases)-1]
		cache := workspace.Memo[incremental.Cache](r.Snapshot, last.Path, id)
		found, upToDate := cache.Check(ctx, environmentOf(project), project.Database(), r, depth)
		inItems = addProject(inItems, found, n, id)
		complete = complete && upToDate
	}
	return append(inItems, inFile...), complete
}

// cacheID is equal for the projects whose items have the same findings.
func cacheID(project *workspace.Project) string {
	parts := []string{project.Dialect.String()}
	if project.Style != nil {
		parts = append(parts, project.Style.File.Path)
	}
	for _, file := range project.Databases {
		parts = append(parts, file.Path)
	}
	for _, missing := range project.Missing {
		parts = append(parts, missing.Name)
	}
	return strings.Join(parts, "\x00")
}

// An inProject is the Detail of a finding from another project than the file's first.
type inProject struct {
	detail  any
	cacheID string
}

// addProject joins the findings of project number n to those of the earlier ones.
// Text is unnecessary only if it is so in all. Of two counts of omitted findings, the greater is kept.
func addProject(earlier, found []diag.Diagnostic, n int, id string) []diag.Diagnostic {
	if n == 0 {
		return found
	}
	added := make(map[place]diag.Diagnostic, len(found))
	for i := range found {
		found[i].Detail = inProject{found[i].Detail, id}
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
