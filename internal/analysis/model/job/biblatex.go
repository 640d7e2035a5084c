package job

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/values"
	"bibls/internal/vm"
	"bibls/syntax/bib"
)

// translate gives the cited biblatex entries the types and fields that a .bst
// style knows. It also returns the citations, with each alias replaced by its key.
func translate(db *database.Database, citations []string) (vm.Database, []string) {
	translated := vm.Database{Preamble: strings.Join(db.PreambleValues(), "")}
	seen := map[string]bool{}
	add := func(ref database.Ref) {
		if kind := ref.Type(); kind != "xdata" && kind != "set" && !seen[ref.Key()] {
			seen[ref.Key()] = true
			translated.Entries = append(translated.Entries, translateEntry(db, ref))
		}
	}
	if slices.Contains(citations, "*") {
		for ref := range db.Entries() {
			add(ref)
		}
	}
	keys := slices.Clone(citations)
	for i, key := range citations {
		if ref, ok := db.Resolve(key); ok {
			keys[i] = ref.Key()
			add(ref)
		}
	}
	return translated, keys
}

func translateEntry(db *database.Database, ref database.Ref) vm.Entry {
	entry := vm.Entry{Key: ref.Key(), Type: translateType(ref.Type())}
	fields := styleFields(db, ref)
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		value := translateValue(name, fields[name].Name(), db.Text(fields[name]))
		entry.Fields = append(entry.Fields, vm.Field{Name: name, Value: value})
	}
	return entry
}

func translateType(name string) string {
	switch {
	case name == "inbook": // it has a title of its own in biblatex, but not in BibTeX
		return "incollection"
	case schema.Standard().Type(name) != nil:
		return name
	}
	return cmp.Or(schema.NearestStandardType(name), "misc")
}

// substitutes names the biblatex field that stands in for a standard one which is absent.
var substitutes = map[string]string{"year": "date", "month": "date", "booktitle": "maintitle"}

// styleFields returns the fields of a biblatex entry under the names that a style may ask for.
func styleFields(db *database.Database, ref database.Ref) map[string]database.FieldRef {
	fields, _ := db.Fields(ref, nil)
	delete(fields, "crossref") // or the interpreter would inherit a second time
	supply := func(name, from string) {
		_, present := fields[name]
		if field, ok := fields[from]; ok && !present {
			fields[name] = field
		}
	}
	for _, field := range schema.Biblatex().Fields() {
		if field.AliasOf != "" {
			supply(field.Name, field.AliasOf)
		}
	}
	for name, from := range substitutes {
		supply(name, from)
	}
	return fields
}

// Field returns the field that a style reads under a name in an entry. Under
// BibTeX it must be the entry's own, since the interpreter says which entry it read.
func (j *Job) Field(entry database.Ref, name string) (database.FieldRef, bool) {
	if j.Database.Dialect == bib.Biblatex {
		field, ok := styleFields(j.Database, entry)[name]
		return field, ok
	}
	field := entry.Item().Field(name)
	return database.FieldRef{Entry: entry, Field: field}, field != nil
}

// reportKinds spells out the keys that biblatex takes in the type field.
var reportKinds = map[string]string{
	"phdthesis": "PhD thesis", "mathesis": "Master's thesis", "candthesis": "Candidate thesis",
	"techreport": "Technical report", "resreport": "Research report",
}

// translateValue turns the value of the biblatex field from into that of the standard field name.
func translateValue(name, from, value string) string {
	switch field := schema.Biblatex().Field(from); {
	case name == "type":
		return cmp.Or(reportKinds[value], value)
	case from == "date" && name != "date":
		start, _, _ := strings.Cut(value, "/")
		year, month, ok := values.SplitDate(start)
		if name == "month" {
			return monthName(month)
		}
		if ok {
			return year
		}
	case name == "month":
		return cmp.Or(monthName(values.MonthNumber(value)), value)
	case field != nil && field.Kind == schema.List:
		return strings.ReplaceAll(value, " and ", "; ")
	}
	return value
}

// monthName returns "" for the number 0.
func monthName(number int) string {
	if number <= 0 {
		return ""
	}
	return time.Month(number).String()
}
