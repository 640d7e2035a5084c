package bibedit

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/citekey"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
	"bibls/syntax/bst"
)

// stringInForce returns the definition that the name under the cursor makes or refers to.
func (c *cursor) stringInForce(name string) (database.String, bool) {
	if c.onFieldName() {
		for _, def := range c.db().Definitions(name) {
			if def.Field == c.field {
				return def, true
			}
		}
	}
	return c.db().String(name, c.ref())
}

// stringDefinition leads to the @string in force, to the style's MACRO, or else to a @string that comes too late.
func (c *cursor) stringDefinition(name string) []source.Location {
	def, ok := c.stringInForce(name)
	switch style := c.project.Style; {
	case def.Field != nil:
		return []source.Location{def.Location()}
	case ok && style != nil && style.File.OnDisk():
		tree := style.File.Bst()
		for i, item := range tree.All() {
			if item.Kind == bst.Macro && item.Name() != nil && scan.EqualFold(item.Name().Text, name) {
				return []source.Location{{File: style.File, Span: item.Name().Span.Shift(tree.Start(i))}}
			}
		}
	case !ok:
		if later := c.db().Definitions(name); len(later) > 0 {
			return []source.Location{later[0].Location()}
		}
	}
	return nil
}

// stringOccurrences returns the definitions and uses of a name in one file.
func stringOccurrences(file *source.File, tree *bib.File, name string) []ide.Occurrence {
	var found []ide.Occurrence
	add := func(span syntax.Span, role ide.Role) {
		found = append(found, ide.Occurrence{Location: source.Location{File: file, Span: span}, Role: role})
	}
	for i, item := range tree.All() {
		for _, field := range item.Fields {
			if item.Kind == bib.String && scan.EqualFold(item.Slice(field.Name), name) {
				add(field.Name.Shift(tree.Start(i)), ide.Declaration)
			}
			for _, part := range field.Value {
				if part.Kind == bib.Macro && scan.EqualFold(item.Slice(part.Span), name) {
					add(part.Span.Shift(tree.Start(i)), ide.Use)
				}
			}
		}
	}
	return found
}

// stringEverywhere returns the occurrences of a name in the file's projects, and
// in those that share a file with an occurrence; and all these projects.
func (v view) stringEverywhere(name string) (found []ide.Occurrence, projects []*workspace.Project) {
	projects = v.Snapshot.Projects(v.File)
	searched := map[*source.File]bool{}
	for i := 0; i < len(projects); i++ { // the list grows meanwhile
		project := projects[i]
		for _, file := range project.Databases {
			if searched[file] {
				continue
			}
			searched[file] = true
			if inFile := stringOccurrences(file, file.Bib(project.Dialect), name); len(inFile) > 0 {
				found = append(found, inFile...)
				projects = citekey.WithProjectsOf(v.Snapshot, projects, file)
			}
		}
	}
	return found, projects
}

func (c *cursor) canRenameString(name string) error {
	def, ok := c.stringInForce(name)
	switch definitions := c.db().Definitions(name); {
	case ok && def.Field == nil:
		return fmt.Errorf("`%s` is defined by the style, not by a @string, so it cannot be renamed here", name)
	case len(definitions) == 0:
		return fmt.Errorf("no @string defines `%s`", name)
	default:
		return definitions[0].Ref.File().CheckChangeable()
	}
}

func (c *cursor) renameString(name, newName string) ([]source.Change, error) {
	if err := c.canRenameString(name); err != nil {
		return nil, err
	}
	if newName == "" || scan.Identifier(newName, 0) < len(newName) || strings.ContainsFunc(newName, unicode.IsSpace) {
		const rule = `a name starts with no digit, and holds no space and none of " # % ' ( ) , = { }`
		return nil, fmt.Errorf("`%s` cannot name a string: %s", newName, rule)
	}
	found, projects := c.stringEverywhere(name)
	if !scan.EqualFold(name, newName) {
		if err := checkStringIsFree(projects, newName); err != nil {
			return nil, err
		}
	}
	var changes source.Changes
	for _, occurrence := range found {
		if !meansStyleMacro(projects, occurrence, name) {
			changes.Replace(occurrence.Location, newName)
		}
	}
	return changes.Checked()
}

func checkStringIsFree(projects []*workspace.Project, name string) error {
	for _, project := range projects {
		db := project.Database()
		if others := db.Definitions(name); len(others) > 0 {
			return fmt.Errorf("the name `%s` is taken by the @string at %s", name, others[0].Location().FileLine())
		}
		for macro := range db.Macros() {
			if scan.EqualFold(macro, name) {
				return fmt.Errorf("the name `%s` is taken: the style defines it", name)
			}
		}
	}
	return nil
}

// meansStyleMacro reports whether a use stands where no @string has replaced the style's macro of that name.
func meansStyleMacro(projects []*workspace.Project, use ide.Occurrence, name string) bool {
	project, ref := itemOf(projects, use.Location)
	def, ok := project.Database().String(name, ref)
	return use.Role == ide.Use && ok && def.Field == nil
}

// itemOf returns the item at a place, in the first of the projects that has its file. One must.
func itemOf(projects []*workspace.Project, at source.Location) (*workspace.Project, database.Ref) {
	project := projects[slices.IndexFunc(projects, func(p *workspace.Project) bool { return slices.Contains(p.Databases, at.File) })]
	return project, project.Database().Ref(at.File.Path, at.File.Bib(project.Dialect).IndexAt(at.Span.Start))
}
