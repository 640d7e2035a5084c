package workspace

import (
	"path"
	"slices"
	"strings"
	"sync"

	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/tex"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// chooseDialect asks the settings, then the document, and then guesses from the databases.
func (p *Project) chooseDialect(declared *spec) {
	if declared.System.OwnReader() != "" {
		p.Dialect = bib.Biblatex // which has BibTeX's fields and types as aliases
		return
	}
	isBiblatex := p.Settings.Dialect == config.BiblatexDialect
	isGuess := false
	if p.Settings.Dialect == config.AutoDialect {
		hasStyle := declared.Style.Name != "" || p.Settings.Style != ""
		isGuess = !hasStyle && !declared.System.IsBiblatex()
		isBiblatex = declared.System.IsBiblatex() || isGuess && slices.ContainsFunc(p.Databases, p.snapshot.looksLikeBiblatex)
	}
	if isBiblatex {
		p.Dialect = bib.Biblatex
	}
	p.MixedDialects = isGuess && slices.ContainsFunc(p.Databases, p.looksMixed)
}

// EvidentDialect returns the dialect that a database has by the plainest signs alone: the
// settings, an \addbibresource with its name, and its own look. No class, package or macro counts.
func (p *Project) EvidentDialect(file *source.File) bib.Dialect {
	switch p.Settings.Dialect {
	case config.BiblatexDialect:
		return bib.Biblatex
	case config.BibTeXDialect:
		return bib.BibTeX
	}
	isFile := func(name tex.Name) bool { return path.Base(name.Text) == file.Name() }
	addsFile := func(fact tex.Fact) bool {
		return fact.Command == "addbibresource" && slices.ContainsFunc(fact.Names, isFile)
	}
	namesFile := func(text *source.File) bool {
		return text.Kind == source.TeX && slices.ContainsFunc(text.TeX().Facts, addsFile)
	}
	if slices.ContainsFunc(p.Sources, namesFile) || p.snapshot.looksLikeBiblatex(file) {
		return bib.Biblatex
	}
	return bib.BibTeX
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

// A signsCache holds the signs of the sample that was last taken from a file. Most edits of a large file leave it as it is.
type signsCache struct {
	sync.Mutex
	head, tail string
	signs      dialectSigns
}

func (s *Snapshot) signsOf(file *source.File) dialectSigns {
	return source.Derived(file, func() dialectSigns {
		size := file.Text.Len()
		head := file.Text.Slice(syntax.Span{End: dialectSample})
		tail := file.Text.Slice(syntax.Span{Start: max(size-dialectSample, dialectSample), End: size})
		if size <= 2*dialectSample {
			return signsIn(head + tail)
		}
		last := Memo[signsCache](s, file.Path, "")
		last.Lock()
		defer last.Unlock()
		if head != last.head || tail != last.tail {
			last.signs = signsIn(head + "\n" + tail)
			last.head, last.tail = head, tail
		}
		return last.signs
	})
}

func signsIn(sample string) (signs dialectSigns) {
	if strings.Contains(sample, "jabref-meta: databaseType:biblatex") {
		return dialectSigns{declared: true}
	}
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
}

// looksLikeBiblatex reports whether JabRef says so, or a quarter of the entries need biblatex.
func (s *Snapshot) looksLikeBiblatex(file *source.File) bool {
	signs := s.signsOf(file)
	return signs.declared || signs.biblatex > 0 && 4*signs.biblatex >= signs.entries
}

// looksMixed reports whether a database shows a sign of another dialect than the project's.
func (p *Project) looksMixed(file *source.File) (mixed bool) {
	if p.Dialect == bib.Biblatex {
		return p.snapshot.signsOf(file).bibtex
	}
	// A few entries that need biblatex can stand anywhere, so the sample will not do.
	p.snapshot.withCounts(file, p.Dialect, func(counts *nameCounts) { mixed = counts.biblatex > 0 })
	return mixed
}

// suggestsBibTeX reports whether an entry has a field that biblatex takes only as an alias.
func suggestsBibTeX(entry *bib.Item) bool {
	return entry.Field("journal") != nil || entry.Field("school") != nil || entry.Field("address") != nil
}

var biblatexTypes = strings.Fields(`online report thesis collection mvbook mvcollection mvproceedings
	mvreference bookinbook suppbook suppcollection suppperiodical reference inreference set xdata dataset software`)

func needsBiblatex(entry *bib.Item) bool {
	for i := range entry.Fields {
		// This runs on every field of a file that is opened, and most are ruled out by their first letter.
		span := entry.Fields[i].Name
		if span.Len() == 0 || !startsSign[entry.Text[span.Start]] {
			continue
		}
		switch name := entry.Slice(span); {
		case scan.EqualFold(name, "date") && entry.Field("year") == nil,
			scan.EqualFold(name, "journaltitle") && entry.Field("journal") == nil,
			scan.EqualFold(name, "xdata"), scan.EqualFold(name, "maintitle"):
			return true
		}
	}
	kind := entry.Slice(entry.Type)
	return slices.ContainsFunc(biblatexTypes, func(name string) bool { return scan.EqualFold(kind, name) })
}

var startsSign = [256]bool{'d': true, 'D': true, 'j': true, 'J': true, 'x': true, 'X': true, 'm': true, 'M': true}
