package bibcheck

import (
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

var strayField = &rule{
	Rule: diag.Rule{
		Code:     "stray-field",
		Severity: diag.Warning,
		Summary:  "A field stands after the end of its entry.",
		Doc:      "One closing brace too many ends an entry early. The fields after it are taken for a comment, without a word.",
		Example:  "@misc{moss,\n  author = {Odo Velra}},\n  year = 2031\n}\n",
	},
	item: checkStrayField,
}

// strayName returns the name of the field that the text after an entry starts with, if it does.
func strayName(entry, after *bib.Item) (syntax.Span, bool) {
	if entry == nil || after == nil || entry.Kind != bib.Entry || entry.Err != nil || after.Kind != bib.FreeText || endsInKey(entry) {
		return syntax.Span{}, false
	}
	text := after.Text
	start := scan.Spaces(text, 0)
	if strings.HasPrefix(text[start:], ",") {
		start = scan.Spaces(text, start+1)
	}
	end := scan.Identifier(text, start)
	rest, found := strings.CutPrefix(text[scan.Spaces(text, end):], "=")
	isUnderline := strings.HasPrefix(rest, "=") // a line of equals signs under a heading
	return syntax.Span{Start: start, End: end}, found && end > start && !isUnderline
}

func checkStrayField(p *pass) {
	before := p.Neighbour(-1)
	span, stray := strayName(before, p.Item)
	if !stray {
		return
	}
	f := p.report(span, "%s ignores this field and any after it: the entry %s has already been closed",
		p.program(), quote(before.Slice(before.Key)))
	f.Related = relateToCloser
	f.fixes = reopenFixes
}

// reopenFixes takes out the early closing brace, if the entry is then sound.
func reopenFixes(x *fixer) []diag.Fix {
	entry, rest := x.ref.Tree().Item(x.ref.Index-1).Text, x.item.Text
	open, closer := entry[:len(entry)-1], entry[len(entry)-1:]
	comma := ""
	if !strings.HasSuffix(strings.TrimSpace(open), ",") && !strings.HasPrefix(strings.TrimSpace(rest), ",") {
		comma = ","
	}
	reopen := replace(syntax.Span{Start: -1}, comma)
	reopened := bib.Parse(syntax.NewText(open+comma+rest), x.db.Dialect).Item(0)
	if reopened.Err == nil {
		return []diag.Fix{x.fix("Remove the early "+closer, safe, reopen)}
	}
	for _, f := range slices.Backward(reopened.Fields) {
		end := f.Span().End - len(open+comma)
		if end > 0 && parsesAsOne(open+comma+rest[:end]+closer, x.db.Dialect) {
			return []diag.Fix{x.fix("Move the "+closer+" after the fields", guess, reopen, insert(end, closer))}
		}
	}
	return nil
}

func relateToCloser(_ *database.Database, at database.Ref) diag.Related {
	return diag.Related{Location: at.Locate(syntax.Span{Start: -1}), Message: "the entry ends here"}
}
