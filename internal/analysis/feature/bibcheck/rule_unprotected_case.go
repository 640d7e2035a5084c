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

var unprotectedCase = &rule{
	Rule: diag.Rule{
		Code:     "unprotected-case",
		Severity: diag.Warning,
		Summary:  "The style lowers capitals that matter, as in `RNA`, `McKay`, `$O(n)$` or `\\TeX`.",
		Doc: "Braces keep the case of what is inside them. A word with only its first letter a capital is not reported, as it cannot be " +
			"told from title case. While the style is not known, this is a hint, for the titles that the standard styles lower.",
		Example: "@misc{moss, author = {Odo Velra}, title = {Counting RNA in moss}}\n",
	},
	fields:  func(e *environment, f *fieldInfo) bool { return e.style == nil && !e.biblatex() && f.name == "title" },
	value:   guessUnprotected,
	printed: checkPrintedCapitals,
}

// keepsTitleCase lists the types whose titles the standard styles print as they are.
var keepsTitleCase = []string{"book", "inbook", "manual", "phdthesis", "proceedings"}

// guessUnprotected goes by what the standard styles do.
func guessUnprotected(p *pass, _ *field, v value) {
	words := values.Capitals(v.text)
	if len(words) == 0 || slices.Contains(keepsTitleCase, scan.Lower(p.typeName())) {
		return
	}
	for _, span := range words {
		word := values.Squeeze(v.text[span.Start:span.End])
		reportUnprotected(p, v, span, values.Hint, "most styles lower the capitals of "+quote(word)+" unless it is in braces")
	}
}

func reportUnprotected(p *pass, v value, span syntax.Span, severity values.Severity, message string) {
	protected := values.Protect(v.text[span.Start:span.End])
	problem := values.Problem{Span: span, Severity: severity, Message: message}
	p.reportProblems(v, problem.WithFix("Write "+values.Squeeze(protected), protected))
}

// recasedFields are the fields that a style is expected to recase.
var recasedFields = []string{"edition", "month", "language", "type", "chapter"}

// checkPrintedCapitals reports the words whose capitals the style lowers.
func checkPrintedCapitals(r *styleRun) {
	for _, t := range r.track(capitalSpans) {
		word := values.Squeeze(t.text())
		if printed := loweredForm(word, t.outputs); printed != "" {
			message := fmt.Sprintf("the style `%s` prints `%s` as `%s`", r.style.Name, word, printed)
			reportUnprotected(r.pass, t.value, t.span, values.Warning, message)
		}
	}
}

func capitalSpans(source fieldSource) []syntax.Span {
	isText := source.kind == schema.Text || source.kind == schema.List
	if !isText || slices.Contains(recasedFields, source.name) {
		return nil
	}
	return values.Capitals(source.value.text)
}

// loweredForm returns how a word is printed at the end of the outputs, or "" if it
// keeps its capitals in any of them: a label may lower it harmlessly.
func loweredForm(word string, outputs []string) string {
	printed := ""
	for _, output := range outputs {
		end := output[max(0, len(output)-len(word)):]
		if !scan.EqualFold(end, word) {
			continue
		}
		if end == word || end == strings.ToUpper(word) {
			return ""
		}
		printed = end
	}
	return printed
}
