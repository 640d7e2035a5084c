package bibcheck

import (
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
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
			"arguments of unfamiliar commands are left alone. Biber writes even an `abstract` into the .bbl, so there a `%` or `#` " +
			"counts although it is not printed.",
		Example: "@article{moss, author = {Odo Velra}, title = {Moss}, journal = {Bog &amp; Fen}, year = 2031}\n",
	},
	fields:  func(e *environment, f *fieldInfo) bool { return e.style == nil && f.read },
	value:   guessUnescaped,
	printed: checkPrintedSpecials,
}

// unprinted are the text fields of the tables that the standard styles leave out.
var unprinted = []string{"abstract", "annote", "annotation", "library", "indextitle", "keywords"}

// guessUnescaped goes by the table for which fields are printed.
func guessUnescaped(p *pass, f *field, v value) {
	specials := specialsIn(f, v)
	if len(specials) == 0 {
		return
	}
	printed := f.isProse() && !slices.Contains(unprinted, f.name)
	for _, at := range specials {
		breaksFile := p.biblatex() && slices.Contains(unprinted, f.name) && (v.text[at] == '%' || v.text[at] == '#')
		if printed || breaksFile {
			reportUnescaped(p, v, at)
		}
	}
}

// specialsIn returns the offsets of the special characters in a value. It leaves
// out the & between names, which is a fault of the list.
func specialsIn(f *field, v value) []int {
	specials := values.Specials(v.text)
	specials = specials[:min(len(specials), maxFindings)]
	if f.kind != schema.Names {
		return specials
	}
	return slices.DeleteFunc(specials, func(at int) bool {
		before := v.text[:at]
		return v.text[at] == '&' && strings.HasSuffix(before, " ") && strings.Count(before, "{") == strings.Count(before, "}")
	})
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

// checkPrintedSpecials reports the special characters that the style prints as they are.
func checkPrintedSpecials(r *styleRun) {
	for _, t := range r.track(specialSpans) {
		switch {
		case !reachesLaTeX(&t):
		case t.kind == schema.Verbatim:
			reportInVerbatim(r, &t)
		default:
			reportUnescaped(r.pass, t.value, t.span.Start)
		}
	}
}

func specialSpans(source fieldSource) []syntax.Span {
	var spans []syntax.Span
	for _, at := range specialsIn(source.field, source.value) {
		spans = append(spans, syntax.Span{Start: at, End: at + 1})
	}
	return spans
}

// reachesLaTeX reports whether a character is printed without an escape, in text that is typeset.
func reachesLaTeX(t *tracked) bool {
	// A command of the style's own is taken to typeset a field of text, and to protect an address.
	isText := (t.isProse() || t.kind == schema.Pages) && t.familiar
	return slices.ContainsFunc(t.outputs, func(output string) bool {
		before, arrived := strings.CutSuffix(output, t.text())
		return arrived && !strings.HasSuffix(before, `\`) && values.IsTypeset(before, isText)
	})
}

// reportInVerbatim reports a character of an address that the style prints as
// text. An escape would be wrong under most other styles, so no fix is safe.
func reportInVerbatim(r *styleRun, t *tracked) {
	char := t.text()
	problem := values.Problem{Span: t.span, Severity: values.Warning, Message: fmt.Sprintf(
		"the style `%s` prints the `%s` as plain text, where LaTeX takes this `%s` for markup", r.style.Name, t.name, char)}
	if char != "^" {
		problem = problem.WithUnsafeFix(`Write \`+char, `\`+char)
	}
	r.reportProblems(t.value, problem)
}
