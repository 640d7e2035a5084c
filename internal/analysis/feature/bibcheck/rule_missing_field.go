package bibcheck

import (
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/values"
	"bibls/syntax"
	"bibls/syntax/bib"
)

var missingField = &diag.Rule{
	Code:     "missing-field",
	Severity: diag.Warning,
	Summary:  "A required field is absent or empty, after inheritance.",
	Doc: "Under a known style, a field is required if the style warns about this entry and the field would silence it. " +
		"Otherwise the table of the standard styles or of biblatex decides. " +
		"The fix takes what it can from fields of the other dialect, such as `year` from `date`, and writes `???` for the rest.",
	Example: "@article{moss, author = {Odo Velra}, title = {Moss}, year = 2031}\n",
}

func (j *judge) checkAgainstTable() {
	has := func(name string) bool {
		for i := range j.fields {
			if f := &j.fields[i]; !f.overruled && f.meant == name && !j.valueOf(&j.entry, f.Field).isEmpty() {
				return true
			}
		}
		return false
	}
	t := j.table.Type(j.typeName())
	missing := t.Missing(has)
	if len(missing) > 0 && (j.field("crossref") != nil || j.field("xdata") != nil) {
		h := &heir{judge: j, visiting: map[*bib.Item]bool{}}
		supplied := h.supplied(&j.entry)
		if missing = t.Missing(func(name string) bool { return supplied[name] }); h.unsure {
			return
		}
	}
	verb := " require"
	if j.biblatex() {
		verb = " requires"
	}
	j.reportMissing(missing, j.table.Name+verb)
}

func (j *judge) reportMissing(missing []schema.Requirement, demander string) {
	if len(missing) == 0 {
		return
	}
	phrases := make([]string, len(missing))
	for i, requirement := range missing {
		phrases[i] = quoteFields(requirement).String()
		if len(requirement) > 1 && len(missing) > 1 {
			phrases[i] = "either " + phrases[i]
		}
	}
	list := phrases[len(phrases)-1]
	if len(phrases) > 1 {
		list = strings.Join(phrases[:len(phrases)-1], ", ") + " and " + list
	}
	span := syntax.Span{Start: 0, End: j.item.Key.End}
	if strings.ContainsAny(j.item.Slice(span), "\r\n") {
		span = head(j.item)
	}
	j.report(missingField, span, "this `@%s` lacks %s, which %s", j.typeName(), list, demander).
		fixes = func(x *fixer) []diag.Fix { return x.supply(missing) }
}

// placeholder is the value of a field that the writer has yet to fill in.
const placeholder = "{???}"

// equivalents are the fields, mostly of the other dialect, that can be renamed to a required one.
var equivalents = map[string][]string{
	"journal": {"journaltitle"}, "address": {"location"}, "school": {"institution"}, "institution": {"school"},
}

// supply returns the fix that gives an entry the fields it lacks.
func (x *fixer) supply(missing []schema.Requirement) []diag.Fix {
	var (
		edits              []syntax.Edit
		added              [][2]string
		converted, blanked []string
	)
	for _, requirement := range missing {
		if edit, from, ok := x.convert(requirement); ok {
			edits, converted = append(edits, edit), append(converted, from)
			continue
		}
		name := requirement[0]
		if x.db.Dialect == bib.Biblatex && name == "date" {
			name = "year" // a date must be a real one
		}
		if i := slices.IndexFunc(requirement, func(name string) bool { return x.item.Field(name) != nil }); i >= 0 && requirement[i] != "date" {
			name = requirement[i]
			edits = append(edits, replace(x.item.Field(name).ValueSpan(), placeholder))
		} else {
			added = append(added, [2]string{name, placeholder})
		}
		blanked = append(blanked, name)
	}
	if len(added) > 0 {
		edits = append(edits, appendFields(x.ref, added))
	}
	title := "Convert " + strings.Join(converted, " and ")
	switch {
	case len(converted) == 0:
		title = "Insert " + strings.Join(blanked, ", ")
	case len(blanked) > 0:
		title += ", and insert " + strings.Join(blanked, ", ")
	}
	return []diag.Fix{x.fix(title, len(blanked) == 0, edits...)}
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
	fields := [][2]string{{"year", "{" + year + "}"}}
	if month > 0 && x.item.Field("month") == nil && x.isDefined(values.MonthMacro(month)) {
		fields = append(fields, [2]string{"month", values.MonthMacro(month)})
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
