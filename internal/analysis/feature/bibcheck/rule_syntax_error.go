package bibcheck

import (
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

var syntaxError = &diag.Rule{
	Code:     "syntax-error",
	Severity: diag.Error,
	Summary:  "The dialect's program cannot read an item.",
	Doc: "A broken item gets one error, at the place to mend, and nothing else is said about it. " +
		"BibTeX knows no `%` comments and starts an entry at every `@` outside a value, even in an email address; biber skips `%` comments.",
	Example: "@misc{moss,\n  title = {Moss}\n  year = 2031\n}\n",
}

func (j *judge) checkSyntax() {
	err := j.item.Err
	if j.item.Body.Start > 0 && j.isAfterPercent() {
		j.report(syntaxError, head(j.item), "BibTeX knows no `%%` comments: it starts to read here, and then fails").fixes = offerToDisarm
		return
	}
	f := j.report(syntaxError, err.Span, "%s", err.Message)
	switch {
	case err.Repair != nil:
		f.fixes = repairFixes
	case j.item.Body.Start == 0 && j.isInsideText():
		f.fixes = offer(`Write "(at)" for the @`, guess, replace(syntax.Span{End: 1}, "(at)"))
	}
}

// checkCommaAfterKey reports an entry that is a bare key, which only BibTeX reads.
func (j *judge) checkCommaAfterKey() {
	if key := j.item.Key; j.biblatex() && len(j.fields) == 0 && !strings.Contains(j.item.Text[key.End:], ",") {
		j.report(syntaxError, key, "biber needs a comma after the key").fixes = offer("Insert "+quote(","), safe, insert(key.End, ","))
	}
}

// isInsideText reports whether the item's @ follows a word or stands in a comment line.
func (j *judge) isInsideText() bool {
	before := j.neighbour(-1)
	return before != nil && before.Kind == bib.FreeText && (!scan.IsSpace(before.Text[len(before.Text)-1]) || j.isAfterPercent())
}

func repairFixes(x *fixer) []diag.Fix {
	repair := *x.item.Err.Repair
	old := x.item.Slice(repair.Span)
	title := "Write " + quote(repair.New)
	switch {
	case old == "":
		title = "Insert " + quote(repair.New)
	case repair.New == "":
		title = "Delete " + quote(old)
	}
	// A comma or an accent's braces cannot change what the entry says.
	certain := old+repair.New == "," || strings.HasPrefix(old, `\"`)
	return []diag.Fix{x.fix(title, certain, repair)}
}
