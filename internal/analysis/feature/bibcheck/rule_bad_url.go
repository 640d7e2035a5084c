package bibcheck

import (
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/values"
	"bibls/syntax"
)

var badURL = &rule{
	Rule: diag.Rule{
		Code:     "bad-url",
		Severity: diag.Warning,
		Summary:  "An address has an escape, such as `\\_`, `{\\%}` or `&amp;`, that is printed as it stands and breaks the link.",
		Doc: "The rule covers the field `url`, and `\\url` in other fields. An escape is right where the style sets the address as text, " +
			"and hyperref's `\\url` reads `\\_` but not `{\\_}`. A `\\url` inside a `url` field is reported where the style adds " +
			"its own. While the style or the document is not known, this is information.",
		Example: "@misc{moss, author = {Odo Velra}, url = {https://example.org/moss{\\_}list}}\n",
	},
	fields: func(e *environment, f *fieldInfo) bool {
		return e.style == nil && (f.name == "url" || e.biblatex() && e.knowsDocument && f.read && f.isProse())
	},
	value:   withoutStyle(checkURLs),
	printed: underStyle(func(f *fieldInfo) bool { return f.name == "url" || f.isProse() }, checkURLs),
}

func checkURLs(f printedField) {
	text, whole := values.Trim(f.source.value.text)
	arguments := values.URLArguments(f.source.value.text)
	switch {
	case f.source.name != "url":
		for _, span := range arguments[:min(len(arguments), maxFindings)] {
			checkEscapes(f, span)
		}
	case strings.HasPrefix(text, `\url{`) && arguments[0].End+len("}") == whole.End:
		checkDoubledURL(f, whole, arguments[0])
	default:
		checkEscapes(f, whole)
	}
}

// checkDoubledURL checks a url field that is one \url with an argument.
func checkDoubledURL(f printedField, whole, argument syntax.Span) {
	if use := f.useAt(whole.Start); use != render.AsVerbatim && use != render.AsLink {
		checkEscapes(f, argument)
		return
	}
	problem := values.Problem{Span: whole, Message: verbatimMessage(f, `\url`)}
	reportInAddress(f, problem.WithFix("Keep only the address", f.source.value.text[argument.Start:argument.End]))
}

// checkEscapes reports, in one finding, the escapes of an address that do not give their characters.
func checkEscapes(f printedField, address syntax.Span) {
	text := f.source.value.text
	escapes := values.Escapes(text, address)
	if len(escapes) == 0 {
		return
	}
	use := f.useAt(escapes[0].Span.Start)
	escapes = slices.DeleteFunc(escapes, func(escape values.Escape) bool { return !fails(escape, use) })
	if len(escapes) == 0 {
		return
	}
	first := text[escapes[0].Span.Start:escapes[0].Span.End]
	problem := values.Problem{Span: syntax.Span{Start: escapes[0].Span.Start, End: escapes[len(escapes)-1].Span.End}}
	switch {
	case escapes[0].Kind == values.Entity:
		problem.Message = fmt.Sprintf("the HTML entity %s is printed as it stands, and breaks the link", quote(first))
	case use == render.AsText:
		problem.Message = "this address is set as text, where `~` is a space"
	default:
		problem.Message = verbatimMessage(f, first)
	}
	title := "Remove the escapes"
	if use == render.AsText {
		title = "Write " + escapes[0].InTeX()
	}
	for i := 0; i < len(escapes) && use == render.AsText; i++ {
		escapes[i].Char = escapes[i].InTeX()
	}
	reportInAddress(f, problem.WithFix(title, values.Unescape(text, problem.Span, escapes)))
}

// fails reports whether an escape is sure not to give its character.
func fails(escape values.Escape, use render.Use) bool {
	switch use {
	case render.AsVerbatim:
		return true
	case render.AsLink:
		return escape.Kind != values.Backslash
	case render.AsText:
		return escape.Kind == values.Tie || escape.Kind == values.Entity
	default:
		return false
	}
}

func verbatimMessage(f printedField, written string) string {
	who := "most styles take"
	switch {
	case f.source.isProse():
		who = "`\\url` takes"
	case f.biblatex():
		who = "biblatex takes"
	case f.isCertain():
		who = fmt.Sprintf("the style `%s` takes", f.style.Name)
	}
	return fmt.Sprintf("%s this address verbatim, so %s becomes part of it", who, quote(written))
}

// reportInAddress reports a problem whose fix makes an address plain, which a style that sets it as text would stop at.
func reportInAddress(f printedField, problem values.Problem) {
	text := f.source.value.text
	problem.Severity = f.severity()
	problem.Fix.Respells = true
	problem.Fix.Safe = f.isCertain() || f.biblatex()
	if f.stopsMoreWith(text[:problem.Span.Start] + problem.Fix.New + text[problem.Span.End:]) {
		problem.Fix = nil // a bare % or # cannot stand in the argument of a macro
	}
	f.reportProblem(f.source.value, problem).safeOnlyIfPrintedAlike()
}
