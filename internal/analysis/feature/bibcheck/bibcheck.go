// Package bibcheck finds the faults of .bib files, and their fixes. Each rule
// is one file, with its documentation.
//
// A [judge] looks at one item and gives a [verdict]: findings whose spans are
// relative to the item, and the names (of strings and keys) that it looked up on
// the way. Under a known style it runs the style on the entry, as if that were
// cited alone; otherwise it goes by the table of the dialect.
//
// A [ledger] keeps the verdicts of a project from one version to the next. After
// an edit it judges the new items, and marks as pending those that looked up a
// name which an old or new item defines. A quick check settles only so many
// pending verdicts and repeats the others as they were; a deep check settles all.
//
// A [report] turns verdicts into diagnostics. The ledger keeps a [tally] of the
// findings by rule and severity, so a report for an editor builds only those
// near the cursor, and gives the number of the others.
package bibcheck

import (
	"context"
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax"
)

// Checker checks .bib files.
var Checker = ide.Checker{
	Rules: []*diag.Rule{
		syntaxError, fileEncoding, invisibleCharacter, commentedEntry, droppedEntry, strayField,
		missingField, styleWarning, unknownType, unknownField, duplicateField,
		undefinedString, duplicateString, unusedString, expansionLimit,
		crossrefUndefined, crossrefOrder, crossrefNested,
		duplicateKey, duplicateWork, unusedEntry,
		badName, splitCharacter, unescapedCharacter, unprotectedCase, monthText,
		badPages, badYear, badDate, badDOI, badISBN, badISSN,
	},
	Check: check,
	Fixes: fixes,
}

// check reports what is wrong with a file in any of the bibliographies it serves.
func check(ctx context.Context, r ide.Request, depth ide.Depth) ([]diag.Diagnostic, bool) {
	projects := r.Snapshot.Projects(r.File)
	var (
		found    []diag.Diagnostic
		seen     []string
		complete = true
	)
	for _, project := range projects {
		id := ledgerID(project)
		if slices.Contains(seen, id) {
			continue
		}
		last := project.Databases[len(project.Databases)-1]
		more, settled := workspace.Memo[ledger](r.Snapshot, last.Path, id).check(ctx, project, r, depth)
		if seen = append(seen, id); len(seen) > 1 {
			more = merge(found, more)
		}
		found, complete = more, complete && settled
	}
	found = append(found, encodingFindings(r.File)...)
	return append(found, unusedEntries(projects, r.File)...), complete
}

// ledgerID is equal for the projects that have the same verdicts.
func ledgerID(project *workspace.Project) string {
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

// merge joins the findings of two projects. A string is unused only if it is so
// in both. Of two counts of omitted findings, the greater stands.
func merge(first, second []diag.Diagnostic) []diag.Diagnostic {
	type place struct {
		rule *diag.Rule
		span syntax.Span
		// omitted is the severity of a stand-in for omitted findings.
		omitted diag.Severity
	}
	placeOf := func(d diag.Diagnostic) place {
		if d.Omitted > 0 {
			return place{rule: d.Rule, omitted: d.Severity}
		}
		return place{rule: d.Rule, span: d.Span}
	}
	added := make(map[place]diag.Diagnostic, len(second))
	for _, d := range second {
		added[placeOf(d)] = d
	}
	var merged []diag.Diagnostic
	shared := map[place]bool{}
	for _, d := range first {
		other, inBoth := added[placeOf(d)]
		shared[placeOf(d)] = inBoth
		if inBoth && (other.Severity < d.Severity || other.Omitted > d.Omitted) {
			d = other
		}
		if inBoth || d.Rule != unusedString {
			merged = append(merged, d)
		}
	}
	for _, d := range second {
		if !shared[placeOf(d)] && d.Rule != unusedString {
			merged = append(merged, d)
		}
	}
	return merged
}
