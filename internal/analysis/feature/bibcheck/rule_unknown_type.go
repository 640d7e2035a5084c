package bibcheck

import (
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/spell"
)

var unknownType = &diag.Rule{
	Code:     "unknown-type",
	Severity: diag.Warning,
	Summary:  "The style or the dialect has no such entry type.",
	Doc: "Such an entry is mostly printed as `@misc`, which leaves many fields out. " +
		"While the style is not known, a type that is no slip of the hand is only information, since a style may define it.",
	Example: "@artcle{moss, author = {Odo Velra}, title = {Moss}, journal = {Bog Letters}, year = 2031}\n",
}

// counterparts are the standard types that come nearest to some of biblatex's.
var counterparts = map[string]string{
	"thesis": "phdthesis", "report": "techreport", "collection": "book", "mvbook": "book", "mvcollection": "book",
	"reference": "book", "inreference": "incollection", "bookinbook": "incollection", "mvproceedings": "proceedings",
}

// isMisspelling rules out types that are built on a known one, such as inarticle.
func isMisspelling(name, meant string) bool {
	return len(name) < len(meant)+2 || !strings.Contains(name, meant)
}

func (s *setting) hasType(name string) bool {
	if s.style != nil {
		return s.style.HasType(name)
	}
	return s.table.Type(name) != nil
}

func (s *setting) typeNames() []string {
	if s.style != nil {
		return s.style.Types()
	}
	var all []string
	for _, t := range s.table.Types() {
		all = append(all, t.Name)
	}
	return all
}

// checkType reports whether the entry's type is known.
func (j *judge) checkType() bool {
	written := j.typeName()
	if j.hasType(written) {
		return true
	}
	ofBiblatex := schema.Biblatex().Type(written) != nil
	meant, isSlip := spell.Nearest(written, slices.Values(j.typeNames()))
	if isSlip = isSlip && !ofBiblatex && isMisspelling(scan.Lower(written), meant); !isSlip {
		if meant = counterparts[scan.Lower(written)]; meant == "" {
			meant = "misc"
		}
	}
	var f *finding
	switch {
	case isSlip:
		f = j.report(unknownType, j.item.Type, "there is no type `@%s`; did you mean `@%s`?", written, meant)
	case j.style != nil && ofBiblatex && schema.Standard().Type(written) == nil:
		f = j.report(unknownType, j.item.Type, "`@%s` is a type of biblatex, which the style `%s` does not define", written, j.style.Name)
	case j.style != nil:
		f = j.report(unknownType, j.item.Type, "the style `%s` defines no type `@%s`", j.style.Name, written)
	default:
		f = j.report(unknownType, j.item.Type, "`@%s` is no type of %s; it needs a style that defines it", written, j.table.Name).at(diag.Information)
	}
	if j.hasType(meant) {
		f.fixes = offer("Change the type to @"+meant, guess, replace(j.item.Type, meant))
	}
	return false
}
