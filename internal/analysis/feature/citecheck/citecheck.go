// Package citecheck finds the faults in what a .tex or .aux file says about its
// bibliography: citations of keys that no entry has, and files that are not there.
package citecheck

import (
	"context"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
)

// Checker checks .tex and .aux files.
var Checker = ide.Checker{
	Rules: []*diag.Rule{undefinedCitation, missingFile},
	Check: check,
	Fixes: fixes,
}

func check(_ context.Context, r ide.Request, _ ide.Depth) ([]diag.Diagnostic, bool) {
	projects := r.Snapshot.Projects(r.File)
	return append(missingFiles(projects, r.File), undefinedCitations(projects, r.File)...), true
}

func fixes(_ context.Context, r ide.Request, d diag.Diagnostic) []diag.Fix {
	if d.Rule != undefinedCitation {
		return nil
	}
	return nearestKeys(r.Snapshot.Projects(r.File), r.File, d.Span)
}
