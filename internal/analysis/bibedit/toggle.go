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
	return c.offer("Comment out or in", ide.ToggleComment, c.toggleLines(c.withDefusedEntry(lines)))
}

// linesOf returns the whole lines of a span. One that it merely reaches the start of does not count.
func (v view) linesOf(span syntax.Span) syntax.Span {
	text := v.File.Text
	return syntax.Span{Start: text.Line(text.LineAt(span.Start)).Start, End: text.Line(text.LineAt(max(span.Start, span.End-1))).End}
}

// toggleFields applies where the lines lie in an entry, below its head, and hold fields.
func (c *cursor) toggleFields(lines syntax.Span) (edits []syntax.Edit, ok bool) {
	lines = lines.Shift(-c.start)
	if c.item.Kind != bib.Entry || lines.Start <= 0 || !isBlank(c.File.Text.Slice(c.inFile(syntax.Span{Start: min(len(c.item.Text), lines.End), End: lines.End}))) {
		return nil, false
	}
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

// withDefusedEntry widens lines that touch commented-out entries to all of those entries.
func (v view) withDefusedEntry(lines syntax.Span) syntax.Span {
	text := v.File.Text
	lineText := func(n int) string { return text.Slice(text.Line(n)) }
	first, last := text.LineAt(lines.Start), text.LineAt(lines.End)
	top := first
	for top > 0 && isCommented(lineText(top)) && isCommented(lineText(top-1)) {
		top--
	}
	head, depth := -1, 0
	for n := top; n < text.LineCount() && (n <= last || head >= 0) && (n >= first && n <= last || isCommented(lineText(n))); n++ {
		line := lineText(n)
		if head < 0 && strings.HasPrefix(strings.TrimLeft(line, "% \t"), defusedAt) {
			head, depth = n, 0
		}
		if depth += strings.Count(line, "{") - strings.Count(line, "}"); head >= 0 && depth <= 0 {
			if n >= first {
				first, last = min(first, head), max(last, n)
			}
			head = -1
		}
	}
	return syntax.Span{Start: text.Line(first).Start, End: text.Line(last).End}
}

func isCommented(line string) bool { return strings.HasPrefix(strings.TrimLeft(line, " \t"), "%") }

// toggleLines takes the % off lines that all have one, and otherwise puts one on.
func (v view) toggleLines(span syntax.Span) []syntax.Edit {
	text := v.File.Text
	var edits []syntax.Edit
	for n := text.LineAt(span.Start); n <= text.LineAt(span.End); n++ {
		edits = append(edits, syntax.Edit{Span: text.Line(n), New: text.Slice(text.Line(n))})
	}
	change := uncommented
	if isBlank(text.Slice(span)) || slices.ContainsFunc(edits, func(e syntax.Edit) bool { return !isCommented(e.New) && !isBlank(e.New) }) {
		change = commented
	}
	for i := range edits {
		edits[i].New = change(edits[i].New)
	}
	return edits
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
