package bibcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/values"
)

var badISBN = &rule{
	Rule: diag.Rule{
		Code:     "bad-isbn",
		Severity: diag.Warning,
		Summary:  "An ISBN has a wrong check digit, or neither 10 nor 13 digits.",
		Doc: "The field may list several numbers, with remarks. A number that is misprinted in the book itself passes with `(invalid)` " +
			"after it.",
		Example: "@misc{moss, author = {Odo Velra}, isbn = {978-0-306-40615-8}}\n",
	},
	fields: named("isbn"),
	value:  func(p *pass, _ *field, v value) { p.reportProblems(v, values.ISBN(v.text)...) },
}
