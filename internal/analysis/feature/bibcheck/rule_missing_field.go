package bibcheck

import (
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/values"
	"bibls/syntax"
	"bibls/syntax/bib"
)

var missingField = &rule{
	Rule: diag.Rule{
		Code:     "missing-field",
		Severity: diag.Warning,
		Summary:  "A required field is absent or empty, after inheritance.",
		Doc: "Under a known style, a field is required if the style warns about this entry and the field would silence it. Otherwise the " +
			"table of the standard styles or of biblatex decides. The fix takes what it can from fields of the other dialect, such as " +
			"`year` from `date`, and writes `???` for the rest.",
		Example: "@article{moss, author = {Odo Velra}, title = {Moss}, year = 2031}\n",
	},
	entry:   checkAgainstTable,
	printed: checkAgainstStyle,
}

func checkAgainstTable(p *pass) {
	if p.style != nil || !p.canTellMissing() {
		return
	}
	var inherited map[string]database.FieldRef
	has := func(name string) bool {
		for i := range p.fields {
			if f := &p.fields[i]; !f.overridden && f.intended == name && !p.valueOf(p.Ref, f.Field).isEmpty() {
				return true
			}
		}
		f, ok := inherited[name]
		return ok && !p.valueOf(f.Entry, f.Field).isEmpty()
	}
	t := p.table.Type(p.typeName())
	missing := t.Missing(has)
	if len(missing) > 0 && len(p.links) > 0 { // only then is the costly inheritance needed
		all, complete := p.allFields()
		if !complete {
			return
		}
		inherited = all
		missing = t.Missing(has)
	}
	verb := " require"
	if p.biblatex() {
		verb = " requires"
	}
	reportMissing(p, missing, p.table.Name+verb)
	if len(missing) > 0 && p.mixedDialects && p.suitsOtherTable() {
		p.lastDependsOnDialect()
	}
}

func checkAgainstStyle(r *styleRun) {
	var missing []schema.Requirement
	for _, w := range r.warnings() {
		if len(w.Missing) > 0 {
			missing = append(missing, w.Missing)
		}
	}
	if len(missing) > 0 {
		reportMissing(r.pass, missing, "the style "+quote(r.style.Name)+" requires")
	}
}

func reportMissing(p *pass, missing []schema.Requirement, whoRequires string) {
	if len(missing) == 0 {
		return
	}
	span := syntax.Span{Start: 0, End: p.Item.Key.End}
	if strings.ContainsAny(p.Item.Slice(span), "\r\n") {
		span = head(p.Item)
	}
	p.report(span, "this `@%s` lacks %s", p.typeName(), describeMissing(missing, whoRequires)).
		fixes = func(x *fixer) []diag.Fix { return x.missingFieldFixes(missing) }
}

// describeMissing words what an entry lacks. A sentence that mixes "and" with "or"
// cannot be read, so several requirements with alternatives become a numbered list.
func describeMissing(missing []schema.Requirement, whoRequires string) string {
	phrases := make([]string, len(missing))
	for i, requirement := range missing {
		phrases[i] = quoteFields(requirement).String()
	}
	last := len(phrases) - 1
	if last == 0 {
		return phrases[0] + ", which " + whoRequires
	}
	if !slices.ContainsFunc(missing, func(r schema.Requirement) bool { return len(r) > 1 }) {
		return strings.Join(phrases[:last], ", ") + " and " + phrases[last] + ", which " + whoRequires
	}
	for i, phrase := range phrases {
		phrases[i] = fmt.Sprintf("(%d) %s", i+1, phrase)
	}
	return fmt.Sprintf("%d fields that %s: %s", len(phrases), whoRequires, strings.Join(phrases, "; "))
}

// placeholder is the value of a field that the writer has yet to fill in.
const placeholder = "{???}"

// equivalents are the fields, mostly of the other dialect, that can be renamed to a required one.
var equivalents = map[string][]string{
	"journal": {"journaltitle"}, "address": {"location"}, "school": {"institution"}, "institution": {"school"},
}

// missingFieldFixes returns the fix that gives an entry the fields it lacks.
func (x *fixer) missingFieldFixes(missing []schema.Requirement) []diag.Fix {
	var (
		edits               []syntax.Edit
		added               []newField
		converted, inserted []string
	)
	for _, requirement := range missing {
		if edit, from, ok := x.convert(requirement); ok {
			edits = append(edits, edit)
			converted = append(converted, from)
			continue
		}
		name := requirement[0]
		if x.db.Dialect == bib.Biblatex && name == "date" {
			name = "year" // a date must be a real one
		}
		empty := slices.IndexFunc(requirement, func(name string) bool { return x.item.Field(name) != nil })
		if empty >= 0 && requirement[empty] != "date" {
			name = requirement[empty]
			edits = append(edits, replace(x.item.Field(name).ValueSpan(), placeholder))
		} else {
			added = append(added, newField{name, placeholder})
		}
		inserted = append(inserted, name)
	}
	if len(added) > 0 {
		edits = append(edits, appendFields(x.ref, added))
	}
	title := "Convert " + strings.Join(converted, " and ")
	switch {
	case len(converted) == 0:
		title = "Insert " + strings.Join(inserted, ", ")
	case len(inserted) > 0:
		title += ", and insert " + strings.Join(inserted, ", ")
	}
	return []diag.Fix{x.fix(title, len(inserted) == 0, edits...)}
}

// convert meets a requirement with what another field of the entry says.
func (x *fixer) convert(requirement schema.Requirement) (edit syntax.Edit, what string, ok bool) {
	name := requirement[0]
	if x.db.Dialect == bib.Biblatex || x.item.Field(name) != nil {
		return edit, "", false
	}
	if date := x.item.Field("date"); name == "year" && date != nil {
		edit, ok = x.convertDate(date)
		return edit, "date to year", ok
	}
	for _, other := range equivalents[name] {
		if f := x.item.Field(other); f != nil && x.db.Value(x.ref, f) != "" {
			return replace(f.Name, name), other + " to " + name, true
		}
	}
	return edit, "", false
}

// convertDate writes a date as year and month. A date that says more stays too.
func (x *fixer) convertDate(date *bib.Field) (syntax.Edit, bool) {
	text := x.db.Value(x.ref, date)
	first, _, _ := strings.Cut(text, "/")
	year, month, ok := values.SplitDate(first)
	if !ok || text == year {
		return replace(date.Name, "year"), ok
	}
	fields := []newField{{"year", "{" + year + "}"}}
	if month > 0 && x.item.Field("month") == nil && x.isDefined(values.MonthMacro(month)) {
		fields = append(fields, newField{"month", values.MonthMacro(month)})
	}
	edit := fieldsAfter(x.ref, date, fields)
	if len(text) == len("2031-02") && len(fields) == 2 {
		edit = replace(date.Span(), strings.TrimLeft(edit.New, ","+values.Spaces))
	}
	return edit, true
}

func quoteFields(requirement schema.Requirement) schema.Requirement {
	quoted := make(schema.Requirement, len(requirement))
	for i, name := range requirement {
		quoted[i] = quote(name)
	}
	return quoted
}
