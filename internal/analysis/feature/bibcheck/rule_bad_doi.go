package bibcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/values"
)

var badDOI = &rule{
	Rule: diag.Rule{
		Code:     "bad-doi",
		Severity: diag.Information,
		Summary:  "A DOI does not have the form `10.1234/suffix`, or has an escape such as `\\_` that is printed as it stands.",
		Doc: "Styles put the resolver's address in front themselves. Escapes are judged as by `bad-url`, " +
			"and are a warning where the style and the document are known to print them.",
		Example: "@misc{moss, author = {Odo Velra}, doi = {https://doi.org/10.1234/moss}}\n",
	},
	fields:  named("doi"),
	value:   checkDOI,
	printed: underStyle(func(f *fieldInfo) bool { return f.name == "doi" }, checkDOIEscapes),
}

func checkDOI(p *pass, f *field, v value) {
	p.reportProblems(v, values.DOI(v.text)...)
	withoutStyle(checkDOIEscapes)(p, f, v)
}

func checkDOIEscapes(f printedField) {
	_, whole := values.Trim(f.source.value.text)
	checkEscapes(f, whole)
}
