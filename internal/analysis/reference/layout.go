package reference

import (
	"strings"
	"unicode/utf8"

	"bibls/internal/analysis/ide"
	"bibls/internal/syntax/markdown"
)

// Lead returns the usage and the summary.
func (a Article) Lead() ide.Doc {
	var doc ide.Doc
	if a.Usage != "" {
		doc = doc.Code("bst", a.Usage)
	}
	return doc.Prose(a.Summary)
}

// Body returns all that follows the lead.
func (a Article) Body() ide.Doc {
	doc := ide.Doc{}.Prose(a.Details)
	if len(a.Traps) > 0 {
		doc = doc.Prose("Traps:").Prose("- " + strings.Join(a.Traps, "\n- "))
	}
	for _, listing := range a.Listings {
		doc = doc.Prose(listing.Caption).Code(listing.Language, listing.Text)
	}
	return doc
}

// Text lays out the article, without its name and kind, for a terminal of the given width.
func (a Article) Text(width int) string {
	var blocks []string
	if a.Usage != "" {
		blocks = append(blocks, indent(a.Usage))
	}
	blocks = append(blocks, proseText(a.Summary, width))
	if a.Details != "" {
		blocks = append(blocks, proseText(a.Details, width))
	}
	if len(a.Traps) > 0 {
		blocks = append(blocks, "Traps:\n"+proseText("- "+strings.Join(a.Traps, "\n- "), width))
	}
	for _, listing := range a.Listings {
		blocks = append(blocks, listing.Caption+"\n"+indent(listing.Text))
	}
	return strings.Join(blocks, "\n\n") + "\n"
}

func indent(code string) string { return "    " + strings.ReplaceAll(code, "\n", "\n    ") }

// proseText fills the paragraphs and list items of Markdown, and keeps the lines
// of its code blocks and tables.
func proseText(prose string, width int) string {
	var lines, words []string
	flush := func() {
		if words != nil {
			lines = append(lines, fill(markdown.Strip(strings.Join(words, " ")), width))
			words = nil
		}
	}
	inCode := false
	for line := range strings.SplitSeq(prose, "\n") {
		switch {
		case strings.HasPrefix(line, "```"):
			flush()
			inCode = !inCode
		case inCode:
			lines = append(lines, indent(line))
		case line == "" || line[0] == '|':
			flush()
			lines = append(lines, line)
		case strings.HasPrefix(line, "- "):
			flush()
			fallthrough
		default:
			words = append(words, strings.Fields(line)...)
		}
	}
	flush()
	return strings.Join(lines, "\n")
}

// fill breaks a paragraph or a list item into lines.
func fill(paragraph string, width int) string {
	hang := "" // the indentation of the lines after the first
	if strings.HasPrefix(paragraph, "- ") {
		hang = "  "
	}
	var out strings.Builder
	column := 0
	for word := range strings.FieldsSeq(paragraph) {
		size := utf8.RuneCountInString(word)
		switch {
		case column == 0:
		case column+1+size > width:
			out.WriteString("\n" + hang)
			column = len(hang)
		default:
			out.WriteByte(' ')
			column++
		}
		out.WriteString(word)
		column += size
	}
	return out.String()
}
