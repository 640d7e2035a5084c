package bibedit

import (
	"fmt"
	"strconv"
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/match"
	"bibls/internal/syntax/display"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A partRef names a part of a value in the file.
type partRef struct {
	index int         // of its item
	span  syntax.Span // in the file
}

// extractActions offers to replace a text by a string throughout the file. Other
// files are left alone: another document may read them without this one.
func (c *cursor) extractActions() []ide.Refactoring {
	if c.part == nil || c.item.Kind != bib.Entry || !mayExtract(c.item, c.field, *c.part) {
		return nil
	}
	text := c.item.Slice(c.part.Content())
	if match.Fold(text) == "" || scan.Digits(text, 0) == len(text) || len(c.mentionsIn(c.index, c.item, c.field, *c.part)) > 0 {
		return nil
	}
	parts := c.partsWithText(text)
	if existing := c.useOfExisting(text, parts); existing != nil {
		return existing
	}
	if len(parts) < 2 && c.Span.Len() == 0 { // a text that stands once is offered only if it is selected
		return nil
	}
	name := c.newStringName(text)
	lineEnd := c.File.LineEnd()
	definition := fmt.Sprintf("@%s{%s = %s}", upperIf(c.layout().upperTypes, "string"), name, c.item.Slice(c.part.Span))
	at, afterString := c.placeForString(parts[0].index)
	if afterString {
		definition = lineEnd + definition
	} else {
		definition += lineEnd + lineEnd
	}
	edits := []syntax.Edit{{Span: syntax.Span{Start: at, End: at}, New: definition}}
	for _, part := range parts {
		edits = append(edits, syntax.Edit{Span: part.span, New: name})
	}
	return c.offer(fmt.Sprintf("Extract into @string %s (%s)", name, display.Count(len(parts), "place")), ide.Extract, edits)
}

func mayExtract(item *bib.Item, field *bib.Field, part bib.Part) bool {
	return item.Err == nil && isDelimited(part) && !isKeyField(item, field, bib.Biblatex)
}

// partsWithText returns the parts of the file's entries that BibTeX reads as the same text.
func (v view) partsWithText(text string) []partRef {
	var parts []partRef
	for i, item := range v.tree.All() {
		for n := range item.Fields {
			field := &item.Fields[n]
			for _, part := range field.Value {
				if scan.EqualSpaced(item.Slice(part.Content()), text) && item.Kind == bib.Entry && mayExtract(item, field, part) {
					parts = append(parts, partRef{i, part.Span.Shift(v.tree.Start(i))})
				}
			}
		}
	}
	return parts
}

// useOfExisting offers a string that has the text already, for the parts at which it is in force.
func (c *cursor) useOfExisting(text string, parts []partRef) []ide.Refactoring {
	for def := range c.db().Strings() {
		if !scan.EqualSpaced(def.Value, text) || !c.meansEverywhere(def.Name, text, c.index) {
			continue
		}
		var edits []syntax.Edit
		for _, part := range parts {
			if c.meansEverywhere(def.Name, text, part.index) {
				edits = append(edits, syntax.Edit{Span: part.span, New: def.Name})
			}
		}
		return c.offer(fmt.Sprintf("Use the string %s (%s)", def.Name, display.Count(len(edits), "place")), ide.Extract, edits)
	}
	return nil
}

// meansEverywhere reports whether a name stands for a text at an item, in each project of the file.
func (v view) meansEverywhere(name, text string, index int) bool {
	offset := v.tree.Start(index)
	for _, project := range v.Snapshot.Projects(v.File) {
		db := project.Database()
		def, _ := db.String(name, db.Ref(v.File.Path, v.File.Bib(project.Dialect).IndexAt(offset)))
		if !scan.EqualSpaced(def.Value, text) {
			return false
		}
	}
	return true
}

// newStringName makes a name from the initials of a text, or from its one word.
func (v view) newStringName(text string) string {
	const maxInitials = 6
	words := majorWords(text)
	if len(words) == 0 {
		words = strings.Fields(match.Fold(text))
	}
	stem := words[0]
	if len(words) > 1 {
		stem = initialsOf(words, maxInitials)
	}
	if scan.IsDigit(stem[0]) { // a name cannot start with a digit
		stem = "s" + stem
	}
	name := stem
	for n := 2; !v.isUnusedName(name); n++ {
		name = stem + strconv.Itoa(n)
	}
	return name
}

func (v view) isUnusedName(name string) bool {
	if checkStringIsFree(v.Snapshot.Projects(v.File), name) != nil {
		return false
	}
	uses, _ := v.stringEverywhere(name)
	return len(uses) == 0
}

// placeForString returns where to define a string for an item: after the last
// @string before it, or else above the first entry and the comments on that.
func (v view) placeForString(user int) (offset int, afterString bool) {
	firstEntry := user
	for i := user - 1; i >= 0; i-- {
		switch item := v.tree.Item(i); {
		case item.Kind == bib.String && item.Err == nil:
			return v.endOfItemLine(i), true
		case item.Kind == bib.Entry && item.Body.Start > 0:
			firstEntry = i
		}
	}
	text := v.File.Text
	offset = v.tree.Start(firstEntry)
	if firstEntry == 0 || v.tree.Item(firstEntry-1).Kind != bib.FreeText {
		return offset, false
	}
	for line := text.LineAt(offset) - 1; line >= 0 && text.Line(line).Start >= v.tree.Start(firstEntry-1); line-- {
		if !scan.IsCommentLine(v.lineText(line)) {
			break
		}
		offset = text.Line(line).Start
	}
	return offset, false
}

// endOfItemLine returns the end of an item, and of any free text on its last line.
func (v view) endOfItemLine(index int) int {
	end := v.tree.Start(index + 1)
	if index+1 < v.tree.Len() && v.tree.Item(index+1).Kind == bib.FreeText {
		end += scan.RestOfLine(v.tree.Item(index+1).Text, 0)
	}
	return end
}
