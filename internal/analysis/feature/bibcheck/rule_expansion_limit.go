package bibcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
	"bibls/syntax/bib"
)

var expansionLimit = &diag.Rule{
	Code:     "expansion-limit",
	Severity: diag.Error,
	Summary:  "The strings in a value expand to more than 1 MiB, or all strings together to more than 64 MiB.",
	Doc:      "The value is not checked any further. This mostly comes of strings that each double the one before.",
}

// checkDefinitionSize reports the first string of a chain that grows too long.
func (j *judge) checkDefinitionSize(f *bib.Field) {
	if isLiteral(f) {
		return
	}
	j.lookUp(anyString)
	if _, inherited := j.expandedSize(f); inherited {
		return
	}
	next := j.ref
	next.Index++
	if def, _ := j.db.String(j.item.Slice(f.Name), next); def.TooLong {
		j.report(expansionLimit, f.Name, "the string `%s` expands beyond the limit of %d MiB for one value, or of all strings together",
			def.Name, database.MaxExpansion>>20)
	}
}

func (j *judge) checkValueSize(f *bib.Field) {
	const fewParts = 8 // the size of more strings than this is worth following
	if len(f.Value) <= fewParts {
		return
	}
	j.lookUp(anyString)
	if size, inherited := j.expandedSize(f); size > database.MaxExpansion && !inherited {
		j.report(expansionLimit, f.Name, "the strings of this value expand beyond the limit of %d MiB", database.MaxExpansion>>20)
	}
}

// expandedSize returns how much a value's strings add, and whether one is too long itself.
func (j *judge) expandedSize(f *bib.Field) (size int, tooLong bool) {
	for _, part := range f.Value {
		if part.Kind == bib.Macro {
			def, _ := j.db.String(j.item.Slice(part.Span), j.ref)
			size, tooLong = size+len(def.Value), tooLong || def.TooLong
		}
	}
	return size, tooLong
}
