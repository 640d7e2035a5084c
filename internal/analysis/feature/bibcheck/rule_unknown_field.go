package bibcheck

import (
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/syntax/spell"
)

var unknownField = &diag.Rule{
	Code:     "unknown-field",
	Severity: diag.Warning,
	Summary:  "A field's name looks like a misspelling of one that the entry lacks.",
	Doc: "Fields that no style reads are legal, so a private one is never reported. " +
		"Nor is one that was switched off by a prefix or numbered, such as `xtitle`, `OPTnote` or `url2`.",
	Example: "@misc{moss, author = {Odo Velra}, titel = {Moss}}\n",
}

// slipFor returns the field that a name, which nothing reads, seems meant as.
func (s *setting) slipFor(name string) string {
	if schema.Describe(name) != nil || strings.Trim(name, "abcdefghijklmnopqrstuvwxyz") != "" {
		return ""
	}
	var known []string
	if s.style != nil {
		known = s.style.Fields()
	} else {
		for _, f := range s.table.Fields() {
			if !isLettered(f.Name) {
				known = append(known, f.Name)
			}
		}
	}
	meant, _ := spell.Nearest(name, slices.Values(known))
	if meant == "" || !isSlip(name, meant) {
		return ""
	}
	return meant
}

// isLettered reports whether a field is one of a series, such as biblatex's namea, nameb and namec.
func isLettered(name string) bool {
	return slices.Contains([]string{"name", "list", "user", "verb", "editor"}, name[:len(name)-1])
}

// isSlip tells a slip of the hand from another word that happens to be near.
func isSlip(name, meant string) bool {
	letters := func(word string) []byte { return slices.Sorted(slices.Values([]byte(word))) }
	switch {
	case slices.Equal(letters(name), letters(meant)):
		return true
	case len(meant) < 4 || len(name) < 3, strings.HasSuffix(name, meant) && name[0] != meant[0]:
		return false
	case len(name) == 4 && len(meant) == 4: // data, node, tape
		return false
	}
	return spell.Distance(name, meant) == 1 && (name[0] == meant[0] || len(name) < len(meant))
}

func (j *judge) checkFieldName(f *field) {
	if f.meant == f.name {
		return
	}
	j.report(unknownField, f.Name, "nothing reads the field `%s`; did you mean `%s`?", f.written, f.slipFor).
		fixes = offer("Rename the field to "+f.slipFor, guess, replace(f.Name, f.slipFor))
}
