package bibcheck

import (
	"fmt"
	"strings"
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
			"help; a TeX accent in braces, `{\\v{Z}}`, does. The rule needs a known style.",
		Example: "@misc{moss, author = {Velra, Žofka}, title = {Moss}}\n",
	},
	printed: checkSplitCharacters,
}

// checkSplitCharacters blames each character without which the output has fewer stray bytes.
func checkSplitCharacters(r *styleRun) {
	if utf8.ValidString(r.result.Output) {
		return
	}
	stray := strayBytes(r.result.Output)
	isStray := func(c byte) bool { return strings.IndexByte(stray, c) >= 0 }
	runsLeft := 100 // each candidate costs a run of the style
	for _, source := range r.sources {
		text := source.value.text
		for at, char := range text {
			end := at + utf8.RuneLen(char)
			if char < utf8.RuneSelf || char == utf8.RuneError || !isStray(text[at]) && !isStray(text[end-1]) {
				continue
			}
			if runsLeft == 0 {
				return
			}
			runsLeft--
			// Digits fill the same bytes, and have no case either.
			without := r.input.With(source.name, text[:at]+strings.Repeat("0", end-at)+text[end:])
			if len(strayBytes(r.outputFor(without))) < len(stray) {
				r.reportProblems(source.value, splitProblem(r, text, syntax.Span{Start: at, End: end}))
			}
		}
	}
}

// strayBytes returns the bytes of text that are part of no UTF-8 character.
func strayBytes(text string) string {
	var stray []byte
	for at, r := range text {
		if _, size := utf8.DecodeRuneInString(text[at:]); r == utf8.RuneError && size == 1 {
			stray = append(stray, text[at])
		}
	}
	return string(stray)
}

func splitProblem(r *styleRun, text string, span syntax.Span) values.Problem {
	problem := values.Problem{Span: span, Severity: values.Warning, Message: fmt.Sprintf(
		"the style `%s` cuts `%s` in the middle of its UTF-8 bytes, which stops LaTeX", r.style.Name, text[span.Start:span.End])}
	if edit, ok := names.SpellInTeX(text, span.Start); ok {
		problem.Fix = &values.Fix{Title: "Write " + edit.New, Edit: edit, Safe: true}
	}
	return problem
}
