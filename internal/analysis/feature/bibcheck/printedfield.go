package bibcheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstprobe"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/values"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax/bib"
)

// A printedField is a field on its way to LaTeX. It lets one function serve as
// a rule's hook under a style, under biblatex, and where neither is known.
type printedField struct {
	*pass
	source fieldSource
	// run is nil without a style. Otherwise the field has this index in its sources.
	run   *styleRun
	index int
}

// withoutStyle makes a value hook that does nothing under a style.
func withoutStyle(check func(printedField)) func(*pass, *field, value) {
	return func(p *pass, f *field, v value) {
		if p.style == nil && p.forLaTeX {
			check(printedField{pass: p, source: fieldSource{f, v, true}})
		}
	}
}

// underStyle makes a printed hook that checks some of the fields that the style gets.
func underStyle(selects func(*fieldInfo) bool, check func(printedField)) func(*styleRun) {
	return func(r *styleRun) {
		for i, source := range r.sources {
			if r.forLaTeX && selects(source.fieldInfo) {
				check(printedField{r.pass, source, r, i})
			}
		}
	}
}

// isCertain reports whether both the document and what prints the field are known.
func (f printedField) isCertain() bool { return f.knowsDocument && (f.run != nil || f.biblatex()) }

// severity is that of a fault in the printed text.
func (f printedField) severity() values.Severity {
	if f.isCertain() {
		return values.Warning
	}
	return values.Information
}

// useAt tells what LaTeX does with a byte of the value. Where the style is not known, it answers for most styles.
func (f printedField) useAt(offset int) render.Use {
	switch {
	case f.run != nil:
		return f.run.useOf(bstprobe.Origin{Field: f.index, Offset: offset})
	case f.isDropped():
		return render.Dropped
	case f.source.kind == schema.Verbatim:
		return render.AsVerbatim
	case !f.isCertain():
		return render.AsText
	}
	use, within := f.typesetter().UseOf(f.source.value.text, offset)
	if within.Len() > 0 {
		return render.Unknown
	}
	return use
}

// isDropped reports whether the standard styles leave the field out, or are told to.
func (f printedField) isDropped() bool {
	if !f.isCertain() {
		return slices.Contains(unprinted, f.source.name) || isListed(f.rewrittenFields, f.source.name)
	}
	option, _ := biblatexOf(*f.setting).Option(f.source.name) // as in doi=false
	return option == "false" || !f.biblatexPrints(f.source.name)
}

// stopsMoreWith reports whether LaTeX would stop at more places if the field had another text.
func (f printedField) stopsMoreWith(text string) bool {
	if f.run == nil { // biblatex reads all but the verbatim fields as the arguments of a macro
		return f.source.kind != schema.Verbatim && countCommentsAndParameters(text) > countCommentsAndParameters(f.source.value.text)
	}
	changed := &styleRun{pass: f.pass, input: f.run.input, sources: slices.Clone(f.run.sources)}
	changed.input.Fields = slices.Clone(changed.input.Fields)
	changed.input.Fields[f.index].Value = text
	changed.sources[f.index].value.text = text
	f.Spend(1)
	changed.result = f.style.Run(f.Ctx, changed.input)
	return len(changed.stops()) > len(f.run.stops())
}

// countCommentsAndParameters counts the % and # that have no backslash.
func countCommentsAndParameters(text string) int {
	count := 0
	for i := range len(text) {
		if (text[i] == '%' || text[i] == '#') && (i == 0 || text[i-1] != '\\') {
			count++
		}
	}
	return count
}

// safeOnlyIfPrintedAlike is for the fixes that are right for one style and
// document, and wrong for another. They are safe only if no other reads the file.
func (f *finding) safeOnlyIfPrintedAlike() {
	if f == nil || f.fixes == nil {
		return
	}
	fixes := f.fixes
	f.fixes = func(x *fixer) []diag.Fix {
		projects := x.snapshot.Projects(x.ref.File())
		anyStyle := slices.ContainsFunc(projects, func(p *workspace.Project) bool { return p.Dialect != bib.Biblatex })
		all := fixes(x)
		for i := range all {
			all[i].Safe = all[i].Safe && (!anyStyle || len(variantsOf(projects)) == 1)
		}
		return all
	}
}
