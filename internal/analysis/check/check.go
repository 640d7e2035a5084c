// Package check gives a file's findings as the user has asked for them: it runs
// the language's checker, then applies the settings and the ignore comments.
package check

import (
	"cmp"
	"context"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/feature/bibcheck"
	"bibls/internal/analysis/feature/configcheck"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/ignore"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax"
)

// File returns the findings in a file, in no order, each with its severity set.
// The second result reports that a deep check would add nothing.
func File(ctx context.Context, snapshot *workspace.Snapshot, file *source.File, depth ide.Depth) ([]diag.Diagnostic, bool) {
	return Run(ctx, ide.WholeFile(snapshot, file), depth)
}

// At returns, sorted, the findings of a quick check that meet a span.
func At(ctx context.Context, snapshot *workspace.Snapshot, file *source.File, span syntax.Span) []diag.Diagnostic {
	return meeting(ctx, snapshot, file, span, ide.Quick)
}

func meeting(ctx context.Context, snapshot *workspace.Snapshot, file *source.File, span syntax.Span, depth ide.Depth) []diag.Diagnostic {
	r := ide.WholeFile(snapshot, file)
	const screen = 4 << 10 // bytes
	r.Excerpt = &ide.Excerpt{Focus: span.Start, Spans: []syntax.Span{span}, NearOnly: span.Len() < screen}
	findings, _ := Run(ctx, r, depth)
	findings = slices.DeleteFunc(findings, func(finding diag.Diagnostic) bool { return finding.Omitted > 0 || !finding.Span.Meets(span) })
	Sort(findings)
	return findings
}

// Run is [File] for any request.
func Run(ctx context.Context, r ide.Request, depth ide.Depth) (findings []diag.Diagnostic, complete bool) {
	checker := languages.Of(r.File.Kind).Checker
	settings := r.Snapshot.Settings(r.File.Path)
	if len(checker.Rules) == 0 || r.File.Kind.IsDocument() && !settings.Citations || r.Snapshot.IsLeftAlone(r.File.Path) {
		return nil, true
	}
	ignored := ignore.In(r.Snapshot, r.File)
	if isMisread(r.File) { // any other finding might be false
		if only := applySettings([]diag.Diagnostic{bibcheck.Misread(r.File)}, settings, ignored); len(only) > 0 {
			return only, true
		}
	}
	if r.Excerpt != nil {
		r.Excerpt.Severity = func(rule *diag.Rule, own diag.Severity) diag.Severity {
			return finalSeverity(rule, own, settings.Severity(rule.Code))
		}
		for _, directive := range ignored { // so that no ignored finding is counted as omitted
			r.Excerpt.Spans = append(r.Excerpt.Spans, directive.Target)
		}
	}
	complete = true
	if checker.Check != nil {
		findings, complete = checker.Check(ctx, r, depth)
	}
	switch {
	case r.File.Kind == source.TeX:
		more, isComplete := inParts(ctx, r, depth)
		findings = append(findings, more...)
		complete = complete && isComplete
	case r.File.Kind == source.Bib && r.Snapshot.IsGlossary(r.File): // only its syntax is a database's
		findings = slices.DeleteFunc(findings, func(finding diag.Diagnostic) bool { return finding.Rule.Code != "syntax-error" })
	}
	findings = append(findings, configcheck.BadSetting.Check(r, ignored)...)
	return applySettings(findings, settings, ignored), complete
}

// isMisread leaves out a style on disk, since what it has beyond ASCII is mostly comments.
func isMisread(file *source.File) bool {
	return file.Encoding.Misread && (file.Kind == source.Bib || file.Kind == source.Bst && file.Open)
}

// applySettings gives each finding its final severity, and drops those that are off or ignored.
func applySettings(findings []diag.Diagnostic, settings *config.Settings, ignored ignore.Directives) []diag.Diagnostic {
	kept := findings[:0]
	var rule *diag.Rule
	var configured diag.Severity
	for _, finding := range findings {
		if finding.Rule != rule { // findings come in runs of one rule, so this saves most look-ups
			rule = finding.Rule
			configured = settings.Severity(rule.Code)
		}
		finding.Severity = finalSeverity(rule, finding.Severity, configured)
		isIgnored := finding.Omitted == 0 && ignored.Cover(rule.Code, finding.Span.Start)
		if finding.Severity != diag.Off && !isIgnored {
			kept = append(kept, finding)
		}
	}
	return kept
}

// finalSeverity chooses between a finding's own severity, the configured one and the rule's. The first two may be zero.
func finalSeverity(rule *diag.Rule, own, configured diag.Severity) diag.Severity {
	if configured == 0 && rule.Severity == diag.Off {
		return diag.Off
	}
	return cmp.Or(configured, own, rule.Severity)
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
