package preview

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm"
	"bibls/syntax/bib"
)

// bibtexTypes gives the nearest standard type for each of biblatex's own.
// Those that are absent here and not standard become misc.
var bibtexTypes = map[string]string{
	"mvbook": "book", "collection": "book", "mvcollection": "book", "reference": "book", "mvreference": "book",
	"bookinbook": "incollection", "suppbook": "incollection", "inbook": "incollection",
	"suppcollection": "incollection", "inreference": "incollection", "suppperiodical": "article",
	"review": "article", "mvproceedings": "proceedings", "report": "techreport", "thesis": "phdthesis",
}

// biblatexFields gives the fields that can supply a standard one, besides itself.
var biblatexFields = map[string][]string{
	"journal": {"journaltitle"}, "address": {"location"}, "school": {"institution"},
	"year": {"date"}, "month": {"date"}, "booktitle": {"maintitle"},
}

// maxInheritance bounds the chain of crossref and xdata, which may be a cycle.
const maxInheritance = 8

// translate gives biblatex entries the types and fields that a .bst style
// knows, and what biber would have them inherit.
func translate(db *database.Database, citations []string) vm.Database {
	var translated vm.Database
	for _, ref := range db.Preambles() {
		if item := ref.Item(); len(item.Fields) > 0 {
			translated.Preamble += db.Value(ref, &item.Fields[0])
		}
	}
	seen := map[string]bool{}
	add := func(ref database.Ref) {
		kind, folded := typeOf(ref), scan.Lower(ref.Key())
		if kind != "xdata" && kind != "set" && !seen[folded] {
			translated.Entries, seen[folded] = append(translated.Entries, translateEntry(db, ref)), true
		}
	}
	if slices.Contains(citations, "*") {
		for ref := range db.Entries() {
			add(ref)
		}
	}
	for _, key := range citations {
		if ref, ok := db.Entry(key); ok {
			add(ref)
		}
	}
	return translated
}

func typeOf(ref database.Ref) string { return scan.Lower(ref.Item().Slice(ref.Item().Type)) }

func translateEntry(db *database.Database, ref database.Ref) vm.Entry {
	entry := vm.Entry{Key: ref.Key(), Type: cmp.Or(bibtexTypes[typeOf(ref)], typeOf(ref))}
	if schema.Standard().Type(entry.Type) == nil {
		entry.Type = "misc"
	}
	names := []string{"doi", "url"}
	for _, field := range schema.Standard().Fields() {
		names = append(names, field.Name)
	}
	for _, field := range ref.Item().Fields {
		names = append(names, scan.Lower(ref.Item().Slice(field.Name)))
	}
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		holder, field := supplier(db, ref, name)
		if field == nil || name == "crossref" {
			continue
		}
		value := translateValue(name, holder.Item().Slice(field.Name), db.Value(holder, field))
		entry.Fields = append(entry.Fields, vm.Field{Name: name, Value: value})
	}
	return entry
}

// reportKinds spells out the keys that biblatex takes in the type field.
var reportKinds = map[string]string{
	"phdthesis": "PhD thesis", "mathesis": "Master's thesis", "candthesis": "Candidate thesis",
	"techreport": "Technical report", "resreport": "Research report",
}

func translateValue(name, from, value string) string {
	month := 0
	switch {
	case name == "type":
		return cmp.Or(reportKinds[value], value)
	case strings.EqualFold(from, "date") && name != "date":
		first, _, _ := strings.Cut(value, "/")
		year, number, ok := values.SplitDate(first)
		if name == "year" && ok {
			return year
		} else if name == "year" {
			return value
		}
		month, value = number, ""
	case schema.Biblatex().Field(from) != nil && schema.Biblatex().Field(from).Kind == schema.List:
		return strings.ReplaceAll(value, " and ", "; ")
	case name == "month":
		month = values.MonthNumber(value)
	}
	if month > 0 {
		return time.Month(month).String()
	}
	return value
}

// supplier returns the field that stands for a standard one, and the entry that holds it.
func supplier(db *database.Database, ref database.Ref, name string) (database.Ref, *bib.Field) {
	for _, candidate := range append([]string{name}, biblatexFields[name]...) {
		budget := maxInheritance
		if holder, field := inherited(db, ref, candidate, &budget); field != nil {
			return holder, field
		}
	}
	return ref, nil
}

// inherited looks for a field in an entry, its xdata and its parent. The budget
// counts the entries that may still be visited.
func inherited(db *database.Database, ref database.Ref, name string, budget *int) (database.Ref, *bib.Field) {
	if field := ref.Item().Field(name); field != nil || *budget == 0 {
		return ref, field
	}
	*budget--
	if keys, ok := db.Field(ref, "xdata"); ok {
		for key := range strings.SplitSeq(keys, ",") {
			if data, ok := db.Entry(strings.TrimSpace(key)); ok {
				if holder, field := inherited(db, data, name, budget); field != nil {
					return holder, field
				}
			}
		}
	}
	if parent, ok := db.Parent(ref); ok {
		for _, source := range schema.Biblatex().Sources(typeOf(parent), typeOf(ref), schema.Biblatex().Canonical(name)) {
			if holder, field := inherited(db, parent, source, budget); field != nil {
				return holder, field
			}
		}
	}
	return ref, nil
}
