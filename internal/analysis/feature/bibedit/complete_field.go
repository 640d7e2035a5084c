package bibedit

import (
	"slices"
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/schema"
	"bibls/syntax"
)

// completeField offers the fields that an entry lacks: the required ones, the
// optional ones of its type, and then the others that the schema knows.
func (c *cursor) completeField(word syntax.Span) ide.Completions {
	known := c.schema()
	layout := c.layout()
	hasValue := strings.HasPrefix(strings.TrimLeft(c.item.Text[word.End:], " \t"), "=")
	taken := map[string]bool{} // by canonical name: the entry's other fields, and those offered so far
	for _, field := range c.item.Fields {
		if field.Name != word {
			taken[known.Canonical(c.item.Slice(field.Name))] = true
		}
	}
	var list ide.Completions
	offer := func(name, detail string) {
		if taken[known.Canonical(name)] || taken[name] {
			return
		}
		taken[name] = true
		item := ide.Completion{
			Label: name, Kind: ide.KindField, Detail: detail, Doc: describeField(known, name),
			Replace: c.inFile(word), Text: upperIf(layout.upperFields, name),
		}
		if !hasValue {
			opener, closer := layout.delimiters(name)
			item.Text += layout.equals(name)
			item.Snippet = ide.EscapeSnippet(item.Text+opener) + "$1" + ide.EscapeSnippet(closer) + c.commaAfter(word.End) + "$0"
		}
		list.Items = append(list.Items, item)
	}
	if typ := known.Type(c.item.Slice(c.item.Type)); typ != nil {
		supplied, _ := c.db().Fields(c.ref(), nil)
		has := func(name string) bool {
			field, ok := supplied[name]
			return taken[name] || ok && field.Entry != c.ref()
		}
		for _, requirement := range typ.Missing(has) {
			for _, name := range requirement {
				offer(name, requiredAs(requirement))
			}
		}
		for _, name := range slices.Concat(typ.Optional, slices.Concat(typ.Required...)) {
			offer(name, "optional")
		}
	}
	for _, field := range known.Fields() {
		if field.AliasOf == "" {
			offer(field.Name, "")
		}
	}
	if c.project.Style == nil {
		for _, name := range widespreadFields {
			offer(name, "not standard")
		}
	}
	return list
}

// widespreadFields are not in the standard styles, but worth having while the style is unknown.
var widespreadFields = []string{"doi", "url", "isbn", "issn", "eprint", "abstract", "keywords"}

func requiredAs(requirement schema.Requirement) string {
	if len(requirement) == 1 {
		return "required"
	}
	return "required: " + requirement.String()
}
