package bstcheck

import (
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/syntax"
)

var syntaxError = &rule{
	Rule: diag.Rule{
		Code: "syntax-error", Severity: diag.Error,
		Summary: "BibTeX cannot read this command.",
		Doc: "BibTeX skips to the next blank line after most such errors, so whatever stands there is lost too. " +
			"A missing or stray brace is shown where the `if$` tokens and the indentation suggest that it belongs.",
		Example: example(`title empty$ { "?" } { title if$ write$ newline$`),
	},
	check:        checkSyntax,
	stopsLoading: true,
}

func checkSyntax(s *style) (found []*finding) {
	for i, item := range s.Scope.File.All() {
		if item.Err == nil {
			continue
		}
		start := s.Scope.File.Start(i)
		f := newFinding(item.Err.Span.Shift(start), "%s", item.Err.Message)
		if repair := item.Err.Repair; repair != nil {
			f.Detail = s.replace(repairTitle(*repair), repair.Span.Shift(start), repair.New)
		}
		found = append(found, f)
	}
	return found
}

// repairTitle names the edit that the parser proposes.
func repairTitle(e syntax.Edit) string {
	switch text := strings.TrimSpace(e.New); {
	case e.Span.Len() > 0 && text == "":
		return "Remove it"
	case text == "":
		return "Add a space"
	case e.Span.Len() == 0:
		return "Add the missing " + text
	}
	return "Change to " + e.New
}
