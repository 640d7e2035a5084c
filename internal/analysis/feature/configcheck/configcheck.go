// Package configcheck reports wrong settings. These show in every kind of
// file, so package check runs this rule beside the language's own checker.
package configcheck

import (
	"fmt"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/ignore"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/spell"
)

// A Rule is a kind of finding, with the function that looks for it.
type Rule struct {
	diag.Rule
	find func(ide.Request, ignore.Directives) []diag.Diagnostic
}

// Check returns the rule's findings in a file that has the given ignore comments.
func (rule *Rule) Check(r ide.Request, ignored ignore.Directives) []diag.Diagnostic {
	findings := rule.find(r, ignored)
	for i := range findings {
		findings[i].Rule = &rule.Rule
	}
	return findings
}

// BadSetting is the rule for bibls.toml, for the files that settings name, and for ignore comments.
var BadSetting = &Rule{
	Rule: diag.Rule{
		Code:     "bad-setting",
		Severity: diag.Error,
		Summary:  "A setting in bibls.toml is unknown or has a wrong value.",
		Doc:      "The setting is left out and the others apply. If the file is not valid TOML, none of it applies.",
		Example:  "dialect = \"biber\"\n",
	},
	find: func(r ide.Request, ignored ignore.Directives) []diag.Diagnostic {
		findings := unknownCodes(ignored, r.Snapshot.Codes())
		switch r.File.Kind {
		case source.Config:
			for _, problem := range r.Snapshot.ReadConfig(r.File).Problems {
				findings = append(findings, diag.Diagnostic{Span: problem.Span, Message: problem.Message})
			}
		case source.Bib, source.TeX, source.Markdown, source.Typst:
			findings = append(findings, missingFiles(r)...)
		}
		return findings
	},
}

func unknownCodes(ignored ignore.Directives, known []string) (findings []diag.Diagnostic) {
	for _, directive := range ignored {
		if slices.Contains(known, directive.Code) {
			continue
		}
		message := fmt.Sprintf("there is no diagnostic code `%s`", directive.Code)
		if near, ok := spell.Nearest(directive.Code, slices.Values(known)); ok {
			message += fmt.Sprintf("; did you mean `%s`?", near)
		}
		findings = append(findings, diag.Diagnostic{Severity: diag.Warning, Span: directive.CodeSpan, Message: message})
	}
	return findings
}

// missingFiles reports, on the first line, the style and the databases that a setting names and that cannot be read.
func missingFiles(r ide.Request) (findings []diag.Diagnostic) {
	report := func(setting string, from *config.Layer, missing *workspace.MissingFile) {
		if missing != nil && missing.NamedAt.File == nil {
			message := "the setting `" + setting + "` in " + from.Name + ": " + missing.Error()
			findings = append(findings, diag.Diagnostic{Span: r.File.Text.Line(0), Message: message})
		}
	}
	project := r.Snapshot.Project(r.File)
	report("style", project.Settings.StyleFrom, project.MissingStyle)
	for _, missing := range project.Missing {
		report("databases", project.Settings.DatabasesFrom, missing)
	}
	return findings
}
