// Package check gives a file's findings as the user has asked for them: it runs
// the language's checker, then applies the settings and the silencing comments.
package check

import (
	"cmp"
	"context"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax"
)

// File returns the findings in a file, in no order, each with its severity set.
// Complete reports that a deep check would add nothing.
func File(ctx context.Context, snapshot *workspace.Snapshot, file *source.File, depth ide.Depth) (findings []diag.Diagnostic, complete bool) {
	return run(ctx, ide.WholeFile(snapshot, file), depth)
}

// At returns, sorted, the findings of a quick check that meet a span.
func At(ctx context.Context, snapshot *workspace.Snapshot, file *source.File, span syntax.Span) []diag.Diagnostic {
	r := ide.WholeFile(snapshot, file)
	r.Excerpt = &ide.Excerpt{Focus: span.Start, Spans: []syntax.Span{span}}
	findings, _ := run(ctx, r, ide.Quick)
	findings = slices.DeleteFunc(findings, func(finding diag.Diagnostic) bool { return finding.Omitted > 0 || !finding.Span.Meets(span) })
	Sort(findings)
	return findings
}

func run(ctx context.Context, r ide.Request, depth ide.Depth) (findings []diag.Diagnostic, complete bool) {
	snapshot, file := r.Snapshot, r.File
	checker := languages.Of(file.Kind).Checker
	settings := snapshot.Settings(file.Path)
	if checker.Check == nil || file.Kind == source.TeX && !settings.Citations {
		return nil, true
	}
	silences, faults := silencesIn(snapshot, file)
	if r.Excerpt != nil {
		for _, s := range silences { // so that no silenced finding is counted as omitted
			r.Excerpt.Spans = append(r.Excerpt.Spans, s.span)
		}
	}
	findings, complete = checker.Check(ctx, r, depth)
	findings = append(append(findings, faults...), missingBySetting(snapshot, file)...)

	kept := findings[:0]
	var rule *diag.Rule
	var fixed diag.Severity
	for _, finding := range findings {
		if finding.Rule != rule {
			rule = finding.Rule
			fixed, _ = settings.Severity(rule)
		}
		if fixed == 0 && rule.Severity == diag.Off {
			continue
		}
		finding.Severity = cmp.Or(fixed, finding.Severity, rule.Severity)
		if finding.Severity != diag.Off && (finding.Omitted > 0 || !silences.cover(&finding)) {
			kept = append(kept, finding)
		}
	}
	return kept, complete
}

// missingBySetting reports, at the top of a file, the files that the settings name in vain.
func missingBySetting(snapshot *workspace.Snapshot, file *source.File) []diag.Diagnostic {
	if file.Kind != source.Bib && file.Kind != source.TeX {
		return nil
	}
	var findings []diag.Diagnostic
	report := func(setting string, from *config.Layer, missing *workspace.MissingFile) {
		if missing != nil && missing.NamedAt.File == nil {
			message := "the setting `" + setting + "` in " + from.Name + ": " + missing.Error()
			findings = append(findings, diag.Diagnostic{Rule: config.BadSetting, Span: file.Text.Line(0), Message: message})
		}
	}
	project := snapshot.Project(file)
	report("style", project.Settings.StyleFrom, project.MissingStyle)
	for _, missing := range project.Missing {
		report("databases", project.Settings.DatabasesFrom, missing)
	}
	return findings
}

// Sort orders findings by place, then by severity and code.
func Sort(findings []diag.Diagnostic) {
	slices.SortStableFunc(findings, func(a, b diag.Diagnostic) int {
		return cmp.Or(a.Span.Start-b.Span.Start, cmp.Compare(a.Severity, b.Severity), cmp.Compare(a.Rule.Code, b.Rule.Code))
	})
}

// Inputs returns all that a file's findings depend on. While the elements stay
// equal, so do the findings.
func Inputs(snapshot *workspace.Snapshot, file *source.File) []any {
	inputs := []any{file, snapshot.Layout()}
	if file.Kind == source.Config {
		return inputs
	}
	for _, project := range snapshot.Projects(file) {
		for _, database := range project.Databases {
			inputs = append(inputs, database)
		}
		if project.Style != nil {
			inputs = append(inputs, project.Style.File)
		}
	}
	return inputs
}
