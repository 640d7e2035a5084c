package bibcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/values"
)

var badYear = &rule{
	Rule: diag.Rule{
		Code:     "bad-year",
		Severity: diag.Information,
		Summary:  "A year does not have four digits, or holds a month or a whole date.",
		Doc:      "Words such as `in press`, ranges and sorting tricks are left alone.",
		Example:  "@misc{moss, author = {Odo Velra}, year = {2031-02-14}}\n",
	},
	fields: named("year"),
	value:  func(p *pass, _ *field, v value) { p.reportProblems(v, values.Year(v.text)...) },
}
