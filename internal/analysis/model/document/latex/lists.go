package latex

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/source"
)

// A list is a bibliography that is being put together.
type list struct {
	document.Bibliography
	family string
	// styles and databases hold each command that names them, though BibTeX accepts only one.
	styles, databases []*fact
	// fallbacks are the uses of a class's own \bibliography and \bibliographystyle.
	fallbacks []*fact
	// mergedInto is set for a list that turns out to be a part of another.
	mergedInto *list
}

// A scope is the document, a chapter or a unit. It has a list for each multibib family.
type scope struct {
	name  string
	lists []*list
}

// A listBuilder sorts a document's facts into its reference lists.
type listBuilder struct {
	*assembler
	main *list
	all  []*list
	// scopes are the open ones, the document's own first.
	scopes []*scope
	units  int
	// The defaults of bibunits.
	defaultStyle, defaultDatabases *fact
	// resources are biblatex's commands; prints are its \printbibliography.
	resources, prints []*fact
	sections          map[*list]*fact
	cited             map[source.Location]bool
	keys              *keyIndex
}

// bibliographies fills in the document's Bibliographies and Keys.
func (a *assembler) bibliographies() *listBuilder {
	b := &listBuilder{assembler: a, scopes: []*scope{{}}, sections: map[*list]*fact{}, keys: &keyIndex{document: a.Document}}
	b.main = b.listOf("")
	if slices.ContainsFunc(a.facts, func(f fact) bool { return f.kind == seenCiteFact }) {
		b.cited = citedPlaces(a.facts)
	}
	for i := range a.facts {
		b.take(&a.facts[i])
	}
	system, uncertain := b.system()
	for _, l := range b.all {
		l.System, l.Uncertain = system, uncertain
		if system.IsBiblatex() {
			b.chooseResources(l)
		} else {
			b.chooseFiles(l)
		}
	}
	b.merge()
	a.Keys = b.keys
	return b
}

func citedPlaces(facts []fact) map[source.Location]bool {
	places := map[source.Location]bool{}
	for _, f := range facts {
		if f.kind == citeFact {
			for _, n := range f.names {
				places[n.at] = true
			}
		}
	}
	return places
}

// listOf returns a family's list in the innermost scope.
func (b *listBuilder) listOf(family string) *list {
	current := b.scopes[len(b.scopes)-1]
	if i := slices.IndexFunc(current.lists, func(l *list) bool { return l.family == family }); i >= 0 {
		return current.lists[i]
	}
	l := &list{family: family}
	l.Name = cmp.Or(family, current.name)
	current.lists = append(current.lists, l)
	b.all = append(b.all, l)
	return l
}

func (b *listBuilder) enterUnit(kind string) *list {
	b.units++
	b.scopes = append(b.scopes, &scope{name: fmt.Sprint(kind, b.units)})
	return b.listOf("")
}

func (b *listBuilder) take(f *fact) {
	if f.isFallback {
		l := b.listOf("")
		l.fallbacks = append(l.fallbacks, f)
		return
	}
	switch f.kind {
	case citeFact, seenCiteFact:
		b.cite(f)
	case mentionFact:
		b.keys.add(f, nil)
	case styleFact:
		l := b.listOf(f.text)
		l.styles = append(l.styles, f)
	case databasesFact:
		if len(f.names) == 0 {
			f = cmp.Or(b.defaultDatabases, f)
		}
		l := b.listOf(f.text)
		l.databases = append(l.databases, f)
	case defaultStyleFact:
		b.defaultStyle = f
	case defaultDatabasesFact:
		b.defaultDatabases = f
	case resourceFact:
		b.resources = append(b.resources, f)
	case printFact:
		b.prints = append(b.prints, f)
	case beginUnitFact:
		l := b.enterUnit("unit")
		if len(f.names) > 0 {
			l.styles = append(l.styles, f)
		} else if b.defaultStyle != nil {
			l.styles = append(l.styles, b.defaultStyle)
		}
	case beginSectionFact:
		b.sections[b.enterUnit("section")] = f
	case beginIncludeFact:
		if b.latex.Package("chapterbib") != nil {
			b.scopes = append(b.scopes, &scope{name: f.names[0].text})
		}
	case endScopeFact:
		if len(b.scopes) > 1 && (f.text != "include" || b.latex.Package("chapterbib") != nil) {
			b.scopes = b.scopes[:len(b.scopes)-1]
		}
	default:
	}
}

func (b *listBuilder) cite(f *fact) {
	l := b.listOf(f.text)
	b.keys.add(f, l)
	for _, n := range f.names {
		if f.kind == seenCiteFact && b.cited[n.at] {
			continue
		}
		isWritten := b.isSource[n.at.File]
		// A package's code under a condition is more likely misread than a citation.
		if isWritten || !f.uncertain || f.origin.owner != installation {
			citation := document.Citation{Key: n.text, Location: b.place(f, n), Indirect: !isWritten, Uncertain: f.uncertain}
			l.Citations = append(l.Citations, citation)
		}
	}
}

