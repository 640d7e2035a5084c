package bibedit

import (
	"fmt"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/bstprobe"
	"bibls/internal/syntax/markdown"
	"bibls/internal/syntax/scan"
)

// explainUnprinted says that the project's style never prints a field for the
// entry's type, and what to change. It is empty if the style may print it.
func (c *cursor) explainUnprinted(field string) ide.Doc {
	entryType := scan.Lower(c.item.Slice(c.item.Type))
	u := bstprobe.FindUnprinted(c.project.Style, entryType, field)
	if u == nil {
		return ide.Doc{}
	}
	prose := fmt.Sprintf("%s never prints this field for @%s", markdown.Escape(c.project.Style.Name), markdown.Escape(entryType))
	if u.Elsewhere {
		prose += ", unless in a label or in place of an absent field"
	}
	prose += ". To print it, "
	if !u.Declared {
		prose += "add it to `ENTRY` and "
	}
	prose += fmt.Sprintf("change the function %s (%s).", markdown.Code(u.Function), markdown.Escape(u.At.FileLine()))
	if u.Formatter != "" {
		prose += " The style has " + markdown.Code(u.Formatter) + " for it."
	}
	return ide.Doc{}.Prose(prose)
}
