package bibcheck

import (
	"cmp"
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/spell"
)

var unknownType = &rule{
	Rule: diag.Rule{
		Code:     "unknown-type",
		Severity: diag.Warning,
		Summary:  "The style or the dialect has no such entry type.",
		Doc: "Such an entry is mostly printed as `@misc`, which leaves many fields out. While the style is not known, a type that is no " +
			"slip of the hand is only information, since a style may define it.",
		Example: "@artcle{moss, author = {Odo Velra}, title = {Moss}, journal = {Bog Letters}, year = 2031}\n",
	},
	entry: checkType,
}

// isMisspelling rules out types that are built on a known one, such as inarticle.
func isMisspelling(name, meant string) bool {
	return len(name) < len(meant)+2 || !strings.Contains(name, meant)
}

func (e *environment) typeNames() []string {
	if e.style != nil {
		return e.style.Types()
	}
	var all []string
	for _, t := range e.table.Types() {
		all = append(all, t.Name)
	}
	return all
}

func checkType(p *pass) {
	written := p.typeName()
	if p.hasType(written) || isListed(p.ownTypes, written) {
		return
	}
	ofBiblatex := schema.Biblatex().Type(written) != nil
	meant, isNear := spell.Nearest(written, slices.Values(p.typeNames()))
	isTypo := isNear && !ofBiblatex && isMisspelling(scan.Lower(written), meant)
	if !isTypo {
		meant = cmp.Or(schema.NearestStandardType(written), "misc")
	}
	var f *finding
	switch {
	case isTypo:
		f = p.report(p.Item.Type, "there is no type `@%s`; did you mean `@%s`?", written, meant)
	case p.style != nil && ofBiblatex && schema.Standard().Type(written) == nil:
		f = p.report(p.Item.Type, "`@%s` is a type of biblatex, which the style `%s` does not define", written, p.style.Name)
	case p.style != nil:
		f = p.report(p.Item.Type, "the style `%s` defines no type `@%s`", p.style.Name, written)
	default:
		f = p.report(p.Item.Type, "`@%s` is not a type of %s; it needs a style that defines it", written, p.table.Name)
		f.withSeverity(diag.Information)
	}
	if p.hasType(meant) {
		f.fixes = singleFix("Change the type to @"+meant, guess, replace(p.Item.Type, meant))
	}
}
