package bibcheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
	"bibls/syntax/bib"
)

var duplicateString = &diag.Rule{
	Code:     "duplicate-string",
	Severity: diag.Warning,
	Summary:  "A `@string` is defined again.",
	Doc: "The new value holds from there on, so one name means two things. " +
		"It is only information if the values are equal, or if a later file overrides an earlier one. Overriding a style's macro is not reported.",
	Example: "@string{bog = {Bog Letters}}\n@string{bog = {Bog Notes}}\n",
}

func (j *judge) checkRedefinition(f *bib.Field) {
	word := j.item.Slice(f.Name)
	j.lookUp(definitionName(word))
	earlier, ok := j.db.String(word, j.ref)
	if !ok || earlier.Field == nil {
		return
	}
	j.lookUp(anyString)
	same := j.db.Value(j.ref, f) == j.db.Value(earlier.Ref, earlier.Field)
	found := j.report(duplicateString, f.Name, "the string `%s` is already defined, as %s", word, quote(earlier.Value))
	inThisFile := earlier.Ref.File() == j.ref.File()
	if same || !inThisFile {
		found.at(diag.Information)
	}
	found.related = func(db *database.Database, at database.Ref) diag.Related {
		earlier, _ := db.String(word, at)
		return diag.Related{Location: earlier.Location(), Message: "the earlier definition"}
	}
	if len(j.item.Fields) == 1 {
		found.fixes = func(x *fixer) []diag.Fix {
			// Another document may read this file without the other.
			earlier, _ := x.db.String(word, x.ref)
			defs := x.db.Definitions(word)
			needless := inThisFile && slices.ContainsFunc(defs, func(def database.String) bool {
				return def.Ref == x.ref && def.Value == earlier.Value
			})
			return []diag.Fix{x.fix("Remove this definition", needless, removeItem(x.ref))}
		}
	}
}
