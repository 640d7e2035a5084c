package schema

import (
	"cmp"
	"slices"
	"strings"
)

// OfStyle returns the schema of a style with these types and fields. It changes
// and keeps the types. Names that another schema knows get its documentation.
func OfStyle(name string, types []*Type, fields []string) *Schema {
	for _, t := range types {
		if known := cmp.Or(standard.Type(t.Name), biblatex().Type(t.Name)); known != nil {
			if known.AliasOf != "" {
				known = cmp.Or(standard.Type(known.AliasOf), biblatex().Type(known.AliasOf))
			}
			t.Doc, _ = strings.CutSuffix(known.Doc, printedAsMisc)
		}
	}
	// The standard types come first, in their usual order.
	rank := func(t *Type) int {
		if i := slices.Index(standard.types, standard.Type(t.Name)); i >= 0 {
			return i
		}
		return len(standard.types)
	}
	slices.SortStableFunc(types, func(a, b *Type) int { return cmp.Compare(rank(a), rank(b)) })
	described := make([]*Field, len(fields))
	for i, field := range fields {
		described[i] = &Field{Name: field}
		if known := Describe(field); known != nil {
			described[i].Doc = known.Doc
			described[i].Kind = known.Kind
		}
	}
	return newSchema(name, types, described)
}
