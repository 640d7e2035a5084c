package bibcheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
)

var duplicateField = &rule{
	Rule: diag.Rule{
		Code:     "duplicate-field",
		Severity: diag.Warning,
		Summary:  "An entry has the same field twice.",
		Doc:      "BibTeX keeps the first value and biber the last. For a field that nothing reads, this is only information.",
		Example:  "@misc{moss, author = {Odo Velra}, title = {Moss}, TITLE = {Fern}}\n",
	},
	entry: checkDuplicateFields,
}

func checkDuplicateFields(p *pass) {
	reported := 0
	for i := range p.fields {
		if ignored := &p.fields[i]; ignored.overridden && reported < maxFindings {
			kept := slices.IndexFunc(p.fields, func(f field) bool { return !f.overridden && f.lower == ignored.lower })
			reportDuplicateField(p, i, p.fields[kept])
			reported++
		}
	}
}

// reportDuplicateField reports the ignored field with an index. Each repetition gets one finding.
func reportDuplicateField(p *pass, index int, kept field) {
	ignored := p.fields[index]
	isSame := func(f field) bool { return f.lower == ignored.lower }
	later, earlier := ignored, p.fields[slices.IndexFunc(p.fields, isSame)]
	which := "first"
	if p.biblatex() {
		rest := p.fields[index+1:]
		later = rest[slices.IndexFunc(rest, isSame)]
		which = "last"
	}
	f := p.report(later.Name, "the field `%s` is given twice, and %s keeps only the %s", ignored.lower, p.program(), which)
	if !ignored.read {
		f.withSeverity(diag.Information)
	}
	f.Related = func(_ *database.Database, at database.Ref) diag.Related {
		return diag.Related{Location: at.Locate(earlier.Name), Message: "it is first given here"}
	}
	f.fixes = func(x *fixer) []diag.Fix {
		if x.db.Value(x.ref, ignored.Field) == x.db.Value(x.ref, kept.Field) {
			return []diag.Fix{x.fix("Remove the repeated field", safe, removeField(x.item, ignored.Field))}
		}
		return []diag.Fix{
			x.fix("Keep only "+quote(x.db.Value(x.ref, kept.Field)), guess, removeField(x.item, ignored.Field)),
			x.fix("Keep only "+quote(x.db.Value(x.ref, ignored.Field)), guess, removeField(x.item, kept.Field)),
		}
	}
}
