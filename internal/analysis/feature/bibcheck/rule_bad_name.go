package bibcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/names"
	"bibls/internal/analysis/model/schema"
)

var badName = &rule{
	Rule: diag.Rule{
		Code:     "bad-name",
		Severity: diag.Warning,
		Summary:  "A list of names is not read as it was meant.",
		Doc: "Only `and` separates names: commas, semicolons, `&` and MlBibTeX's `with` do not. Also reported are an empty name, `et " +
			"al.` in place of `and others`, a `Jr.` in the wrong place, a capital beyond ASCII that makes BibTeX take a first name for a " +
			"von part, an accent outside braces, and labelled parts (`first => Odo`, `family=Velra`) that the dialect cannot read. " +
			"`bibls names` shows how a list is read.",
		Example: "@misc{moss, author = {Velra, Odo; Brask, Ina}, title = {Moss}}\n",
	},
	fields: func(_ *environment, f *fieldInfo) bool { return f.read && f.kind == schema.Names },
	value:  func(p *pass, _ *field, v value) { p.reportProblems(v, names.Check(v.text, p.dialect)...) },
}
