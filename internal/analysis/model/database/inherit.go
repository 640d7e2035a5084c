package database

import (
	"maps"
	"slices"
	"strings"

	"bibls/internal/analysis/model/schema"
	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

// A FieldRef is a field and the entry in which it is written.
type FieldRef struct {
	Entry Ref
	Field *bib.Field
}

// Name returns the name that the field is written with, in lower case.
func (f FieldRef) Name() string { return scan.Lower(f.Entry.Item().Slice(f.Field.Name)) }

// effectiveField returns the field of a name that the program reads: BibTeX
// takes the first and biber the last.
func (d *Database) effectiveField(item *bib.Item, name string) *bib.Field {
	if d.Dialect == bib.BibTeX {
		return item.Field(name)
	}
	return lastField(item, name)
}

func lastField(item *bib.Item, name string) *bib.Field {
	for i := len(item.Fields) - 1; i >= 0; i-- {
		if field := &item.Fields[i]; field.Name.Len() == len(name) && scan.EqualFold(item.Slice(field.Name), name) {
			return field
		}
	}
	return nil
}

// Parent returns the entry that an entry's crossref field names.
func (d *Database) Parent(child Ref) (Ref, bool) {
	links := d.Links(child, Crossref)
	if len(links) == 0 {
		return Ref{}, false
	}
	return d.Resolve(links[0].Key)
}

// Fields returns the fields that an entry has or inherits, by lower-case name.
// Complete is false if an ancestor is missing, broken or part of a cycle.
//
// BibTeX adds the fields of the parent, and not those of its parent in turn.
// Biber drops empty fields and gives the others their canonical names. Then each
// @xdata entry overwrites them, and the parent adds what is still missing, under
// the names that [schema.Schema.Sources] gives.
//
// Rename may be nil. Otherwise it can give a field another name than its own,
// for a caller that reads a misspelt name as the intended one.
func (d *Database) Fields(entry Ref, rename func(FieldRef, string) string) (fields map[string]FieldRef, complete bool) {
	search := inheritance{db: d, rename: rename}
	fields = search.fields(entry)
	return fields, !search.incomplete
}

// maxAncestors bounds the entries that one search visits. Entries that each
// name the next one twice would otherwise take exponential time.
const maxAncestors = 100

// An inheritance is a search through the ancestors of one entry.
type inheritance struct {
	db     *Database
	rename func(FieldRef, string) string
	// path holds the entries from the first to the current one, to detect cycles.
	path       []Ref
	visits     int
	incomplete bool
}

func (s *inheritance) fields(entry Ref) map[string]FieldRef {
	fields := s.withXData(entry)
	crossref, ok := fields["crossref"] // an @xdata entry may have supplied it
	if !ok || s.db.Dialect == bib.BibTeX && len(s.path) > 0 {
		return fields
	}
	s.path = append(s.path, entry)
	for _, link := range s.db.FieldMentions(crossref.Entry, crossref.Field) {
		if parent, ok := s.visit(link.Key, Crossref); ok {
			s.inherit(fields, entry, parent)
		}
	}
	s.path = s.path[:len(s.path)-1]
	return fields
}

// withXData returns the fields of an entry and of its @xdata entries.
func (s *inheritance) withXData(entry Ref) map[string]FieldRef {
	fields := s.ownFields(entry)
	s.path = append(s.path, entry)
	for _, link := range s.db.Links(entry, XData) {
		if data, ok := s.visit(link.Key, XData); ok {
			shared := s.withXData(data)
			delete(shared, "ids")
			maps.Copy(fields, shared)
		}
	}
	s.path = s.path[:len(s.path)-1]
	return fields
}

// visit returns the entry that a link names, if anything can be inherited from it.
func (s *inheritance) visit(key string, kind LinkKind) (Ref, bool) {
	s.visits++
	ref, ok := s.db.Resolve(key)
	if !ok || s.visits > maxAncestors || slices.Contains(s.path, ref) || kind == XData && ref.Type() != "xdata" {
		s.incomplete = true
		return Ref{}, false
	}
	if ref.Item().Err != nil {
		s.incomplete = true
	}
	return ref, true
}

func (s *inheritance) ownFields(entry Ref) map[string]FieldRef {
	item := entry.Item()
	table := schema.OfDialect(s.db.Dialect)
	fields := make(map[string]FieldRef, len(item.Fields))
	for i := range item.Fields {
		field := FieldRef{entry, &item.Fields[i]}
		written := field.Name()
		if s.db.effectiveField(item, written) != field.Field || table.IsBiblatex() && s.db.Value(entry, field.Field) == "" {
			continue
		}
		name := table.Canonical(written)
		if s.rename != nil {
			name = s.rename(field, name)
		}
		// Of journal and journaltitle, biber takes the one with the canonical name.
		if _, taken := fields[name]; !taken || name == written {
			fields[name] = field
		}
	}
	return fields
}

// inherit adds to the fields of a child those that its parent supplies.
func (s *inheritance) inherit(fields map[string]FieldRef, child, parent Ref) {
	table := schema.OfDialect(s.db.Dialect)
	supplied := s.fields(parent)
	if date, ok := fields["date"]; ok && table.IsBiblatex() {
		// Biber splits the child's date into a year and a month before it inherits.
		delete(supplied, "year")
		if strings.Contains(s.db.Value(date.Entry, date.Field), "-") {
			delete(supplied, "month")
		}
	}
	for _, name := range slices.AppendSeq(table.RenamedFields(), maps.Keys(supplied)) {
		for _, from := range table.Sources(parent.Type(), child.Type(), name) {
			_, taken := fields[name]
			if field, ok := supplied[from]; ok && !taken {
				fields[name] = field
			}
		}
	}
}