// system tells BibTeX from biblatex. Where a switch could not be decided, commands that are certain count most.
func (b *listBuilder) system() (system document.System, uncertain bool) {
	biblatex := b.latex.Package("biblatex")
	hasCertainStyle := slices.ContainsFunc(b.main.styles, (*fact).isCertain)
	switch {
	case biblatex == nil && (len(b.resources) == 0 || hasCertainStyle), biblatex != nil && biblatex.Uncertain && hasCertainStyle:
		return document.NoSystem, false
	case biblatex == nil:
		return document.Biber, !slices.ContainsFunc(b.resources, (*fact).isCertain)
	}
	uncertain = biblatex.Uncertain && len(b.main.styles) > 0
	if backend, _ := biblatex.Option("backend"); strings.HasPrefix(backend, "bibtex") {
		return document.BiblatexBibTeX, uncertain
	}
	return document.Biber, uncertain
}

func (f *fact) isCertain() bool { return !f.uncertain }

// orFallbacks returns the commands of a kind, or else what the author wrote for the class's own.
func (l *list) orFallbacks(commands []*fact, kind factKind) []*fact {
	named := slices.DeleteFunc(slices.Clone(commands), func(f *fact) bool { return len(f.names) == 0 })
	isUsable := func(f *fact) bool { return f.isCertain() && !f.names[len(f.names)-1].unresolved }
	if slices.ContainsFunc(named, isUsable) {
		return named
	}
	fallbacks := slices.DeleteFunc(slices.Clone(l.fallbacks), func(f *fact) bool { return f.kind != kind || len(f.names) == 0 })
	return append(fallbacks, named...)
}

// chooseFiles sets a list's style and databases for BibTeX.
func (b *listBuilder) chooseFiles(l *list) {
	if styles := l.orFallbacks(l.styles, styleFact); len(styles) > 0 {
		chosen := styles[max(0, slices.IndexFunc(styles, (*fact).isCertain))] // BibTeX keeps the first
		l.System = document.BibTeX
		l.Style = b.references(chosen)[0]
		l.Style.Uncertain = slices.ContainsFunc(styles[:max(1, slices.Index(styles, chosen))], func(f *fact) bool {
			return f.uncertain && (f == chosen || f.names[0].text != l.Style.Name)
		})
	}
	for _, f := range l.orFallbacks(l.databases, databasesFact) {
		l.addDatabases(b.references(f))
	}
	l.Uncertain = l.Style.Uncertain || slices.ContainsFunc(l.Databases, func(ref document.FileRef) bool { return ref.Uncertain })
}

func (l *list) addDatabases(refs []document.FileRef) {
	for _, ref := range refs {
		if !slices.ContainsFunc(l.Databases, func(other document.FileRef) bool { return other.Name == ref.Name }) {
			l.Databases = append(l.Databases, ref)
		}
	}
}

// chooseResources sets a list's databases for biblatex.
func (b *listBuilder) chooseResources(l *list) {
	section := b.sections[l]
	if l != b.main && (section == nil || len(section.names) == 0) {
		return
	}
	var named []document.FileRef
	if section != nil {
		named = b.references(section)
	}
	for _, f := range b.resources {
		options := document.Package{Options: f.options}
		label, _ := options.Option("label")
		count := len(named)
		named = slices.DeleteFunc(named, func(ref document.FileRef) bool { return ref.Name == label })
		_, isGlobal := options.Option("addglobalbib")
		if section == nil || isGlobal || len(named) < count {
			l.addDatabases(b.resource(f, l.System))
		}
	}
	l.addDatabases(named)
	if l == b.main {
		for _, f := range l.orFallbacks(l.databases, databasesFact) {
			if len(b.resources) == 0 || f.isCertain() {
				l.addDatabases(b.references(f))
			}
		}
	}
}

func (b *listBuilder) resource(f *fact, system document.System) []document.FileRef {
	options := document.Package{Options: f.options}
	ref := b.references(f)[0]
	location, _ := options.Option("location")
	datatype, _ := options.Option("datatype")
	if location == "remote" || datatype != "" && datatype != "bibtex" {
		ref.Unresolved = true // it cannot be read, and may define any key
	}
	glob, hasGlob := options.Option("glob")
	ref.Pattern = hasGlob && glob != "false"
	ref.Exact = system == document.Biber
	return []document.FileRef{ref}
}

// merge keeps the main list and each other one with databases of its own.
func (b *listBuilder) merge() {
	sameNames := func(x, y document.FileRef) bool { return x.Name == y.Name }
	kept := []*list{b.main}
	for _, l := range b.all[1:] {
		isSame := b.sections[l] != nil && slices.EqualFunc(l.Databases, b.main.Databases, sameNames)
		switch {
		case len(l.Databases) > 0 && !isSame:
			l.Style, l.System = cmp.Or(l.Style, b.main.Style), cmp.Or(l.System, b.main.System)
			kept = append(kept, l)
		case l.family == "":
			b.main.Citations = append(b.main.Citations, l.Citations...)
			l.mergedInto = b.main
		}
	}
	if len(b.main.Databases) == 0 && len(kept) > 1 {
		kept = kept[1:]
	}
	for _, l := range kept {
		b.Bibliographies = append(b.Bibliographies, &l.Bibliography)
	}
}
