package bibedit

import (
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/syntax/diff"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// To BibTeX a % hides nothing. A field is switched off by a prefix that makes
// it unknown, and an entry by taking away its @.
const (
	offPrefix = "OPT"
	escapedAt = "(at)"
)

// toggleActions switches the selected fields, entries or lines off, or on again.
func (c *cursor) toggleActions() []ide.Refactoring {
	lines := c.linesOf(c.Span)
	if edits, ok := c.toggleFields(lines); ok {
		return c.offer("Switch fields off or on", ide.ToggleComment, edits)
	}
	// Half an item would be a broken one.
	for i, item := range c.itemsIn(lines) {
		if item.Kind != bib.FreeText {
			whole := extent(item).Shift(c.tree.Start(i))
			lines = c.linesOf(syntax.Span{Start: min(lines.Start, whole.Start), End: max(lines.End, whole.End)})
		}
	}
	return c.offer("Comment out or in", ide.ToggleComment, c.toggleLines(c.withCommentedEntries(lines)))
}

// linesOf returns the whole lines of a span. One that it merely reaches the start of does not count.
func (v view) linesOf(span syntax.Span) syntax.Span {
	text := v.File.Text
	return syntax.Span{Start: text.Line(text.LineAt(span.Start)).Start, End: text.Line(text.LineAt(max(span.Start, span.End-1))).End}
}

// toggleFields applies where the lines lie in an entry, below its head, and hold fields.
func (c *cursor) toggleFields(lines syntax.Span) (edits []syntax.Edit, ok bool) {
	if c.item.Kind != bib.Entry || lines.Start <= c.start || lines.End > c.linesOf(c.inFile(extent(c.item))).End {
		return nil, false
	}
	lines = lines.Shift(-c.start)
	var names []syntax.Span
	allOff := true
	for _, field := range c.item.Fields {
		if field.Span().Meets(lines) {
			names = append(names, field.Name)
			allOff = allOff && isSwitchedOff(c.item.Slice(field.Name))
		}
	}
	for _, name := range names {
		at := c.start + name.Start
		if allOff {
			edits = append(edits, syntax.Edit{Span: syntax.Span{Start: at, End: at + len(offPrefix)}})
		} else if !isSwitchedOff(c.item.Slice(name)) {
			edits = append(edits, syntax.Edit{Span: syntax.Span{Start: at, End: at}, New: offPrefix})
		}
	}
	return edits, len(edits) > 0
}

func isSwitchedOff(field string) bool {
	rest, ok := strings.CutPrefix(field, offPrefix)
	return ok && scan.Identifier(rest, 0) > 0 && field != "OPTIONS" // that is a field of biblatex
}

// withCommentedEntries widens lines to the whole of the commented-out entries that they touch.
func (v view) withCommentedEntries(lines syntax.Span) syntax.Span {
	text := v.File.Text
	first, last := text.LineAt(lines.Start), text.LineAt(lines.End)
	n := first
	for n > 0 && scan.IsCommentLine(v.lineText(n)) && scan.IsCommentLine(v.lineText(n-1)) {
		n--
	}
	for ; n <= last; n++ {
		if end := v.commentedEntryEnd(n); end >= first {
			first = min(first, n)
			last = max(last, end)
			n = end
		}
	}
	return syntax.Span{Start: text.Line(first).Start, End: text.Line(last).End}
}

// commentedEntryEnd returns the last line of the commented-out entry that starts on a line, or else that line.
func (v view) commentedEntryEnd(head int) int {
	rest, isHead := strings.CutPrefix(strings.TrimLeft(v.lineText(head), "% \t"), escapedAt)
	if !isHead {
		return head
	}
	opener, closer := "{", "}"
	if at := strings.IndexAny(rest, "{("); at >= 0 && rest[at] == '(' {
		opener, closer = "(", ")"
	}
	depth := 0
	for n := head; n < v.File.Text.LineCount() && scan.IsCommentLine(v.lineText(n)); n++ {
		depth += strings.Count(v.lineText(n), opener) - strings.Count(v.lineText(n), closer)
		if depth <= 0 {
			return n
		}
	}
	return head
}

func (v view) lineText(n int) string { return v.File.Text.Slice(v.File.Text.Line(n)) }

// toggleLines takes the % off lines that all have one, and otherwise puts one on.
func (v view) toggleLines(span syntax.Span) []syntax.Edit {
	text := v.File.Text
	first, last := text.LineAt(span.Start), text.LineAt(span.End)
	change := uncommented
	if isBlank(text.Slice(span)) {
		change = commented
	}
	for n := first; n <= last; n++ {
		if line := v.lineText(n); !scan.IsCommentLine(line) && !isBlank(line) {
			change = commented
		}
	}
	edits := make([]syntax.Edit, 0, last+1-first)
	for n := first; n <= last; n++ {
		// The smallest edit leaves a cursor on the line where it is. The suffix goes first, so that a new % is put at the start.
		old := v.lineText(n)
		next := change(old)
		suffix := diff.CommonSuffix(old, next)
		edit := diff.Single(old[:len(old)-suffix], next[:len(next)-suffix])
		edits = append(edits, syntax.Edit{Span: edit.Span.Shift(text.Line(n).Start), New: edit.New})
	}
	return edits
}

// Text that has "(at)" already gets a second pair of brackets, so that it comes back as it was.
var (
	escapeAt   = strings.NewReplacer("@", escapedAt, escapedAt, "(at())", "(at(", "(at((")
	unescapeAt = strings.NewReplacer(escapedAt, "@", "(at())", escapedAt, "(at((", "(at(")
)

func commented(line string) string {
	if line == "" {
		return "%"
	}
	return "% " + escapeAt.Replace(line)
}

func uncommented(line string) string {
	indent, rest, ok := strings.Cut(line, "%")
	if !ok {
		return line
	}
	return indent + unescapeAt.Replace(strings.TrimPrefix(rest, " "))
}
