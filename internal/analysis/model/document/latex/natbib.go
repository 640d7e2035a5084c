package latex

import (
	"slices"

	"bibls/internal/analysis/model/document"
)

// natbib returns how the loaded package prints citations under a style.
func (r *reader) natbib(loaded *document.Package, style document.FileRef) *document.Natbib {
	if r.named("ifNAT@numbers") == nil {
		return natbibByOptions(loaded)
	}
	// From the second run on, the .aux file hands natbib the style's name.
	if r.natbibStyle != nil && r.natbibStyle.kind == macroKind && style.Name != "" {
		r.assign(r.symbol("bibstyle"), r.natbibStyle, true)
		r.loading = &loading{name: loaded.Name}
		r.beginCode()
		r.run(r.tokenize(`\bibstyle{` + style.Name + `}`))
	}
	numbers := r.evaluate(r.named("ifNAT@numbers"))
	return &document.Natbib{
		Numbers:   numbers == yes,
		Super:     numbers == yes && r.evaluate(r.named("ifNAT@super")) == yes,
		Uncertain: numbers == unknown || loaded.Uncertain || style.Uncertain || r.natbibStyle != nil && r.natbibStyle.uncertain,

		Open: r.textOf("NAT@open"), Close: r.textOf("NAT@close"), BetweenCitations: r.textOf("NAT@sep"),
		BeforeYear: r.textOf("NAT@aysep"), BetweenYears: r.textOf("NAT@yrsep"), BeforeNote: r.textOf("NAT@cmt"),
	}
}

// natbibByOptions stands in for a package that is not installed.
func natbibByOptions(loaded *document.Package) *document.Natbib {
	has := func(option string) bool { return slices.Contains(loaded.Options, option) }
	n := &document.Natbib{Open: "(", Close: ")", BetweenCitations: ";", BeforeYear: ",", BetweenYears: ",", BeforeNote: ", "}
	n.Super = has("super")
	n.Numbers = n.Super || has("numbers")
	n.Uncertain = !n.Numbers
	if has("square") || has("numbers") && !has("round") {
		n.Open, n.Close = "[", "]"
	}
	if has("comma") || has("numbers") && !has("semicolon") {
		n.BetweenCitations = ","
	}
	return n
}
