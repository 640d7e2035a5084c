package workspace

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// chooseDialect asks the settings, then the document, and then guesses from the databases.
func (p *Project) chooseDialect(declared *spec) {
	isBiblatex := p.Settings.Dialect == config.BiblatexDialect
	if p.Settings.Dialect == config.AutoDialect {
		hasStyle := declared.Style.Name != "" || p.Settings.Style != ""
		isBiblatex = declared.System.IsBiblatex() || !hasStyle && slices.ContainsFunc(p.Databases, looksLikeBiblatex)
	}
	if isBiblatex {
		p.Dialect = bib.Biblatex
	}
}

// dialectSample is how much of each end of a file decides its dialect, so that
// the cost of a keystroke does not depend on the file's size.
const dialectSample = 16 << 10

// biblatexLook is the result of looksLikeBiblatex, as a type of its own for [source.Derived].
type biblatexLook bool

// looksLikeBiblatex reports whether JabRef says so, or a quarter of the entries need biblatex.
func looksLikeBiblatex(file *source.File) bool {
	return bool(source.Derived(file, func() biblatexLook {
		size := file.Text.Len()
		sample := file.Text.Slice(syntax.Span{End: dialectSample})
		if size > 2*dialectSample {
			sample += "\n"
		}
		sample += file.Text.Slice(syntax.Span{Start: max(size-dialectSample, dialectSample), End: size})
		if strings.Contains(sample, "jabref-meta: databaseType:biblatex") {
			return true
		}
		entries, biblatexOnly := 0, 0
		for _, item := range bib.Parse(syntax.NewText(sample), bib.Biblatex).All() {
			if item.Kind == bib.Entry && len(item.Fields) > 0 {
				entries++
				if needsBiblatex(item) {
					biblatexOnly++
				}
			}
		}
		return biblatexOnly > 0 && 4*biblatexOnly >= entries
	}))
}

var biblatexTypes = strings.Fields(`online report thesis collection mvbook mvcollection mvproceedings
	mvreference bookinbook suppbook suppcollection suppperiodical reference inreference set xdata dataset software`)

func needsBiblatex(entry *bib.Item) bool {
	has := func(name string) bool { return entry.Field(name) != nil }
	replacesField := has("date") && !has("year") || has("journaltitle") && !has("journal")
	return replacesField || has("xdata") || has("maintitle") || slices.Contains(biblatexTypes, scan.Lower(entry.Slice(entry.Type)))
}
