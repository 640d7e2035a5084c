package bibcheck

import (
	"regexp"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/syntax"
	"bibls/syntax/bib"
)

var droppedEntry = &diag.Rule{
	Code:     "dropped-entry",
	Severity: diag.Warning,
	Summary:  "An entry is lost, and BibTeX says nothing.",
	Doc: "BibTeX stops as soon as an item ends on the last line of a file, so it never sees a further one on that line. " +
		"An entry without its `@` is lost too; as that is also the way to comment one out, it is only a hint.",
	Example: "@misc{moss, author = {Odo Velra}} @misc{fern, author = {Ina Brask}}\n",
}

// addDroppedEntries reports the items that start on the last line after another has ended there.
func (r *report) addDroppedEntries() {
	tree := r.page.tree
	if r.setting.biblatex() || tree.Len() == 0 {
		return
	}
	text := tree.Text()
	last := text.LineAt(text.Len() - 1)
	ended := false
	for i := tree.IndexAt(text.Line(last).Start); i < tree.Len(); i++ {
		item := tree.Item(i)
		if ended && item.Kind != bib.FreeText && item.Kind != bib.Comment && item.Err == nil {
			r.addNew(i, droppedEntry, head(item), "BibTeX never reads this `@%s`: it stops after the first item that ends on a file's last line",
				item.Slice(item.Type)).fixes = breakLineFixes
		}
		ended = ended || item.Kind != bib.FreeText
	}
}

func breakLineFixes(x *fixer) []diag.Fix {
	before := x.ref.Tree().Item(x.ref.Index - 1).Text
	blanks := len(before) - len(strings.TrimRight(before, " \t"))
	return []diag.Fix{x.fix("Start it on a new line", safe, replace(syntax.Span{Start: -blanks}, x.ref.File().LineEnd()))}
}

var headWithoutAt = regexp.MustCompile(`[\r\n][ \t]*([A-Za-z]+)[ \t]*\{[ \t]*[^\s,{}=]+[ \t]*,\s*[A-Za-z]+\s*=`)

// checkMissingAt looks in free text for entries that lack their @.
func (j *judge) checkMissingAt() {
	text := j.item.Text
	if !strings.Contains(text, "{") {
		return
	}
	// Text that opens a group after @comment is meant to be skipped.
	if before := j.neighbour(-1); before != nil && before.Kind == bib.Comment && !before.Closed {
		return
	}
	shift := 0
	if j.ref.Index == 0 {
		text, shift = "\n"+text, -1
	}
	for _, match := range headWithoutAt.FindAllStringSubmatchIndex(text, mostFindings) {
		word := syntax.Span{Start: match[2], End: match[3]}.Shift(shift)
		if j.hasType(j.item.Slice(word)) {
			j.report(droppedEntry, word, "without an `@`, %s skips this entry", j.program()).
				at(diag.Hint).fixes = offer("Insert the @", guess, insert(word.Start, "@"))
		}
	}
}
