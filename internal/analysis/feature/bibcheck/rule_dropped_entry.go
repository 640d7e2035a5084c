package bibcheck

import (
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/syntax/lazy"
	"bibls/syntax"
	"bibls/syntax/bib"
)

var droppedEntry = &rule{
	Rule: diag.Rule{
		Code:     "dropped-entry",
		Severity: diag.Warning,
		Summary:  "An entry is lost, and BibTeX says nothing.",
		Doc: "BibTeX stops as soon as an item ends on the last line of a file, so it never sees a further one on that line. An entry " +
			"without its `@` is lost too; as that is also the way to comment one out, it is only a hint.",
		Example: "@misc{moss, author = {Odo Velra}} @misc{fern, author = {Ina Brask}}\n",
	},
	item: checkMissingAt,
	file: checkLastLine,
}

// checkLastLine reports the items that start on the last line after another has ended there.
func checkLastLine(p *filePass) {
	tree := p.file.Bib(p.project.Dialect)
	if p.project.Dialect == bib.Biblatex || tree.Len() == 0 {
		return
	}
	text := tree.Text()
	lastLine := text.Line(text.LineAt(text.Len() - 1))
	ended := false
	for i := tree.IndexAt(lastLine.Start); i < tree.Len(); i++ {
		item := tree.Item(i)
		if item.Kind == bib.FreeText {
			continue
		}
		if ended && item.Kind != bib.Comment && item.Err == nil {
			const format = "BibTeX never reads this `@%s`: it stops after the first item that ends on a file's last line"
			p.report(tree.Start(i), head(item), format, item.Slice(item.Type)).fixes = breakLineFixes
		}
		ended = true
	}
}

func breakLineFixes(x *fixer) []diag.Fix {
	before := x.ref.Tree().Item(x.ref.Index - 1).Text
	blanks := len(before) - len(strings.TrimRight(before, " \t"))
	return []diag.Fix{x.fix("Start it on a new line", safe, replace(syntax.Span{Start: -blanks}, x.ref.File().LineEnd()))}
}

// headWithoutAt matches "type{key, field =" at the start of a line.
var headWithoutAt = lazy.Regexp(`[\r\n][ \t]*([A-Za-z]+)[ \t]*\{[ \t]*[^\s,{}=]+[ \t]*,\s*[A-Za-z]+\s*=`)

// checkMissingAt looks in free text for entries that lack their @.
func checkMissingAt(p *pass) {
	text := p.Item.Text
	if p.Item.Kind != bib.FreeText || !strings.Contains(text, "{") {
		return
	}
	// Text that opens a group after @comment is meant to be skipped.
	if before := p.Neighbour(-1); before != nil && before.Kind == bib.Comment && !before.Closed {
		return
	}
	shift := 0
	if p.Neighbour(-1) == nil { // the pattern needs a line end before the file's first line too
		text = "\n" + text
		shift = -1
	}
	for _, match := range headWithoutAt().FindAllStringSubmatchIndex(text, maxFindings) {
		word := syntax.Span{Start: match[2], End: match[3]}.Shift(shift)
		if p.hasType(p.Item.Slice(word)) {
			p.report(word, "without an `@`, %s skips this entry", p.program()).
				withSeverity(diag.Hint).fixes = singleFix("Insert the @", guess, insert(word.Start, "@"))
		}
	}
}
