package citecheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

var missingFile = &rule{
	Rule: diag.Rule{
		Code:     "missing-file",
		Severity: diag.Warning,
		Summary:  "A database or a style that the document names cannot be found or read.",
		Doc: "It is looked for beside the document, along `BIBINPUTS` or `BSTINPUTS`, and in the TeX installation. " +
			"While a database is missing, keys and strings that seem undefined are not reported; " +
			"while the style is, the standard table stands in for it.",
		Example: "\\documentclass{article}\n\\bibliography{nowhere}\n",
	},
	check: missingFiles,
}

func missingFiles(projects []*workspace.Project, file *source.File) []diag.Diagnostic {
	var found []diag.Diagnostic
	for _, project := range projects {
		for _, missing := range append(slices.Clip(project.Missing), project.MissingStyle) {
			if missing == nil || missing.MayExist || missing.NamedAt.File != file {
				continue
			}
			span := missing.NamedAt.Span
			if !slices.ContainsFunc(found, func(d diag.Diagnostic) bool { return d.Span == span }) {
				found = append(found, diag.Diagnostic{Span: span, Message: missing.Error()})
			}
		}
	}
	return found
}
