package bibcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/values"
)

var badDOI = &rule{
	Rule: diag.Rule{
		Code:     "bad-doi",
		Severity: diag.Information,
		Summary:  "A DOI does not have the form `10.1234/suffix`.",
		Doc: "Styles put the resolver's address in front themselves. " +
			"Biblatex takes the field verbatim, so there `\\_` is reported too.",
		Example: "@misc{moss, author = {Odo Velra}, doi = {https://doi.org/10.1234/moss}}\n",
	},
	fields: named("doi"),
	value:  func(p *pass, _ *field, v value) { p.reportProblems(v, values.DOI(v.text, p.biblatex())...) },
}
