package schema

import "bibls/syntax/bib"

// OfDialect returns the built-in schema of a dialect.
func OfDialect(dialect bib.Dialect) *Schema {
	if dialect == bib.Biblatex {
		return Biblatex()
	}
	return Standard()
}
