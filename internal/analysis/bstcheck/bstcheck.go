// Package bstcheck finds the faults of a style.
package bstcheck

import (
	"context"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
)

// Checker checks .bst files.
var Checker = ide.Checker{Rules: rules, Check: check, Fixes: fixes}

func check(_ context.Context, request ide.Request, _ ide.Depth) (diagnostics []diag.Diagnostic, complete bool) {
	for _, f := range staticReport(request.File).findings {
		diagnostics = append(diagnostics, f.Diagnostic)
	}
	return diagnostics, true
}

func fixes(_ context.Context, _ ide.Request, finding diag.Diagnostic) (fixes []diag.Fix) {
	if remedy, ok := finding.Detail.(remedy); ok {
		if fixes = remedy(); len(fixes) > 0 {
			fixes[0].Preferred = true
		}
	}
	if finding.Witness != "" {
		fixes = append(fixes,
			diag.Fix{Title: "Preview the entry that shows this fault", Command: &diag.Command{Name: diag.ShowPreview, Database: finding.Witness}},
			diag.Fix{Title: "Debug the entry that shows this fault", Command: &diag.Command{Name: diag.Debug, Database: finding.Witness}})
	}
	return fixes
}
