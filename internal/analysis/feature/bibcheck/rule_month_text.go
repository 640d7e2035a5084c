package bibcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/scan"
)

var monthText = &diag.Rule{
	Code:     "month-text",
	Severity: diag.Warning,
	Summary:  "A month is written as text or a number, in place of one of the macros `jan` to `dec`.",
	Doc: "`month = {feb}` prints \"feb\", where `month = feb` prints the month as the style spells it. " +
		"A name that reads well as it is, such as `{February}`, is only a hint. Biber wants the macro or a number.",
	Example: "@misc{moss, author = {Odo Velra}, month = {feb}, year = 2031}\n",
}

// writtenMonth returns the text of a field that spells out a month, and the macro for it.
func (j *judge) writtenMonth(f *field, v value) (text, macro string, ok bool) {
	text, _ = values.Trim(v.text)
	month := values.MonthNumber(text)
	if !isLiteral(f.Field) || month == 0 {
		return "", "", false
	}
	macro = values.MonthMacro(month)
	j.lookUp(definitionName(macro))
	_, ok = j.db.String(macro, j.ref)
	return text, macro, ok
}

// readsWell reports whether a month's text is a word with a capital.
func readsWell(text string) bool { return 'A' <= text[0] && text[0] <= 'Z' }

func (j *judge) guessMonth(f *field, v value) {
	text, macro, ok := j.writtenMonth(f, v)
	switch {
	case !ok || j.style != nil || j.biblatex() && scan.IsDigit(text[0]):
	case j.biblatex():
		j.reportMonth(f, macro, diag.Information, "biber warns about a month that is neither a number nor a macro")
	case readsWell(text):
		j.reportMonth(f, macro, diag.Hint, "with the macro "+quote(macro)+", the style can spell the month in its own way")
	case scan.IsDigit(text[0]):
		j.reportMonth(f, macro, diag.Information, "most styles print this month as "+quote(text))
	default:
		j.reportMonth(f, macro, diag.Warning, "this is text, not the macro "+quote(macro)+": it is printed as "+quote(text))
	}
}

// checkMonth compares the output with what the month's macro would give.
func (h *hearing) checkMonth() {
	i := h.index("month")
	if i < 0 || !h.sources[i].own {
		return
	}
	f := h.sources[i].field
	text, macro, ok := h.writtenMonth(f, h.sources[i].value)
	if !ok {
		return
	}
	proper, _ := h.db.String(macro, h.ref)
	switch {
	case h.try(h.given.With("month", proper.Value)) == h.outcome.Output:
		if readsWell(text) {
			h.reportMonth(f, macro, diag.Hint, "with the macro "+quote(macro)+", any style can spell the month in its own way")
		}
	case readsWell(text):
		h.reportMonth(f, macro, diag.Hint, "the style "+quote(h.style.Name)+" spells this month "+quote(proper.Value)+" when it is given as "+quote(macro))
	default:
		h.reportMonth(f, macro, diag.Warning, "the style "+quote(h.style.Name)+" takes this month as "+quote(text)+", where the macro "+quote(macro)+" gives "+quote(proper.Value))
	}
}

func (j *judge) reportMonth(f *field, macro string, severity diag.Severity, message string) {
	j.report(monthText, f.ValueSpan(), "%s", message).at(severity).fixes = offer("Write month = "+macro, safe, replace(f.ValueSpan(), macro))
}
