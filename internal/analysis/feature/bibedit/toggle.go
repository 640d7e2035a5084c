package bibedit

import (
	"slices"
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// To BibTeX a % hides nothing. A field is switched off by a prefix that makes
// it unknown, and an entry by taking away its @.
const (
	offPrefix = "OPT"
	defusedAt = "(at)"
)

// commentToggles switches the selected fields, entries or lines off, or on again.
func (c *cursor) commentToggles() []ide.Refactoring {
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
	return c.offer("Comment out or in", ide.ToggleComment, c.toggleLines(c.withDefusedEntries(lines)))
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
	return ok && scan.Identifier(rest, 0) > 0 && field != "OPTIONS"
}

// withDefusedEntries widens lines to the whole of the commented-out entries that they touch.
func (v view) withDefusedEntries(lines syntax.Span) syntax.Span {
	text := v.File.Text
	first, last := text.LineAt(lines.Start), text.LineAt(lines.End)
	n := first
	for n > 0 && isCommented(v.lineText(n)) && isCommented(v.lineText(n-1)) {
		n--
	}
	for ; n <= last; n++ {
		if end := v.defusedEnd(n); end >= first {
			first, last, n = min(first, n), max(last, end), end
		}
	}
	return syntax.Span{Start: text.Line(first).Start, End: text.Line(last).End}
}

// defusedEnd returns the last line of the commented-out entry that starts on a line, or else that line.
func (v view) defusedEnd(head int) int {
	rest, isHead := strings.CutPrefix(strings.TrimLeft(v.lineText(head), "% \t"), defusedAt)
	if !isHead {
		return head
	}
	opener, closer := "{", "}"
	if at := strings.IndexAny(rest, "{("); at >= 0 && rest[at] == '(' {
		opener, closer = "(", ")"
	}
	for n, depth := head, 0; n < v.File.Text.LineCount() && isCommented(v.lineText(n)); n++ {
		if depth += strings.Count(v.lineText(n), opener) - strings.Count(v.lineText(n), closer); depth <= 0 {
			return n
		}
	}
	return head
}

func (v view) lineText(n int) string { return v.File.Text.Slice(v.File.Text.Line(n)) }

func isCommented(line string) bool { return strings.HasPrefix(strings.TrimLeft(line, " \t"), "%") }

// toggleLines takes the % off lines that all have one, and otherwise puts one on.
func (v view) toggleLines(span syntax.Span) []syntax.Edit {
	text := v.File.Text
	first := text.LineAt(span.Start)
	edits := make([]syntax.Edit, text.LineAt(span.End)+1-first)
	for i := range edits {
		line := text.Line(first + i)
		edits[i] = syntax.Edit{Span: line, New: text.Slice(line)}
	}
	change := uncommented
	if isBlank(text.Slice(span)) || slices.ContainsFunc(edits, func(e syntax.Edit) bool { return !isCommented(e.New) && !isBlank(e.New) }) {
		change = commented
	}
	for i := range edits {
		edits[i] = narrowed(edits[i].Span, edits[i].New, change(edits[i].New))
	}
	return edits
}

// narrowed returns the edit from old to next without their common ends, so that a cursor there stays put.
func narrowed(span syntax.Span, old, next string) syntax.Edit {
	for old != "" && next != "" && old[len(old)-1] == next[len(next)-1] {
		old, next, span.End = old[:len(old)-1], next[:len(next)-1], span.End-1
	}
	for old != "" && next != "" && old[0] == next[0] {
		old, next, span.Start = old[1:], next[1:], span.Start+1
	}
	return syntax.Edit{Span: span, New: next}
}

// Text that has "(at)" already gets a second pair of brackets, so that it comes back as it was.
var (
	defuse  = strings.NewReplacer("@", defusedAt, defusedAt, "(at())", "(at(", "(at((")
	restore = strings.NewReplacer(defusedAt, "@", "(at())", defusedAt, "(at((", "(at(")
)

func commented(line string) string {
	if line == "" {
		return "%"
	}
	return "% " + defuse.Replace(line)
}

func uncommented(line string) string {
	indent, rest, ok := strings.Cut(line, "%")
	if !ok {
		return line
	}
	return indent + restore.Replace(strings.TrimPrefix(rest, " "))
}
