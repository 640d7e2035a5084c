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

// chooseDialect heeds the settings, then the document, then the look of the databases.
func (p *Project) chooseDialect(planned *plan) {
	isBiblatex := p.Settings.Dialect == config.BiblatexDialect
	if p.Settings.Dialect == config.AutoDialect {
		hasStyle := planned.style.name != "" || p.Settings.Style != ""
		isBiblatex = planned.biblatex || !hasStyle && slices.ContainsFunc(p.Databases, looksLikeBiblatex)
	}
	if isBiblatex {
		p.Dialect = bib.Biblatex
	}
}

// dialectSample is how much of each end of a file decides its dialect, so that
// the cost of a keystroke does not depend on the file's size.
const dialectSample = 16 << 10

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
		entries, telling := 0, 0
		for _, item := range bib.Parse(syntax.NewText(sample), bib.Biblatex).All() {
			if item.Kind == bib.Entry && len(item.Fields) > 0 {
				entries++
				if needsBiblatex(item) {
					telling++
				}
			}
		}
		return telling > 0 && 4*telling >= entries
	}))
}

var biblatexTypes = strings.Fields(`online report thesis collection mvbook mvcollection mvproceedings
	mvreference bookinbook suppbook suppcollection suppperiodical reference inreference set xdata dataset software`)

func needsBiblatex(entry *bib.Item) bool {
	has := func(name string) bool { return entry.Field(name) != nil }
	return has("date") && !has("year") || has("journaltitle") && !has("journal") || has("xdata") || has("maintitle") ||
		slices.Contains(biblatexTypes, scan.Lower(entry.Slice(entry.Type)))
}
