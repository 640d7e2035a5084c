package bibcheck

import (
	"fmt"
	"unicode/utf8"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/names"
	"bibls/internal/analysis/model/values"
	"bibls/syntax"
)

var splitCharacter = &rule{
	Rule: diag.Rule{
		Code:     "split-character",
		Severity: diag.Warning,
		Summary:  "The style cuts a UTF-8 character in two, which stops LaTeX.",
		Doc: "BibTeX counts bytes, so an initial or a label can end in the middle of a character. Plain braces, as in `{Ž}`, do not " +
			"help; a TeX accent in braces, `{\\v{Z}}`, does. So does running `bibtexu` in place of `bibtex`: it keeps every " +
			"character whole. The rule needs a known style.",
		Example: "@misc{moss, author = {Velra, Žofka}, title = {Moss}}\n",
	},
	printed: checkSplitCharacters,
}

// strayOrigins follows each byte of the output that is part of no character back to its field, and its offset there.
func (r *styleRun) strayOrigins(yield func(fieldSource, int) bool) {
	for _, at := range strayBytes(r.result.Output) {
		origin, ok := r.trace().Origin(at)
		if ok && !yield(r.sources[origin.Field], origin.Offset) {
			return
		}
	}
}

func checkSplitCharacters(r *styleRun) {
	if r.setting.HasOtherInputEncoding() {
		return
	}
	for from, offset := range r.strayOrigins {
		v := from.value
		if span := characterAt(v.text, offset); span.Len() > 1 {
			r.reportProblems(v, splitProblem(r, v.text, span))
		}
	}
}

// characterAt returns the span of the character that holds a byte. It is empty past the end of the text.
func characterAt(text string, at int) syntax.Span {
	if at >= len(text) {
		return syntax.Span{}
	}
	for at > 0 && !utf8.RuneStart(text[at]) {
		at--
	}
	_, size := utf8.DecodeRuneInString(text[at:])
	return syntax.Span{Start: at, End: at + size}
}

func splitProblem(r *styleRun, text string, span syntax.Span) values.Problem {
	problem := values.Problem{Span: span, Severity: values.Warning, Message: fmt.Sprintf(
		"the style `%s` cuts `%s` in the middle of its UTF-8 bytes, which stops LaTeX", r.style.Name, text[span.Start:span.End])}
	if edit, ok := names.SpellInTeX(text, span.Start); ok {
		problem.Fix = &values.Fix{Title: "Write " + edit.New, Edit: edit, Safe: true}
	}
	return problem
}
