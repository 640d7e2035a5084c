package bibcheck

import (
	"fmt"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/values"
)

var mathMode = &rule{
	Rule: diag.Rule{
		Code:     "math-mode",
		Severity: diag.Warning,
		Summary:  "A printed field has a command outside a formula that works only inside one, so LaTeX stops.",
		Doc:      "The document's own macros are followed. The rule needs a document whose class and packages can be read.",
		Example:  "@article{moss, author = {Odo Velra}, title = {The \\alpha phase}, journal = {Bog Letters}, year = 2031}\n",
	},
	stop: checkMathMode,
}

func checkMathMode(p *pass, s *stop) {
	if s.Cause != render.MathOnly || s.byStyle {
		return
	}
	problem := values.Problem{Span: s.Span, Severity: values.Warning, Message: fmt.Sprintf(
		"LaTeX stops at %s outside a formula", quote(s.written()))}
	formula := "{$" + s.written() + "$}" // the braces keep its case
	p.reportProblems(s.source.value, problem.WithFix("Write "+values.Squeeze(formula), formula))
}
