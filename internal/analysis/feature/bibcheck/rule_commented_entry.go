package bibcheck

import (
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

var commentedEntry = &rule{
	Rule: diag.Rule{
		Code:     "commented-entry",
		Severity: diag.Warning,
		Summary:  "An entry looks commented out, but BibTeX reads it.",
		Doc:      "BibTeX ignores a `%`, and skips only the word of `@comment`, not its braces. To comment an entry out, remove its `@`.",
		Example:  "% @misc{moss, author = {Odo Velra}, title = {Moss}}\n",
	},
	item: checkCommented,
}

var removeAtFixes = singleFix("Remove the @, so that BibTeX skips it", guess, remove(0, 1))

func checkCommented(p *pass) {
	before := len(p.Findings())
	switch {
	case p.biblatex() || p.Item.Kind == bib.FreeText:
	case p.Item.Kind == bib.Comment:
		checkCommentGroup(p)
	case !p.isBroken() && p.isAfterPercent():
		p.report(head(p.Item), "`%%` starts no comment in BibTeX, which still reads this `@%s`", p.typeName()).fixes = removeAtFixes
	}
	p.dependOnDialect(before)
}

// checkCommentGroup reports the items in the group after the word @comment.
func checkCommentGroup(p *pass) {
	for delta := range commentGroupEnd(p) {
		item := p.Neighbour(delta)
		if delta > 0 && item.Kind != bib.FreeText && item.Err == nil {
			const format = "BibTeX skips only the word `@comment`, and reads this `@%s` inside it"
			p.reportIn(p.NeighbourRef(delta), head(item), format, item.Slice(item.Type)).fixes = removeAtFixes
		}
	}
}

// commentGroupEnd returns how many items after the word @comment its group is closed, or 0 if it is not.
func commentGroupEnd(p *pass) int {
	next := p.Neighbour(1)
	if next == nil {
		return 0
	}
	var opener, closer byte
	switch group := next.Text[scan.Spaces(next.Text, 0):]; {
	case strings.HasPrefix(group, "{"):
		opener, closer = '{', '}'
	case strings.HasPrefix(group, "("):
		opener, closer = '(', ')'
	default:
		return 0
	}
	depth := 0
	for delta := 1; ; delta++ {
		item := p.Neighbour(delta)
		if item == nil || item.Kind == bib.Comment {
			return 0
		}
		if item.Kind != bib.FreeText {
			continue
		}
		for _, c := range []byte(item.Text) {
			switch c {
			case opener:
				depth++
			case closer:
				depth--
				if depth == 0 {
					return delta
				}
			}
		}
	}
}
