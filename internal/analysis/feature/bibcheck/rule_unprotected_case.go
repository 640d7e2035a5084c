package bibcheck

import (
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstprobe"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/tags"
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
	if tags.Cover(v.text, span.Start) {
		return // the capitals go with the tag
	}
	protected := values.Protect(v.text[span.Start:span.End])
	problem := values.Problem{Span: span, Severity: severity, Message: message}
	p.reportProblems(v, problem.WithFix("Write "+values.Squeeze(protected), protected))
}

// recasedFields are the fields that a style is expected to recase. The name of an archive selects a macro.
var recasedFields = []string{"edition", "month", "language", "type", "chapter", "archiveprefix", "eprinttype"}

// checkPrintedCapitals reports the words whose capitals the style lowers.
func checkPrintedCapitals(r *styleRun) {
	for i, source := range r.sources {
		spans := capitalSpans(source)
		for _, span := range spans[:min(len(spans), maxFindings)] {
			word := values.Squeeze(source.value.text[span.Start:span.End])
			if printed := r.loweredForm(i, span); printed != "" && !r.stopsWithin(source, span) {
				message := fmt.Sprintf("the style `%s` prints `%s` as `%s`", r.style.Name, word, printed)
				reportUnprotected(r.pass, source.value, span, values.Warning, message)
			}
		}
	}
}

// stopsWithin reports whether LaTeX stops at a command in a span. That finding says more.
func (r *styleRun) stopsWithin(source fieldSource, span syntax.Span) bool {
	return slices.ContainsFunc(r.stops(), func(s stop) bool {
		return s.Cause == render.Undefined && !s.byStyle && s.source.field == source.field && s.Span.Start == span.Start
	})
}

func capitalSpans(source fieldSource) []syntax.Span {
	isText := source.kind == schema.Text || source.kind == schema.List
	if !isText || slices.Contains(recasedFields, source.name) {
		return nil
	}
	return values.Capitals(source.value.text)
}

// loweredForm returns how a word of a field is printed, or "" if it keeps its
// capitals anywhere: a label may lower it harmlessly.
func (r *styleRun) loweredForm(field int, span syntax.Span) string {
	word := values.Squeeze(r.sources[field].value.text[span.Start:span.End])
	if !r.mayLower(word) {
		return ""
	}
	lowered := ""
	for _, at := range r.trace().Printed(bstprobe.Origin{Field: field, Offset: span.Start}) {
		const breaksPerSpace = len("\n  ") // what BibTeX may make of a space
		printed := values.Squeeze(r.result.Output[at:min(at+breaksPerSpace*len(word), len(r.result.Output))])
		printed = printed[:min(len(word), len(printed))]
		switch {
		case !scan.EqualFold(printed, word):
		case printed == word || printed == strings.ToUpper(word):
			return ""
		default:
			lowered = printed
		}
	}
	return lowered
}

// mayLower reports whether the output has a word with other capitals. If not, the style need not be traced.
func (r *styleRun) mayLower(word string) bool {
	output := r.result.Output
	if strings.Contains(word, " ") {
		output = values.Squeeze(output)
	}
	return strings.Count(scan.Lower(output), scan.Lower(word)) > strings.Count(output, word)
}
