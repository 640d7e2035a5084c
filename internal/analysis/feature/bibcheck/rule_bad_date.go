package bibcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/values"
)

var badDate = &rule{
	Rule: diag.Rule{
		Code:     "bad-date",
		Severity: diag.Warning,
		Summary:  "Biber cannot read a date, and ignores it.",
		Doc: "It reads ISO 8601: `2031`, `2031-02`, `2031-02-14`, a time after `T`, a range such as `2030/2031` or `2030/..`, seasons, " +
			"`203X`, and `?` or `~` for doubt.",
		Example: "@online{moss, title = {Moss}, url = {https://example.org}, date = {2031-2-4}}\n",
	},
	fields: func(e *environment, f *fieldInfo) bool { return e.biblatex() && f.read && f.kind == schema.Date },
	value: func(p *pass, _ *field, v value) {
		before := len(p.Findings())
		p.reportProblems(v, values.Date(v.text)...)
		p.dependOnDialect(before)
	},
}
