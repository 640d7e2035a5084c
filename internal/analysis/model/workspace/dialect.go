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
		p.MixedDialects = p.Document == nil && !hasStyle && slices.ContainsFunc(p.Databases, looksMixed)
	}
	if isBiblatex {
		p.Dialect = bib.Biblatex
	}
}

// dialectSample is how much of each end of a file decides its dialect, so that
// the cost of a keystroke does not depend on the file's size.
const dialectSample = 16 << 10

// dialectSigns are what a sample of a file says about its dialect.
type dialectSigns struct {
	// Of so many entries, so many need biblatex.
	entries, biblatex int
	// bibtex is set if another entry is written in BibTeX's way.
	bibtex bool
	// declared is set if JabRef says that the file is for biblatex.
	declared bool
}

func signsOf(file *source.File) dialectSigns {
	return source.Derived(file, func() dialectSigns {
		size := file.Text.Len()
		sample := file.Text.Slice(syntax.Span{End: dialectSample})
		if size > 2*dialectSample {
			sample += "\n"
		}
		sample += file.Text.Slice(syntax.Span{Start: max(size-dialectSample, dialectSample), End: size})
		if strings.Contains(sample, "jabref-meta: databaseType:biblatex") {
			return dialectSigns{declared: true}
		}
		var signs dialectSigns
		for _, item := range bib.Parse(syntax.NewText(sample), bib.Biblatex).All() {
			if item.Kind != bib.Entry || len(item.Fields) == 0 {
				continue
			}
			signs.entries++
			if needsBiblatex(item) {
				signs.biblatex++
			} else {
				signs.bibtex = signs.bibtex || suggestsBibTeX(item)
			}
		}
		return signs
	})
}

// looksLikeBiblatex reports whether JabRef says so, or a quarter of the entries need biblatex.
func looksLikeBiblatex(file *source.File) bool {
	signs := signsOf(file)
	return signs.declared || signs.biblatex > 0 && 4*signs.biblatex >= signs.entries
}

// looksMixed reports whether a file shows a sign of the dialect that it does not look like.
func looksMixed(file *source.File) bool {
	signs := signsOf(file)
	return signs.biblatex > 0 && (signs.bibtex || !looksLikeBiblatex(file))
}

// suggestsBibTeX reports whether an entry has a field that biblatex takes only as an alias.
func suggestsBibTeX(entry *bib.Item) bool {
	return entry.Field("journal") != nil || entry.Field("school") != nil || entry.Field("address") != nil
}

var biblatexTypes = strings.Fields(`online report thesis collection mvbook mvcollection mvproceedings
	mvreference bookinbook suppbook suppcollection suppperiodical reference inreference set xdata dataset software`)

func needsBiblatex(entry *bib.Item) bool {
	has := func(name string) bool { return entry.Field(name) != nil }
	replacesField := has("date") && !has("year") || has("journaltitle") && !has("journal")
	return replacesField || has("xdata") || has("maintitle") || slices.Contains(biblatexTypes, scan.Lower(entry.Slice(entry.Type)))
}
