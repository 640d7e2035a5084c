package bibcheck

import (
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/values"
	"bibls/syntax"
)

var unescapedCharacter = &rule{
	Rule: diag.Rule{
		Code:     "unescaped-character",
		Severity: diag.Warning,
		Summary:  "A `&`, `%`, `#`, `_`, `^` or lone `$` reaches LaTeX as it is, and stops it or hides text.",
		Doc: "Under a known style only what the style prints counts, and not what it puts in `\\url` or escapes itself. Formulas and the " +
			"arguments of unfamiliar commands are left alone, and so is a character that a package such as underscore makes harmless. " +
			"Biber writes even an `abstract` into the .bbl, so there a `%` or `#` " +
			"counts although it is not printed.",
		Example: "@article{moss, author = {Odo Velra}, title = {Moss}, journal = {Bog &amp; Fen}, year = 2031}\n",
	},
	fields: func(e *environment, f *fieldInfo) bool { return e.style == nil && f.read },
	value:  guessUnescaped,
	stop:   checkSpecial,
}

// unprinted are the text fields of the tables that the standard styles leave out.
var unprinted = []string{"abstract", "annote", "annotation", "library", "indextitle", "keywords"}

// guessUnescaped goes by the table for which fields are printed.
func guessUnescaped(p *pass, f *field, v value) {
	specials := values.Specials(v.text)
	if len(specials) == 0 || isListed(p.rewrittenFields, f.name) {
		return
	}
	leftOut := slices.Contains(unprinted, f.name) || f.isProse() && p.biblatexLeavesOut(f.name)
	for _, at := range specials[:min(len(specials), maxFindings)] {
		if separatesNames(f, v, at) || p.setting.IsHarmless(rune(v.text[at])) {
			continue
		}
		breaksFile := p.biblatex() && leftOut && (v.text[at] == '%' || v.text[at] == '#')
		if f.isProse() && !leftOut || breaksFile {
			reportUnescaped(p, v, at)
		}
	}
}

// biblatexLeavesOut reports whether a document's biblatex has no place for a field in the entry's
// type, as for the publisher that reference managers give to an article.
func (p *pass) biblatexLeavesOut(name string) bool {
	return p.system.IsBiblatex() && p.table.Type(p.typeName()) != nil && name != "shorttitle" && !p.biblatexPrints(name)
}

// separatesNames reports whether an & stands between names, which is a fault of the list.
func separatesNames(f *field, v value, at int) bool {
	before := v.text[:at]
	standsAlone := f.kind == schema.Names && v.text[at] == '&' && strings.HasSuffix(before, " ")
	return standsAlone && strings.Count(before, "{") == strings.Count(before, "}")
}

// reportUnescaped reports a character unless it lies in what was just reported, such as an address.
func reportUnescaped(p *pass, v value, at int) {
	piece := p.pieceAt(v, at)
	span, _ := piece.Written(syntax.Span{Start: at, End: at + 1})
	_, last := p.ownFindings()
	if last != nil && p.IsIn(last, piece.In) && last.Span.Start <= span.Start && span.Start < last.Span.End {
		return
	}
	p.reportProblems(v, values.Unescaped(v.text, at))
}

// checkSpecial reports a special character that the style prints as it is.
func checkSpecial(p *pass, s *stop) {
	switch {
	case s.Cause != render.Special || s.byStyle || separatesNames(s.source.field, s.source.value, s.Span.Start):
	case s.printed == `\(` || s.printed == `\)`:
		p.reportStop(s, "this `%s` lacks its partner, so LaTeX stops", s.printed)
	case len(s.printed) > 1:
		p.reportStop(s, "LaTeX stops at a special character in the text that %s stands for", quote(s.written()))
	case s.source.kind == schema.Verbatim:
		reportInVerbatim(p, s)
	default:
		reportUnescaped(p, s.source.value, s.Span.Start)
	}
}

// reportInVerbatim reports a character of an address that the style prints as
// text. An escape would be wrong under most other styles.
func reportInVerbatim(p *pass, s *stop) {
	char := s.written()
	problem := values.Problem{Span: s.Span, Severity: values.Warning, Message: fmt.Sprintf(
		"the style `%s` prints the `%s` as plain text, where LaTeX takes this `%s` for markup", p.style.Name, s.source.name, char)}
	if char != "^" {
		problem = problem.WithFix(`Write \`+char, `\`+char)
		problem.Fix.Safe = p.knowsDocument
	}
	p.reportProblem(s.source.value, problem).safeOnlyIfPrintedAlike()
}
