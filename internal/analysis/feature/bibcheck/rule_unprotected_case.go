package bibcheck

import (
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

var unprotectedCase = &diag.Rule{
	Code:     "unprotected-case",
	Severity: diag.Warning,
	Summary:  "The style lowers capitals that matter, as in `RNA`, `McKay`, `$O(n)$` or `\\TeX`.",
	Doc: "Braces keep the case of what is inside them. A word with only its first letter a capital is not reported, as it cannot be told from title case. " +
		"While the style is not known, this is a hint, for the titles that the standard styles lower.",
	Example: "@misc{moss, author = {Odo Velra}, title = {Counting RNA in moss}}\n",
}

// keepsTitleCase lists the types whose titles the standard styles print as they are.
var keepsTitleCase = []string{"book", "inbook", "manual", "phdthesis", "proceedings"}

func (j *judge) guessUnprotected(f *field, v value) {
	if f.name != "title" || j.biblatex() {
		return
	}
	words := values.Capitals(v.text)
	if len(words) == 0 || slices.Contains(keepsTitleCase, scan.Lower(j.typeName())) {
		return
	}
	for _, span := range words {
		word := values.Squeeze(v.text[span.Start:span.End])
		j.reportUnprotected(v, span, values.Hint, "most styles lower the capitals of "+quote(word)+" unless it is in braces")
	}
}

func (j *judge) reportUnprotected(v value, span syntax.Span, weight values.Severity, message string) {
	protected := values.Protect(v.text[span.Start:span.End])
	flaw := values.Problem{Span: span, Severity: weight, Message: message}
	j.reportFlaws(unprotectedCase, v, flaw.WithFix("Write "+values.Squeeze(protected), protected))
}

// meantForAnyCase are the fields that a style is expected to recase.
var meantForAnyCase = []string{"edition", "month", "language", "type", "chapter"}

func (h *hearing) suspectCapitals(source int) []suspect {
	from := h.sources[source]
	if from.kind != schema.Text && from.kind != schema.List || slices.Contains(meantForAnyCase, from.name) {
		return nil
	}
	var suspects []suspect
	for _, span := range values.Capitals(from.value.text) {
		suspects = append(suspects, suspect{source, span, h.judgeCapitals})
	}
	return suspects
}

// judgeCapitals reports a word that is lowered wherever it is printed; a label may lower it harmlessly.
func (h *hearing) judgeCapitals(s suspect, outputs []string) {
	v := h.sources[s.source].value
	word, printed := values.Squeeze(v.text[s.span.Start:s.span.End]), ""
	for _, output := range outputs {
		end := output[max(0, len(output)-len(word)):]
		if !scan.EqualFold(end, word) {
			continue
		}
		if end == word || end == strings.ToUpper(word) {
			return
		}
		printed = end
	}
	if printed != "" {
		h.reportUnprotected(v, s.span, values.Warning, fmt.Sprintf("the style `%s` prints `%s` as `%s`", h.style.Name, word, printed))
	}
}
