package schema

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestTablesAreWhole(t *testing.T) {
	for _, s := range []*Schema{Standard(), Biblatex(), Customary()} {
		if len(s.typeByName) != len(s.Types()) || len(s.fieldByName) != len(s.Fields()) {
			t.Errorf("%s: a name is listed twice", s.Name)
		}
		for _, f := range s.Fields() {
			if !strings.HasSuffix(f.Doc, ".") {
				t.Errorf("%s: field %s has no sentence of documentation", s.Name, f.Name)
			}
		}
		for _, typ := range s.Types() {
			for _, name := range append(slices.Concat(typ.Required...), typ.Optional...) {
				if f := s.Field(name); f == nil || f.AliasOf != "" {
					t.Errorf("%s: @%s lists %s, which is no canonical field", s.Name, typ.Name, name)
				}
			}
		}
	}
}

func TestMissing(t *testing.T) {
	for _, test := range []struct {
		schema            *Schema
		typ, fields, want string
	}{
		{Standard(), "Book", "editor title", "[publisher year]"},
		{Standard(), "inbook", "title publisher year", "[author or editor chapter or pages]"},
		{Biblatex(), "article", "author title JOURNAL year", "[]"},
		{Biblatex(), "phdthesis", "author title school date", "[]"},
		{Biblatex(), "thesis", "author title school date", "[type]"},
		{Biblatex(), "www", "title date", "[url, doi or eprint]"},
	} {
		missing := test.schema.Type(test.typ).Missing(func(field string) bool {
			return slices.ContainsFunc(strings.Fields(test.fields), func(f string) bool { return test.schema.Canonical(f) == field })
		})
		if got := fmt.Sprint(missing); got != test.want {
			t.Errorf("@%s with %s lacks %s, want %s", test.typ, test.fields, got, test.want)
		}
	}
}

func TestSources(t *testing.T) {
	for _, test := range []struct {
		schema                     *Schema
		parent, child, field, want string
	}{
		{Standard(), "proceedings", "inproceedings", "title", "title"},
		{Standard(), "proceedings", "inproceedings", "booktitle", "booktitle"},
		{Biblatex(), "proceedings", "conference", "booktitle", "title booktitle"},
		{Biblatex(), "proceedings", "inproceedings", "title", ""},
		{Biblatex(), "mvbook", "inbook", "mainsubtitle", "subtitle mainsubtitle"},
		{Biblatex(), "book", "inbook", "bookauthor", "author bookauthor"},
		{Biblatex(), "book", "incollection", "booktitle", "booktitle"},
		{Biblatex(), "book", "inbook", "ids", ""},
	} {
		if got := strings.Join(test.schema.Sources(test.parent, test.child, test.field), " "); got != test.want {
			t.Errorf("%s of @%s under @%s comes from %q, want %q", test.field, test.child, test.parent, got, test.want)
		}
	}
}
