// Package citecheck finds the faults in what a .tex or .aux file says about its
// bibliography: citations of keys that no entry has, and files that are not there.
package citecheck

import (
	"context"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax"
)

// A rule is a diagnostic's code and documentation, with its behaviour.
type rule struct {
	diag.Rule
	// check returns the findings in a file. It leaves their Rule unset.
	check func(projects []*workspace.Project, file *source.File) []diag.Diagnostic
	// fixes may be nil.
	fixes func(projects []*workspace.Project, file *source.File, span syntax.Span) []diag.Fix
}

// rules lists every rule. Their order does not matter.
var rules = []*rule{bibliographySetup, unreadInput, missingFile, undefinedCitation, styleMismatch}

// Checker checks .tex and .aux files.
var Checker = ide.Checker{Rules: diag.RulesOf(rules), Check: check, Fixes: fixes}

func check(_ context.Context, r ide.Request, _ ide.Depth) ([]diag.Diagnostic, bool) {
	projects := r.Snapshot.Projects(r.File)
	var found []diag.Diagnostic
	type sameFinding struct {
		span    syntax.Span
		message string
	}
	seen := map[sameFinding]bool{} // several of the file's bibliographies may give one finding
	for _, rule := range rules {
		for _, d := range rule.check(projects, r.File) {
			if same := (sameFinding{d.Span, d.Message}); !seen[same] {
				seen[same] = true
				d.Rule = &rule.Rule
				found = append(found, d)
			}
		}
	}
	return found, true
}

func fixes(_ context.Context, r ide.Request, d diag.Diagnostic) []diag.Fix {
	for _, rule := range rules {
		if d.Rule == &rule.Rule && rule.fixes != nil {
			return rule.fixes(r.Snapshot.Projects(r.File), r.File, d.Span)
		}
	}
	return nil
}
