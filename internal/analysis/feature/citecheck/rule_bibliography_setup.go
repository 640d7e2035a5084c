package citecheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

var bibliographySetup = &rule{
	Rule: diag.Rule{
		Code:     "bibliography-setup",
		Severity: diag.Error,
		Summary:  "The document sets no style, sets two, or mixes the commands of BibTeX and biblatex.",
		Doc: "BibTeX needs one `\\bibliographystyle` and one `\\bibliography`, and counts a second of either as an error. " +
			"Many classes and packages set the style themselves; then remove the document's own. " +
			"The AMS classes lose a style that is set in the preamble. " +
			"biblatex takes its style as an option and its databases in the preamble, and does not work with natbib or cite.",
		Example: "\\documentclass{article}\n\\begin{document}\n\\bibliography{refs}\n\\end{document}\n",
	},
	check: setupFaults,
}

func setupFaults(projects []*workspace.Project, file *source.File) []diag.Diagnostic {
	var found []diag.Diagnostic
	for _, project := range projects {
		for _, fault := range project.Reading.Faults {
			if fault.At.File != file {
				continue
			}
			d := diag.Diagnostic{Span: fault.At.Span, Message: fault.Message}
			if fault.Other.File != nil {
				d.Related = []diag.Related{{Location: fault.Other, Message: "the conflict is with this"}}
			}
			found = append(found, d)
		}
	}
	return found
}
