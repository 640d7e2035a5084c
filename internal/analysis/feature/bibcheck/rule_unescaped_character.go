package bibcheck

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/values"
	"bibls/syntax"
)

var unescapedCharacter = &diag.Rule{
	Code:     "unescaped-character",
	Severity: diag.Warning,
	Summary:  "A `&`, `%`, `#`, `_`, `^` or lone `$` reaches LaTeX as it is, and stops it or hides text.",
	Doc: "Under a known style only what the style prints counts, and not what it puts in `\\url` or escapes itself. " +
		"Formulas and the arguments of unfamiliar commands are left alone. " +
		"Biber writes even an `abstract` into the .bbl, so there a `%` or `#` counts although it is not printed.",
	Example: "@article{moss, author = {Odo Velra}, title = {Moss}, journal = {Bog &amp; Fen}, year = 2031}\n",
}

// unprinted are the text fields of the tables that the standard styles leave out.
var unprinted = []string{"abstract", "annote", "annotation", "library", "indextitle", "keywords"}

// guessUnescaped goes by the table for which fields are printed.
func (j *judge) guessUnescaped(f *field, v value) {
	specials := specialsIn(f, v)
	if len(specials) == 0 {
		return
	}
	printed := f.isProse() && !slices.Contains(unprinted, f.name)
	for _, at := range specials {
		breaksFile := j.biblatex() && slices.Contains(unprinted, f.name) && (v.text[at] == '%' || v.text[at] == '#')
		if printed || breaksFile {
			j.reportUnescaped(v, at)
		}
	}
}

// specialsIn leaves out the & between names, which is a fault of the list.
func specialsIn(f *field, v value) []int {
	specials := values.Specials(v.text)
	specials = specials[:min(len(specials), mostFindings)]
	if f.kind != schema.Names {
		return specials
	}
	return slices.DeleteFunc(specials, func(at int) bool {
		before := v.text[:at]
		return v.text[at] == '&' && strings.HasSuffix(before, " ") && strings.Count(before, "{") == strings.Count(before, "}")
	})
}

// reportUnescaped reports a character unless it lies in what was just reported, such as an address.
func (j *judge) reportUnescaped(v value, at int) {
	p, start := v.pieceAt(at)
	offset := p.part.Content().Start + at - start
	if n := len(j.findings); n > 0 {
		last := j.findings[n-1]
		if last.rule == unescapedCharacter && cmp.Or(last.in, j.item) == p.item && last.span.Start <= offset && offset < last.span.End {
			return
		}
	}
	j.reportFlaws(unescapedCharacter, v, values.Unescaped(v.text, at))
}

func (h *hearing) suspectCharacters(source int) []suspect {
	var suspects []suspect
	from := h.sources[source]
	for _, at := range specialsIn(from.field, from.value) {
		suspects = append(suspects, suspect{source, syntax.Span{Start: at, End: at + 1}, h.judgeCharacter})
	}
	return suspects
}

func (h *hearing) judgeCharacter(s suspect, outputs []string) {
	from := h.sources[s.source]
	char := from.value.text[s.span.Start:s.span.End]
	// A style that prints a field by a command of its own means text to be typeset, and an address not.
	isAddress := !from.isProse() && from.kind != schema.Pages || schema.Describe(from.name) == nil
	for _, output := range outputs {
		before, arrived := strings.CutSuffix(output, char)
		if arrived && !strings.HasSuffix(before, `\`) && values.IsTypeset(before, !isAddress) {
			if from.kind == schema.Verbatim {
				h.reportInVerbatim(from, s.span)
			} else {
				h.reportUnescaped(from.value, s.span.Start)
			}
			return
		}
	}
}

// reportInVerbatim reports a character of an address that the style prints as
// text. An escape would be wrong under most other styles, so no fix is safe.
func (h *hearing) reportInVerbatim(from origin, span syntax.Span) {
	char := from.value.text[span.Start:span.End]
	flaw := values.Problem{Span: span, Severity: values.Warning, Message: fmt.Sprintf(
		"the style `%s` prints the `%s` as plain text, and LaTeX stumbles over this `%s`", h.style.Name, from.name, char)}
	if char != "^" {
		flaw = flaw.WithUnsafeFix(`Write \`+char, `\`+char)
	}
	h.reportFlaws(unescapedCharacter, from.value, flaw)
}
