package bibcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
)

var duplicateField = &diag.Rule{
	Code:     "duplicate-field",
	Severity: diag.Warning,
	Summary:  "An entry has the same field twice.",
	Doc:      "BibTeX keeps the first value and biber the last. For a field that nothing reads, this is only information.",
	Example:  "@misc{moss, author = {Odo Velra}, title = {Moss}, TITLE = {Fern}}\n",
}

// overrule marks the fields that lose against another of the same name.
func (e *entry) overrule(lastWins bool) {
	const fewFields = 64 // up to here a search beats a map
	var seen map[string]int
	if len(e.fields) > fewFields {
		seen = map[string]int{}
	}
	var bits uint64
	for i := range e.fields {
		f := &e.fields[i]
		rival, repeated := seen[f.written]
		if seen == nil && bits&f.bit != 0 {
			for rival = 0; rival < i && (e.fields[rival].written != f.written || e.fields[rival].overruled); {
				rival++
			}
			repeated = rival < i
		}
		bits |= f.bit
		if repeated && lastWins {
			e.fields[rival].overruled = true
		}
		if f.overruled = repeated && !lastWins; seen != nil && !f.overruled {
			seen[f.written] = i
		}
	}
}

func (j *judge) checkDuplicateFields() {
	for i := range j.fields {
		if !j.fields[i].overruled || len(j.findings) >= mostFindings {
			continue
		}
		for k := range j.fields {
			if !j.fields[k].overruled && j.fields[k].written == j.fields[i].written {
				j.reportDuplicateField(j.fields[i], j.fields[k])
			}
		}
	}
}

func (j *judge) reportDuplicateField(lost, kept field) {
	here, other, which := lost, kept, "first"
	if j.biblatex() {
		here, other, which = kept, lost, "last"
	}
	f := j.report(duplicateField, here.Name, "the field `%s` is given twice, and %s keeps only the %s", lost.written, j.program(), which)
	if !lost.read {
		f.at(diag.Information)
	}
	f.related = func(_ *database.Database, at database.Ref) diag.Related {
		return diag.Related{Location: at.Locate(other.Name), Message: "it is first given here"}
	}
	f.fixes = func(x *fixer) []diag.Fix {
		if x.db.Value(x.ref, lost.Field) == x.db.Value(x.ref, kept.Field) {
			return []diag.Fix{x.fix("Remove the repeated field", safe, removeField(x.item, lost.Field))}
		}
		var fixes []diag.Fix
		for _, pair := range [][2]field{{kept, lost}, {lost, kept}} {
			fixes = append(fixes, x.fix("Keep only "+quote(x.db.Value(x.ref, pair[0].Field)), guess, removeField(x.item, pair[1].Field)))
		}
		return fixes
	}
}
