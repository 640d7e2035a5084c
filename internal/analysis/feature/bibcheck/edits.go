package bibcheck

import (
	"strings"

	"bibls/internal/analysis/model/database"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// The edits in this file have spans relative to an item.

func replace(span syntax.Span, text string) syntax.Edit { return syntax.Edit{Span: span, New: text} }

func insert(at int, text string) syntax.Edit { return replace(syntax.Span{Start: at, End: at}, text) }

func remove(start, end int) syntax.Edit { return replace(syntax.Span{Start: start, End: end}, "") }

// removeItem deletes an item with the white space after it. If that would bring
// the next item onto a line with other text, the white space stays.
func removeItem(ref database.Ref) syntax.Edit {
	tree := ref.Tree()
	end := len(ref.Item().Text)
	if ref.Index+1 < tree.Len() && strings.Trim(lineBefore(ref), " \t") == "" {
		end += scan.Spaces(tree.Item(ref.Index+1).Text, 0)
	}
	return remove(0, end)
}

// lineBefore returns the text between the start of an item's line and the item.
func lineBefore(ref database.Ref) string {
	text := ref.Tree().Text()
	start := ref.Start()
	return text.Slice(syntax.Span{Start: text.Line(text.LineAt(start)).Start, End: start})
}

// leadingComment returns the comment lines that stand right above an item, up to its @.
// Those at the top of a file are about the file, unless they silence a rule.
func leadingComment(ref database.Ref) string {
	if ref.Index == 0 || ref.Tree().Item(ref.Index-1).Kind != bib.FreeText {
		return ""
	}
	lines := strings.SplitAfter(ref.Tree().Item(ref.Index-1).Text, ref.File().LineEnd())
	earliest := 1 // line 0 is the rest of the line on which the item before ends
	if ref.Index == 1 {
		earliest = 0
	}
	first := len(lines) - 1
	for first > earliest && scan.IsCommentLine(lines[first-1]) {
		first--
	}
	text := strings.Join(lines[first:], "")
	if first == len(lines)-1 || first == 0 && !strings.Contains(text, "bibls:") {
		return ""
	}
	return text
}

// insertBefore puts text on a line of its own above an item and its leading comment.
func insertBefore(ref database.Ref, text string) syntax.Edit {
	return insert(-len(leadingComment(ref)), text+ref.File().LineEnd())
}

// cutItem returns the text of an item with its leading comment, and the edit that removes both.
func cutItem(ref database.Ref) (string, syntax.Edit) {
	removal := removeItem(ref)
	removal.Span.Start = -len(leadingComment(ref))
	return leadingComment(ref) + ref.Item().Text, removal
}

// removeField deletes a field with the comma before it.
func removeField(item *bib.Item, f *bib.Field) syntax.Edit {
	before := strings.TrimRight(item.Text[:f.Name.Start], " \t\r\n")
	if len(item.Comments) == 0 {
		return remove(len(before)-1, f.Span().End)
	}
	// The comma before may stand ahead of a comment, so the one after goes.
	end := f.Span().End
	if next := scan.Spaces(item.Text, end); item.Text[next] == ',' {
		end = next + 1
	}
	return remove(f.Name.Start, end)
}

// A newField is a field to insert. Its value has its delimiters.
type newField struct{ name, value string }

// appendFields adds fields after an entry's last.
func appendFields(ref database.Ref, fields []newField) syntax.Edit {
	if own := ref.Item().Fields; len(own) > 0 {
		return fieldsAfter(ref, &own[len(own)-1], fields)
	}
	return insertFields(ref.Item().Key.End, ref.File().LineEnd()+"  ", 0, fields)
}

// fieldsAfter adds fields after another, laid out as that is.
func fieldsAfter(ref database.Ref, f *bib.Field, fields []newField) syntax.Edit {
	text := ref.Item().Text
	gap := " "
	column := 0
	if before := strings.TrimRight(text[:f.Name.Start], " \t"); scan.IsLineEnd(before[len(before)-1]) {
		gap = ref.File().LineEnd() + text[len(before):f.Name.Start]
	}
	if f.Equals > f.Name.End+1 {
		column = f.Equals - f.Name.Start - 1
	}
	return insertFields(f.Span().End, gap, column, fields)
}

// insertFields puts gap before each field, and pads its name to the width of column.
func insertFields(at int, gap string, column int, fields []newField) syntax.Edit {
	var text strings.Builder
	for _, f := range fields {
		text.WriteString("," + gap + f.name + strings.Repeat(" ", max(0, column-len(f.name))) + " = " + f.value)
	}
	return insert(at, text.String())
}

// parsesAsOne reports whether text is one item without a fault, white space aside.
func parsesAsOne(text string, dialect bib.Dialect) bool {
	tree := bib.Parse(syntax.NewText(strings.TrimSpace(text)), dialect)
	return tree.Len() == 1 && tree.Item(0).Err == nil
}

// sameStrings reports whether the strings of a field mean the same in two places.
func sameStrings(db *database.Database, f *bib.Field, here, there database.Ref) bool {
	item := here.Item()
	for _, part := range f.Value {
		if part.Kind != bib.Macro {
			continue
		}
		a, definedHere := db.String(item.Slice(part.Span), here)
		b, definedThere := db.String(item.Slice(part.Span), there)
		if definedHere != definedThere || a.Value != b.Value {
			return false
		}
	}
	return true
}
