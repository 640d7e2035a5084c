package bibedit

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/names"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/syntax/markdown"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

func hover(_ context.Context, r ide.Request) (*ide.Hover, error) {
	c := cursorOf(r)
	span, doc := c.explain()
	if doc == (ide.Doc{}) {
		return nil, nil
	}
	return &ide.Hover{Span: c.inFile(span), Doc: doc}, nil
}

// explain describes the string, type, field or name under the cursor, and returns its span in the item.
func (c *cursor) explain() (syntax.Span, ide.Doc) {
	if name, ok := c.stringName(); ok {
		return name, c.explainString(c.item.Slice(name))
	}
	switch {
	case c.onType() && c.item.Type.Len() > 0:
		return syntax.Span{End: c.item.Type.End}, c.explainType()
	case c.onFieldName():
		return c.field.Name, c.explainField()
	case c.part != nil && c.kindOf(c.item, c.field) == schema.Names:
		content := c.part.Content()
		reader := names.Reader{Dialect: c.tree.Dialect(), Engine: c.project.Engine.Engine}
		if name, ok := names.At(c.item.Slice(content), c.at-content.Start, reader); ok {
			return name.Span.Shift(content.Start), describeName(name)
		}
	}
	return syntax.Span{}, ide.Doc{}
}

func (c *cursor) explainType() ide.Doc {
	name := scan.Lower(c.item.Slice(c.item.Type))
	for _, command := range commands {
		if command.name == name {
			return heading("@" + name).Prose(command.doc)
		}
	}
	known := c.schema()
	if typ := known.Type(name); typ != nil {
		return heading("@" + name).Add(describeType(known, typ))
	}
	return heading("@" + name).Text("Not an entry type of " + known.Name + ".")
}

func heading(name string) ide.Doc {
	return ide.Doc{Markdown: "**" + markdown.Escape(name) + "**", Plain: name}
}

func describeType(known *schema.Schema, typ *schema.Type) ide.Doc {
	doc := ide.Doc{}.Text(typ.Doc)
	if len(typ.Required) == 0 {
		doc = doc.Text("No field is required in " + known.Name + ".")
	} else {
		doc = doc.Text("Required in " + known.Name + ": " + listRequirements(typ.Required) + ".")
	}
	if len(typ.Optional) > 0 {
		doc = doc.Text("Optional: " + strings.Join(typ.Optional, ", ") + ".")
	}
	return doc
}

func describeField(known *schema.Schema, name string) ide.Doc {
	for _, field := range []*schema.Field{known.Field(name), schema.Describe(name)} {
		if field != nil && field.Doc != "" {
			return ide.Doc{}.Text(field.Doc)
		}
	}
	return ide.Doc{}
}

func (c *cursor) explainField() ide.Doc {
	known := c.schema()
	name := scan.Lower(c.item.Slice(c.field.Name))
	doc := heading(name).Add(describeField(known, name))
	if canonical := known.Canonical(name); canonical != name {
		doc = doc.Text("Another name for " + canonical + ".")
	}
	doc = doc.Text(c.fieldRole(known, known.Canonical(name)))
	doc = doc.Add(c.explainUnprinted(name))
	if isComposed(c.field) {
		doc = doc.Add(describeValue(c.db().Expand(c.ref(), c.field)))
	}
	return doc
}

// fieldRole says what a field means to the entry's type.
func (c *cursor) fieldRole(known *schema.Schema, field string) string {
	typ := known.Type(c.item.Slice(c.item.Type))
	switch {
	case known.Field(field) == nil:
		return "Not a field of " + known.Name + "."
	case typ == nil:
		return ""
	}
	for _, requirement := range typ.Required {
		switch {
		case !slices.Contains(requirement, field):
		case len(requirement) == 1:
			return fmt.Sprintf("Required for @%s in %s.", typ.Name, known.Name)
		default:
			return fmt.Sprintf("For @%s in %s, %s is required.", typ.Name, known.Name, requirement)
		}
	}
	if slices.Contains(typ.Optional, field) {
		return fmt.Sprintf("Optional for @%s in %s.", typ.Name, known.Name)
	}
	return ""
}

func (c *cursor) explainString(name string) ide.Doc {
	def, ok := c.stringInForce(name)
	if !ok {
		if later := c.db().Definitions(name); len(later) > 0 {
			return heading(name).Text("Empty here: it is defined only later, at " + later[0].Location().FileLine() + ".")
		}
		return ide.Doc{}
	}
	doc := heading(name).Add(describeValue(def.Value, def.TooLong))
	switch {
	case def.Field != nil:
		return doc.Text("Defined at " + def.Location().FileLine() + ".")
	case c.project.Style != nil:
		return doc.Text("Defined by the style " + c.project.Style.Name + ".")
	case c.project.Dialect == bib.Biblatex:
		return doc.Text("Defined by biber.")
	}
	return doc.Text("Defined by the style, which may abbreviate or translate it.")
}

// maxShownValue is how many bytes of an expanded value a hover shows.
const maxShownValue = 2000

// describeValue shows an expanded value, and also how it prints if that differs.
func describeValue(value string, tooLong bool) (doc ide.Doc) {
	value = cutAt(value, maxShownValue)
	if isBlank(value) {
		doc = doc.Text("The text is empty.")
	} else {
		doc = doc.Code("latex", value)
	}
	if plain := render.Plain(value); plain != strings.TrimSpace(value) {
		doc = doc.Text(plain)
	}
	if tooLong {
		doc = doc.Text("The strings expand to more than bibls keeps, so this is not all.")
	}
	return doc
}

func describeName(name names.Name) ide.Doc {
	var rich, plain []string
	for _, row := range name.Rows() {
		rich = append(rich, "- "+row.Label+": "+markdown.Code(row.Text))
		plain = append(plain, row.Label+": "+row.Text)
	}
	return heading(render.Plain(name.Text)).Add(ide.Doc{Markdown: strings.Join(rich, "\n"), Plain: strings.Join(plain, "\n")})
}
