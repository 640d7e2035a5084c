package schema

import (
	"cmp"
	"slices"
	"strings"
)

// OfStyle returns the schema of a style with these types, which it takes over,
// and these fields. Those whose names are familiar get the usual documentation.
func OfStyle(name string, types []*Type, fields []string) *Schema {
	for _, t := range types {
		if familiar := cmp.Or(standard.Type(t.Name), biblatex.Type(t.Name)); familiar != nil {
			if familiar.AliasOf != "" {
				familiar = cmp.Or(standard.Type(familiar.AliasOf), biblatex.Type(familiar.AliasOf))
			}
			t.Doc, _ = strings.CutSuffix(familiar.Doc, printedAsMisc)
		}
	}
	rank := func(t *Type) uint { return uint(slices.Index(standard.types, standard.Type(t.Name))) }
	slices.SortStableFunc(types, func(a, b *Type) int { return cmp.Compare(rank(a), rank(b)) })
	described := make([]*Field, len(fields))
	for i, field := range fields {
		described[i] = &Field{Name: field}
		if familiar := Describe(field); familiar != nil {
			described[i].Doc, described[i].Kind = familiar.Doc, familiar.Kind
		}
	}
	return newSchema(name, types, described)
}
