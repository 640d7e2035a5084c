package bibcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/scan"
)

var monthText = &rule{
	Rule: diag.Rule{
		Code:     "month-text",
		Severity: diag.Warning,
		Summary:  "A month is written as text or a number, in place of one of the macros `jan` to `dec`.",
		Doc: "`month = {feb}` prints \"feb\", where `month = feb` prints the month as the style spells it. A name that reads well as it " +
			"is, such as `{February}`, is only a hint. Biber wants the macro or a number.",
		Example: "@misc{moss, author = {Odo Velra}, month = {feb}, year = 2031}\n",
	},
	fields:  func(e *environment, f *fieldInfo) bool { return e.style == nil && f.name == "month" },
	value:   guessMonth,
	printed: checkPrintedMonth,
}

// writtenMonth returns the text of a field that spells out a month, and the macro for it.
func writtenMonth(p *pass, f *field, v value) (text, macro string, ok bool) {
	text, _ = values.Trim(v.text)
	month := values.MonthNumber(text)
	if !isLiteral(f.Field) || month == 0 {
		return "", "", false
	}
	macro = values.MonthMacro(month)
	_, ok = p.DB.String(macro, p.Ref)
	return text, macro, ok
}

// isCapitalized reports whether a month's text is a word with a capital.
func isCapitalized(text string) bool { return 'A' <= text[0] && text[0] <= 'Z' }

// guessMonth goes by what most styles do.
func guessMonth(p *pass, f *field, v value) {
	text, macro, ok := writtenMonth(p, f, v)
	switch {
	case !ok || p.biblatex() && scan.IsDigit(text[0]):
	case p.biblatex():
		reportMonth(p, f, macro, diag.Information, "biber warns about a month that is neither a number nor a macro")
	case isCapitalized(text):
		reportMonth(p, f, macro, diag.Hint, "with the macro "+quote(macro)+", the style can spell the month in its own way")
	case scan.IsDigit(text[0]):
		reportMonth(p, f, macro, diag.Information, "most styles print this month as "+quote(text))
	default:
		reportMonth(p, f, macro, diag.Warning, "this is text, not the macro "+quote(macro)+": it is printed as "+quote(text))
		p.lastDependsOnDialect() // biber warns, but prints the month
	}
}

// checkPrintedMonth compares the output with what the month's macro would give.
func checkPrintedMonth(r *styleRun) {
	i := r.index("month")
	if i < 0 || !r.sources[i].own {
		return
	}
	f := r.sources[i].field
	text, macro, ok := writtenMonth(r.pass, f, r.sources[i].value)
	if !ok {
		return
	}
	proper, _ := r.DB.String(macro, r.Ref)
	sameOutput := r.outputFor(r.input.With("month", proper.Value)) == r.result.Output
	style := "the style " + quote(r.style.Name)
	switch {
	case sameOutput && isCapitalized(text):
		reportMonth(r.pass, f, macro, diag.Hint, "with the macro "+quote(macro)+", any style can spell the month in its own way")
	case sameOutput:
	case isCapitalized(text):
		reportMonth(r.pass, f, macro, diag.Hint, style+" spells this month "+quote(proper.Value)+" when it is given as "+quote(macro))
	default:
		message := style + " takes this month as " + quote(text) + ", where the macro " + quote(macro) + " gives " + quote(proper.Value)
		reportMonth(r.pass, f, macro, diag.Warning, message)
	}
}

func reportMonth(p *pass, f *field, macro string, severity diag.Severity, message string) {
	found := p.report(f.ValueSpan(), "%s", message).withSeverity(severity)
	found.fixes = singleFix("Write month = "+macro, safe, replace(f.ValueSpan(), macro))
}
