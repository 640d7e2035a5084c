package bibcheck

import (
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

var commentedEntry = &diag.Rule{
	Code:     "commented-entry",
	Severity: diag.Warning,
	Summary:  "An entry looks commented out, but BibTeX reads it.",
	Doc:      "BibTeX ignores a `%`, and skips only the word of `@comment`, not its braces. To comment an entry out, remove its `@`.",
	Example:  "% @misc{moss, author = {Odo Velra}, title = {Moss}}\n",
}

var offerToDisarm = offer("Remove the @, so that BibTeX skips it", guess, remove(0, 1))

// isAfterPercent reports whether the item's line starts with a %, which BibTeX ignores.
func (j *judge) isAfterPercent() bool {
	before := j.neighbour(-1)
	if j.biblatex() || before == nil || before.Kind != bib.FreeText {
		return false
	}
	line := before.Text[strings.LastIndexAny(before.Text, "\r\n")+1:]
	return strings.HasPrefix(strings.TrimLeft(line, " \t"), "%")
}

func (j *judge) checkPercentBefore() {
	if j.isAfterPercent() {
		j.report(commentedEntry, head(j.item), "BibTeX knows no `%%` comments, and reads this `@%s`", j.typeName()).fixes = offerToDisarm
	}
}

// addEntriesInComment reports the items in the group after the word @comment, which is item i.
func (r *report) addEntriesInComment(i int) {
	slots := r.page.slots
	if r.setting.biblatex() || i+1 == len(slots) {
		return
	}
	group := slots[i+1].item.Text
	start := scan.Spaces(group, 0)
	if start == len(group) || group[start] != '{' && group[start] != '(' {
		return
	}
	opener, closer := group[start], map[byte]byte{'{': '}', '(': ')'}[group[start]]
	for k, depth := i+1, 0; k < len(slots) && slots[k].item.Kind != bib.Comment; k++ {
		item := slots[k].item
		if item.Kind != bib.FreeText {
			continue
		}
		for n := range len(item.Text) {
			if c := item.Text[n]; c == opener {
				depth++
			} else if c == closer {
				if depth--; depth == 0 {
					r.addLiveEntries(i+1, k)
					return
				}
			}
		}
	}
}

func (r *report) addLiveEntries(start, end int) {
	for i := start; i < end; i++ {
		s := r.page.slots[i]
		if s.item.Kind != bib.FreeText && s.item.Err == nil && !s.verdict.has(commentedEntry) {
			r.addNew(i, commentedEntry, head(s.item), "BibTeX skips only the word `@comment`, and reads this `@%s` inside it",
				s.item.Slice(s.item.Type)).fixes = offerToDisarm
		}
	}
}

func (v *verdict) has(rule *diag.Rule) bool {
	for _, f := range v.findings {
		if f.rule == rule {
			return true
		}
	}
	return false
}
