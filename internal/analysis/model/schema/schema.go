// Package schema says which entry types and fields exist, which fields a type
// requires, and what an entry inherits from its parent.
//
// There are three sources, all behind [Schema]: the table of BibTeX's standard
// styles ([Standard]), biblatex's default data model ([Biblatex]), and whatever
// a .bst style turns out to define when it is run.
//
// Names are kept in lower case, and look-ups ignore case. A Schema never
// changes once it is built, so it may be shared freely.
package schema

import (
	"slices"
	"strings"
)

// A Schema is a set of entry types and fields.
type Schema struct {
	// Name is the source as a message would put it: "the standard styles",
	// "biblatex", or the name of a style.
	Name string

	types       []*Type
	fields      []*Field
	typeByName  map[string]*Type
	fieldByName map[string]*Field
	biblatex    bool
}

// A Type is an entry type.
type Type struct {
	Name string
	Doc  string // one sentence; may be empty for a style's own type
	// AliasOf names the type that this one is another spelling of, if any.
	AliasOf  string
	Required []Requirement
	// Optional lists the other fields that the type uses, the most usual first.
	Optional []string
}

// A Requirement is met by any one of its fields. The first is the usual one.
type Requirement []string

// String returns the fields as a phrase, such as "author or editor".
func (r Requirement) String() string {
	if len(r) < 2 {
		return strings.Join(r, "")
	}
	return strings.Join(r[:len(r)-1], ", ") + " or " + r[len(r)-1]
}

// A Field is a field of an entry.
type Field struct {
	Name string
	Doc  string // one sentence; may be empty for a style's own field
	// AliasOf names the field that this one is another spelling of, if any.
	AliasOf string
	Kind    Kind
}

// A Kind says how the value of a field is read.
type Kind uint8

// The kinds of field.
const (
	Text     Kind = iota // TeX text
	Names                // names joined by "and"
	List                 // pieces of TeX text joined by "and"
	Verbatim             // an address or identifier, in which TeX's special characters are ordinary
	Key                  // the key of another entry
	Keys                 // keys of other entries, separated by commas
	Aliases              // further keys of this entry, separated by commas
	Date                 // an ISO 8601 date or range
	Pages                // page numbers and ranges
	Data                 // options, keywords and sort keys, which are not printed
)

func newSchema(name string, types []*Type, fields []*Field) *Schema {
	s := &Schema{
		Name: name, types: types, fields: fields,
		typeByName:  make(map[string]*Type, len(types)),
		fieldByName: make(map[string]*Field, len(fields)),
	}
	for _, t := range types {
		s.typeByName[t.Name] = t
	}
	for _, f := range fields {
		s.fieldByName[f.Name] = f
	}
	return s
}

// IsBiblatex reports whether this is biblatex's data model.
func (s *Schema) IsBiblatex() bool { return s.biblatex }

// Types returns all entry types, the most usual first. Callers must not change them.
func (s *Schema) Types() []*Type { return s.types }

// Fields returns all fields, aliases included. Callers must not change them.
func (s *Schema) Fields() []*Field { return s.fields }

// Type returns the entry type of this name, or nil.
func (s *Schema) Type(name string) *Type { return s.typeByName[strings.ToLower(name)] }

// Field returns the field of this name, or nil.
func (s *Schema) Field(name string) *Field { return s.fieldByName[strings.ToLower(name)] }

// Canonical returns the name of a field in lower case, with an alias resolved.
func (s *Schema) Canonical(field string) string {
	field = strings.ToLower(field)
	if f := s.fieldByName[field]; f != nil && f.AliasOf != "" {
		return f.AliasOf
	}
	return field
}

// Missing returns the requirements that an entry of this type does not meet.
// It calls has with canonical field names.
func (t *Type) Missing(has func(field string) bool) []Requirement {
	var missing []Requirement
	for _, r := range t.Required {
		if !slices.ContainsFunc(r, has) {
			missing = append(missing, r)
		}
	}
	return missing
}

// Requires reports whether the canonical field meets one of the type's requirements.
func (t *Type) Requires(field string) bool {
	return slices.ContainsFunc(t.Required, func(r Requirement) bool { return slices.Contains(r, field) })
}

// Describe returns what is known of a field in any dialect, or nil. It serves
// for a field that the schema in use does not have.
func Describe(field string) *Field {
	field = strings.ToLower(field)
	for _, s := range []*Schema{standard, biblatex(), customary} {
		if f := s.fieldByName[field]; f != nil {
			return f
		}
	}
	return nil
}

// KindOf returns how a field is read in any dialect: Text if it is unknown.
func KindOf(field string) Kind {
	if f := Describe(field); f != nil {
		return f.Kind
	}
	return Text
}

// newType reads a row of a table. In required, "|" joins alternatives.
func newType(name, doc, required, optional string) *Type {
	t := &Type{Name: name, Doc: doc}
	for group := range strings.FieldsSeq(required) {
		t.Required = append(t.Required, strings.Split(group, "|"))
	}
	for field := range strings.FieldsSeq(optional) {
		if !t.Requires(field) && !slices.Contains(t.Optional, field) {
			t.Optional = append(t.Optional, field)
		}
	}
	return t
}

// aliasType returns a type that behaves as target does.
func aliasType(name, doc string, target *Type) *Type {
	return &Type{Name: name, Doc: doc, AliasOf: target.Name, Required: target.Required, Optional: target.Optional}
}
