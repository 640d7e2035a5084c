package bibcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/syntax/bib"
)

var unusedString = &diag.Rule{
	Code:        "unused-string",
	Severity:    diag.Hint,
	Summary:     "Nothing uses a `@string`, in any bibliography that reads the file.",
	Doc:         "A file of strings that no file with entries is read with is left alone.",
	Example:     "@string{bog = {Bog Letters}}\n@misc{moss, author = {Odo Velra}}\n",
	Unnecessary: true,
}

func (r *report) addUnusedStrings(i int, wanted classSet) {
	if r.setting.incomplete {
		return
	}
	for _, idle := range r.page.slots[i].verdict.idle {
		if r.lookups[idle.name] > 0 {
			continue
		}
		if r.all[r.classOf(idle.finding)]++; r.takes(idle.finding, wanted) {
			r.add(idle.finding, i, r.page.tree.Start(i))
		}
	}
}

// An idleFinding is reported for as long as no verdict looks up its name.
type idleFinding struct {
	*finding
	name name
}

func (j *judge) prepareUnused(f *bib.Field) {
	word := j.item.Slice(f.Name)
	found := j.newFinding(unusedString, f.Name, "the string `%s` is never used", word)
	if len(j.item.Fields) == 1 {
		found.fixes = removeItemFixes
	}
	j.idle = append(j.idle, idleFinding{found, stringName(word)})
}

func removeItemFixes(x *fixer) []diag.Fix {
	return []diag.Fix{x.fix("Remove this @"+x.item.Slice(x.item.Type), guess, removeItem(x.ref))}
}
