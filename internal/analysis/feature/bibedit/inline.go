package bibedit

import (
	"fmt"
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/display"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// inlineActions offers to write out a @string: in one place, or in all and then delete it.
// A style's macros are left alone, since another style gives them other texts.
func (c *cursor) inlineActions() []ide.Refactoring {
	span, ok := c.stringName()
	if !ok {
		return nil
	}
	name := c.item.Slice(span)
	def, _ := c.stringInForce(name)
	if def.Field == nil || def.TooLong || def.Ref.Item().Err != nil {
		return nil
	}
	var offers []ide.Refactoring
	if !c.onFieldName() {
		offers = c.offer("Inline "+name+" here", ide.Inline, []syntax.Edit{{Span: c.inFile(span), New: writtenOut(c.db(), def, c.ref())}})
	}
	if changes, uses := c.inlineEverywhere(def); uses > 0 {
		title := fmt.Sprintf("Inline %s everywhere (%s) and delete it", name, display.Count(uses, "place"))
		offers = append(offers, ide.Refactoring{Title: title, Kind: ide.Inline, Changes: changes})
	}
	return offers
}

// inlineEverywhere does nothing unless the string has one definition, on which all uses agree.
func (c *cursor) inlineEverywhere(def database.String) (_ []source.Change, uses int) {
	found, projects := c.stringEverywhere(def.Name)
	var changes source.Changes
	for _, occurrence := range found {
		if occurrence.Location == def.Location() {
			continue
		}
		project, ref := itemOf(projects, occurrence.Location)
		inForce, _ := project.Database().String(def.Name, ref)
		if occurrence.Role == ide.Declaration || inForce.Location() != def.Location() {
			return nil, 0
		}
		changes.Replace(occurrence.Location, writtenOut(project.Database(), inForce, ref))
		uses++
	}
	changes.Replace(source.Location{File: def.Ref.File(), Span: withItsLines(def.Ref)}, "")
	checked, err := changes.Checked()
	if err != nil || len(def.Ref.Item().Fields) > 1 {
		return nil, 0
	}
	return checked, uses
}

// writtenOut returns a string's value for use in an item. It keeps the parts as
// they are written, unless a string among them means something else there.
func writtenOut(db *database.Database, def database.String, at database.Ref) string {
	item := def.Ref.Item()
	parts := make([]string, len(def.Field.Value))
	for i, part := range def.Field.Value {
		parts[i] = item.Slice(part.Span)
		if part.Kind != bib.Macro {
			continue
		}
		then, _ := db.String(parts[i], def.Ref)
		if now, _ := db.String(parts[i], at); now.Value != then.Value {
			parts[i] = "{" + then.Value + "}"
		}
	}
	return strings.Join(parts, " # ")
}

// withItsLines returns the span of an item, with its line end if it has its lines to itself.
func withItsLines(ref database.Ref) syntax.Span {
	text := ref.File().Text
	span := ref.Locate(syntax.Span{End: len(ref.Item().Text)}).Span
	last := text.LineAt(span.End)
	lines := syntax.Span{Start: text.Line(text.LineAt(span.Start)).Start, End: text.Len()}
	if last+1 < text.LineCount() {
		lines.End = text.Line(last + 1).Start
	}
	if whole := text.Slice(lines); isBlank(whole[:span.Start-lines.Start]) && isBlank(whole[span.End-lines.Start:]) {
		return lines
	}
	return span
}
