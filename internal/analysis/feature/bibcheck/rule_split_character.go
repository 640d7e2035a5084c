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

var splitCharacter = &diag.Rule{
	Code:     "split-character",
	Severity: diag.Warning,
	Summary:  "The style cuts a UTF-8 character in two, which stops LaTeX.",
	Doc: "BibTeX counts bytes, so an initial or a label can end in the middle of a character. Plain braces, as in `{Ž}`, do not help; " +
		"a TeX accent in braces, `{\\v{Z}}`, does. The rule needs a known style.",
	Example: "@misc{moss, author = {Velra, Žofka}, title = {Moss}}\n",
}

// checkSplitCharacters blames each character without which the output has fewer broken ones.
func (h *hearing) checkSplitCharacters() {
	if utf8.ValidString(h.outcome.Output) {
		return
	}
	stumps := strayBytes(h.outcome.Output)
	const mostTries = 100
	tries := 0
	for _, source := range h.sources {
		text := source.value.text
		for at, r := range text {
			size := utf8.RuneLen(r)
			if size == 1 || r == utf8.RuneError || strings.IndexByte(stumps, text[at]) < 0 && strings.IndexByte(stumps, text[at+size-1]) < 0 {
				continue
			}
			if tries++; tries > mostTries {
				return
			}
			// Digits fill the same bytes, and have no case either.
			whole := h.given.With(source.name, text[:at]+strings.Repeat("0", size)+text[at+size:])
			if len(strayBytes(h.try(whole))) < len(stumps) {
				h.reportFlaws(splitCharacter, source.value, h.splitFlaw(text, syntax.Span{Start: at, End: at + size}))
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

func (h *hearing) splitFlaw(text string, span syntax.Span) values.Problem {
	flaw := values.Problem{Span: span, Severity: values.Warning, Message: fmt.Sprintf(
		"the style `%s` cuts `%s` in the middle of its UTF-8 bytes, which stops LaTeX", h.style.Name, text[span.Start:span.End])}
	if edit, ok := names.SpellInTeX(text, span.Start); ok {
		flaw.Fix = &values.Fix{Title: "Write " + edit.New, Edit: edit, Safe: true}
	}
	return flaw
}
