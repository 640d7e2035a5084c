// Package bstcheck finds the faults of a style, and proves those that depend on the data.
//
// A quick check needs no run of the style. Package infer gives each function's
// stack effect and notices what does not fit, and package ledger traces faults of
// depth to one function. What fails whenever its code runs is an error. What may
// fail is a suspicion, reported as information.
//
// A deep check runs the style on entries that package witness makes up. A judge
// blames each fault on the error or suspicion that the failing run went through,
// or else on a token of its own choice. A suspicion with a witness is a warning.
package bstcheck

import (
	"context"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/workspace"
)

// Checker checks .bst files.
var Checker = ide.Checker{Rules: rules, Check: check, Fixes: fixes}

func check(ctx context.Context, request ide.Request, depth ide.Depth) (diagnostics []diag.Diagnostic, complete bool) {
	r := staticReport(request.File)
	last := workspace.Memo[memory](request.Snapshot, request.File.Path, "")
	proven, current := last.recall(r)
	if current || !r.canRun() {
		return r.diagnostics(proven), true
	}
	if depth == ide.Deep {
		if found, err := r.prove(ctx); err == nil {
			last.store(request.File, found)
			return r.diagnostics(found), true
		}
	}
	return r.diagnostics(proven), false
}

func fixes(_ context.Context, _ ide.Request, finding diag.Diagnostic) (fixes []diag.Fix) {
	if remedy, ok := finding.Detail.(remedy); ok {
		if fixes = remedy(); len(fixes) > 0 {
			fixes[0].Preferred = true
		}
	}
	if finding.Witness != "" {
		fixes = append(fixes,
			diag.Fix{Title: "Preview this fault", Command: &diag.Command{Name: diag.ShowPreview, Database: finding.Witness}},
			diag.Fix{Title: "Debug this fault", Command: &diag.Command{Name: diag.Debug, Database: finding.Witness}})
	}
	return fixes
}
