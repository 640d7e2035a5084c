package bibcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/tags"
)

var htmlMarkup = &rule{
	Rule: diag.Rule{
		Code:     "html-markup",
		Severity: diag.Warning,
		Summary:  "A printed field has HTML or MathML from a publisher's record, which LaTeX prints as it stands or stops at.",
		Doc: "Tags count in any spelling, such as `$\\less$i$\\greater$` or `{\\textless}i{\\textgreater}`, and so do escaped entities " +
			"such as `\\&amp;`. A tag without its partner is left alone, as is one in a formula, in verbatim text or in a " +
			"typewriter font. While the style or the document is not known, this is information.",
		Example: "@book{moss, author = {Odo Velra}, title = {Growth of <i>Sphagnum</i>}, publisher = {Weir}, year = 2031}\n",
	},
	fields:  func(e *environment, f *fieldInfo) bool { return e.style == nil && f.read && f.isProse() },
	value:   withoutStyle(checkMarkup),
	printed: underStyle((*fieldInfo).isProse, checkMarkup),
}

func checkMarkup(f printedField) {
	found := tags.Find(f.source.value.text)
	for _, m := range found[:min(len(found), maxFindings)] {
		if m.Command != "" && f.mayDefine(m.Command) || f.useAt(m.Span.Start) != render.AsText {
			continue
		}
		m.Severity = f.severity()
		f.reportProblem(f.source.value, m.Problem)
	}
}
