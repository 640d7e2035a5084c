package bibcheck

import (
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/syntax/spell"
)

var unknownField = &rule{
	Rule: diag.Rule{
		Code:     "unknown-field",
		Severity: diag.Warning,
		Summary:  "A field's name looks like a misspelling of one that the entry lacks.",
		Doc: "Fields that no style reads are legal, so a private one is never reported. Nor is one that was switched off by a prefix or " +
			"numbered, such as `xtitle`, `OPTnote` or `url2`.",
		Example: "@misc{moss, author = {Odo Velra}, titel = {Moss}}\n",
	},
	fields: func(_ *environment, f *fieldInfo) bool { return f.typoOf != "" },
	field:  checkFieldName,
}

// misspeltField returns the field that a name, which nothing reads, seems a misspelling of, or "".
func (e *environment) misspeltField(name string) string {
	if schema.Describe(name) != nil || strings.Trim(name, "abcdefghijklmnopqrstuvwxyz") != "" {
		return ""
	}
	var known []string
	if e.style != nil {
		known = e.style.Fields()
	} else {
		for _, f := range e.table.Fields() {
			if !isLettered(f.Name) {
				known = append(known, f.Name)
			}
		}
	}
	meant, _ := spell.Nearest(name, slices.Values(known))
	if meant == "" || !isTypo(name, meant) {
		return ""
	}
	return meant
}

// isLettered reports whether a field is one of a series, such as biblatex's namea, nameb and namec.
func isLettered(name string) bool {
	return slices.Contains([]string{"name", "list", "user", "verb", "editor"}, name[:len(name)-1])
}

// isTypo tells a typing error from another word that happens to be near.
func isTypo(name, meant string) bool {
	letters := func(word string) []byte { return slices.Sorted(slices.Values([]byte(word))) }
	switch {
	case slices.Equal(letters(name), letters(meant)):
		return true // the same letters in another order
	case len(meant) < 4 || len(name) < 3, len(name) == 4 && len(meant) == 4:
		return false // short words are near by chance: data, node, tape
	case strings.HasSuffix(name, meant) && name[0] != meant[0]: // switched off by a prefix
		return false
	}
	return spell.Distance(name, meant) == 1 && (name[0] == meant[0] || len(name) < len(meant))
}

func checkFieldName(p *pass, f *field) {
	if f.intended == f.name {
		return
	}
	p.report(f.Name, "the field `%s` is unknown, so it is ignored; did you mean `%s`?", f.lower, f.typoOf).
		fixes = singleFix("Rename the field to "+f.typoOf, guess, replace(f.Name, f.typoOf))
}
