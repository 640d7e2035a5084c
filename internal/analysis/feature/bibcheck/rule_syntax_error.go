package bibcheck

import (
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

var syntaxError = &rule{
	Rule: diag.Rule{
		Code:      "syntax-error",
		Severity:  diag.Error,
		WholeFile: true,
		Summary:   "The dialect's program cannot read an item.",
		Doc: "A broken item gets one error, at the place to mend, and nothing else is said about it. BibTeX knows no `%` comments and " +
			"starts an entry at every `@` outside a value, even in an email address; biber skips `%` comments. A `}` in a key ends the " +
			"entry, and biber stops at a key with any of `' ( ) # = \" % \\ {`.",
		Example: "@misc{moss,\n  title = {Moss}\n  year = 2031\n}\n",
	},
	item:  checkSyntax,
	entry: checkEntrySyntax,
}

func checkEntrySyntax(p *pass) {
	if p.forLaTeX {
		checkKeyForBiber(p)
	} else {
		checkEntryForReader(p)
	}
}

func checkSyntax(p *pass) {
	checkForReader(p)
	switch {
	case endsInKey(p.Item):
		reportBraceInKey(p)
	case p.Item.Err != nil && p.invisible == nil && !hidesBraces(p):
		reportSyntaxError(p)
		if p.mixedDialects && (p.isAfterPercent() || parsesAsOne(p.Item.Text, p.otherDialect())) {
			p.lastDependsOnDialect()
		}
	}
}

func reportSyntaxError(p *pass) {
	err := p.Item.Err
	if p.Item.Body.Start > 0 && p.isAfterPercent() {
		p.report(head(p.Item), "`%%` starts no comment in BibTeX, which takes this `@` for an entry and fails to read it").
			fixes = removeAtFixes
		return
	}
	f := p.report(err.Span, "%s", err.Message)
	switch {
	case err.Repair != nil:
		f.fixes = repairFixes
	case p.Item.Body.Start == 0 && isInsideText(p):
		f.fixes = singleFix(`Write "(at)" for the @`, guess, replace(syntax.Span{End: 1}, "(at)"))
	}
}

// isInsideText reports whether the item's @ follows a word or stands in a comment line.
func isInsideText(p *pass) bool {
	before := p.Neighbour(-1)
	return before != nil && before.Kind == bib.FreeText && (!scan.IsSpace(before.Text[len(before.Text)-1]) || p.isAfterPercent())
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
