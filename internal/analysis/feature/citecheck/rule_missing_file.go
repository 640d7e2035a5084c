package citecheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax"
)

var missingFile = &rule{
	Rule: diag.Rule{
		Code:     "missing-file",
		Severity: diag.Warning,
		Summary:  "A database or a style that the document names cannot be found or read.",
		Doc: "It is looked for beside the document, along `BIBINPUTS` or `BSTINPUTS`, and in the TeX installation. " +
			"BibTeX adds the extension to a name, but biber does not. " +
			"While a database is missing, keys and strings that seem undefined are not reported; " +
			"while the style is, the standard table stands in for it.",
		Example: "\\documentclass{article}\n\\bibliography{nowhere}\n",
	},
	check: missingFiles,
	fixes: meantNames,
}

func missingFiles(projects []*workspace.Project, file *source.File) []diag.Diagnostic {
	var found []diag.Diagnostic
	for _, project := range projects {
		for _, missing := range append(slices.Clip(project.Missing), project.MissingStyle) {
			if missing == nil || missing.MayExist || missing.NamedAt.File != file {
				continue
			}
			found = append(found, diag.Diagnostic{Span: missing.NamedAt.Span, Message: missing.Error()})
		}
	}
	return found
}

// meantNames offers the name under which the program would find the file.
func meantNames(projects []*workspace.Project, file *source.File, span syntax.Span) []diag.Fix {
	for _, project := range projects {
		for _, missing := range project.Missing {
			isHere := missing.NamedAt == source.Location{File: file, Span: span}
			if missing.Meant != "" && isHere && file.Text.Slice(span) == missing.Name {
				change := source.Change{File: file, Edits: []syntax.Edit{{Span: span, New: missing.Meant}}}
				return []diag.Fix{{Title: "Write " + missing.Meant, Changes: []source.Change{change}, Safe: true, Preferred: true}}
			}
		}
	}
	return nil
}
