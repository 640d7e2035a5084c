package bibcheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
	"bibls/syntax/bib"
)

var duplicateString = &rule{
	Rule: diag.Rule{
		Code:     "duplicate-string",
		Severity: diag.Warning,
		Summary:  "A `@string` is defined again.",
		Doc: "The new value holds from there on, so one name means two things. It is only information if the values are equal, or if a " +
			"later file overrides an earlier one. Overriding a style's macro is not reported.",
		Example: "@string{bog = {Bog Letters}}\n@string{bog = {Bog Notes}}\n",
	},
	definition: checkRedefinition,
}

func checkRedefinition(p *pass, f *bib.Field) {
	word := p.Item.Slice(f.Name)
	earlier, ok := p.DB.String(word, p.Ref)
	if p.Item.Kind != bib.String || !ok || earlier.Field == nil {
		return
	}
	same := p.DB.Value(p.Ref, f) == p.DB.Value(earlier.Ref, earlier.Field)
	found := p.report(f.Name, "the string `%s` is already defined, as %s", word, quote(earlier.Value))
	inThisFile := earlier.Ref.File() == p.Ref.File()
	if same || !inThisFile {
		found.withSeverity(diag.Information)
	}
	found.Related = func(db *database.Database, at database.Ref) diag.Related {
		earlier, _ := db.String(word, at)
		return diag.Related{Location: earlier.Location(), Message: "the earlier definition"}
	}
	if len(p.Item.Fields) == 1 {
		found.fixes = func(x *fixer) []diag.Fix {
			earlier, _ := x.db.String(word, x.ref)
			defs := x.db.Definitions(word)
			// Across files it is not safe: another document may read this file without the other.
			needless := inThisFile && slices.ContainsFunc(defs, func(def database.String) bool {
				return def.Ref == x.ref && def.Value == earlier.Value
			})
			return []diag.Fix{x.fix("Remove this definition", needless, removeItem(x.ref))}
		}
	}
}
