package bibcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/values"
)

var badPages = &rule{
	Rule: diag.Rule{
		Code:     "bad-pages",
		Severity: diag.Hint,
		Summary:  "A page range is not written with `--`, runs backwards, or starts with `pp.`.",
		Doc: "The kind of dash is a matter of taste, and biber accepts any. An abbreviated end, as in `123--9`, and pages with names, " +
			"such as `A-12`, are left alone.",
		Example: "@misc{moss, author = {Odo Velra}, pages = {11-19}}\n",
	},
	fields: named("pages"),
	value:  func(p *pass, _ *field, v value) { p.reportProblems(v, values.Pages(v.text, p.biblatex())...) },
}
