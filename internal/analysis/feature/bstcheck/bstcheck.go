// Package bstcheck finds the faults of a style, and proves those that depend on the data.
//
// Each rule is one value, in a file rule_*.go, and is listed in rules.go. No rule
// reads the findings of another. What several need is computed once and kept in a
// style: the stack effects (package infer), the undefined and unused names
// (names.go), and the causes of stack faults (stack.go).
//
// A quick check does not run the style. Code that fails whenever it runs is an
// error. Code that may fail is a possible fault, reported as information.
//
// A deep check runs the style on entries that package witness makes up (search.go),
// and blames each failure on one finding (blame.go). A possible fault that has a
// witness becomes a warning. Package printed finds the faults in what the runs write.
package bstcheck

import (
	"context"
	"fmt"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/feature/bstcheck/printed"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

// Checker checks .bst files.
var Checker = ide.Checker{Rules: diag.RulesOf(rules), Check: check, Fixes: fixes}

func check(ctx context.Context, request ide.Request, depth ide.Depth) (diagnostics []diag.Diagnostic, complete bool) {
	project := request.Snapshot.Project(request.File)
	runBy := project.Engine
	r := source.DerivedFor(request.File, runBy, func() *report { return newReport(request.File, runBy, rules) })
	cache := workspace.Memo[searchCache](request.Snapshot, request.File.Path, fmt.Sprint(runBy.Engine))
	searched, current := cache.load(r)
	if !r.canRun() {
		return r.diagnostics(searched), true
	}
	if !current && depth != ide.Deep {
		return r.diagnostics(searched), false
	}
	setting := project.Typesetting()
	if current && cache.wasSearchedUnder(setting.Key()) {
		return r.diagnostics(searched), true
	}
	if depth == ide.Deep {
		if found, err := r.search(ctx, knownDocument(project, setting)); err == nil {
			cache.store(request.File, setting.Key(), found)
			return r.diagnostics(found), true
		}
	}
	return r.diagnostics(searched), false
}

// knownDocument returns the document of a project, or nil unless all its definitions are known.
func knownDocument(project *workspace.Project, setting render.Setting) *printed.Document {
	if !setting.IsKnown() || project.Bibliography.Uncertain || project.Bibliography.Style.Uncertain {
		return nil
	}
	return &printed.Document{Name: project.Reading.Main.Name(), Typesetter: render.NewTypesetter(setting)}
}

func fixes(_ context.Context, _ ide.Request, d diag.Diagnostic) (fixes []diag.Fix) {
	if makeFixes, ok := d.Detail.(fixFunc); ok {
		fixes = makeFixes()
	}
	if len(fixes) > 0 {
		fixes[0].Preferred = true
	}
	if d.Witness != "" {
		fixes = append(fixes,
			diag.Fix{Title: "Preview this fault", Command: &diag.Command{Name: diag.ShowPreview, Database: d.Witness}},
			diag.Fix{Title: "Debug this fault", Command: &diag.Command{Name: diag.Debug, Database: d.Witness}})
	}
	return fixes
}
