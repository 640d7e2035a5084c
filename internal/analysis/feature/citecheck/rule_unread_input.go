package citecheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

var unreadInput = &rule{
	Rule: diag.Rule{
		Code:     "unread-input",
		Severity: diag.Information,
		Summary:  "An input, a class or a package could not be followed.",
		Doc: "What it cites, loads or defines is not known, so the other findings may be incomplete. " +
			"It is a warning if the document is certain to ask for an input of its own that is not there. " +
			"For a file that a script generates, build the document once.",
		Example: "\\documentclass{article}\n\\begin{document}\n\\input{nowhere}\n\\end{document}\n",
	},
	check: unreadInputs,
}

func unreadInputs(projects []*workspace.Project, file *source.File) []diag.Diagnostic {
	var found []diag.Diagnostic
	for _, project := range projects {
		// A fragment's names start from the folder of a main file that is not known.
		if project.Reading.LaTeX == nil && file.Kind == source.TeX {
			continue
		}
		for _, unread := range project.Reading.Unread {
			if unread.At.File != file {
				continue
			}
			d := diag.Diagnostic{Span: unread.At.Span, Message: unread.Message}
			if unread.Absent {
				d.Severity = diag.Warning
			}
			found = append(found, d)
		}
	}
	return found
}
