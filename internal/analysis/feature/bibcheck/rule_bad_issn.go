package bibcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/values"
)

var badISSN = &rule{
	Rule: diag.Rule{
		Code:     "bad-issn",
		Severity: diag.Warning,
		Summary:  "An ISSN has a wrong check digit, or not 8 digits.",
		Doc:      "The field may list several numbers, with remarks.",
		Example:  "@misc{moss, author = {Odo Velra}, issn = {1234-5678}}\n",
	},
	fields: named("issn"),
	value:  func(p *pass, _ *field, v value) { p.reportProblems(v, values.ISSN(v.text)...) },
}
