package latex

import (
	"cmp"
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/tex"
)

// A fact is one thing that a command says about the document.
type fact struct {
	kind  factKind
	names []name
	// text is a multibib family, a hook's name or a message.
	text    string
	options []string
	file    *source.File
	hook    *hook
	// lists are the places in which a citation's keys stand.
	lists []source.Location

	// site is the command in one of the sources that leads to the fact.
	site      source.Location
	origin    origin
	uncertain bool
	// isAuthors is set if the command is the author's own, and no part of a package's. inText is set after the preamble.
	isAuthors, inText bool
	// isFallback is set for a command whose replacement by a class may not have been understood.
	isFallback bool
	// isDormant is set for a file that is included only where the document is switched off.
	isDormant bool
	// absent and hides are for an unreadFact, as in [document.Unread].
	absent, hides bool
}

func (f fact) equals(other fact) bool {
	flags := func(f fact) [6]bool {
		return [...]bool{f.uncertain, f.isAuthors, f.inText, f.isFallback, f.absent, f.hides}
	}
	return f.kind == other.kind && f.text == other.text && f.file == other.file && f.hook == other.hook &&
		f.site == other.site && f.origin == other.origin && flags(f) == flags(other) &&
		slices.Equal(f.names, other.names) && slices.Equal(f.options, other.options) && slices.Equal(f.lists, other.lists)
}

type factKind uint8

const (
	fileFact    factKind = iota // a file is read
	classFact                   // has options
	packageFact                 // has options
	hookFact
	unreadFact
	unsureFact  // a package is missing that is not worth a finding by itself
	writtenFact // the document writes a file

	beginDocumentFact
	citeFact
	seenCiteFact // a citation that stands in an argument, and may not have been reached
	mentionFact
	itemFact

	styleFact
	lostStyleFact // written before the .aux file is open
	databasesFact
	defaultStyleFact // of bibunits
	defaultDatabasesFact
	resourceFact // of biblatex; has options
	printFact    // \printbibliography
	beginUnitFact
	beginSectionFact // a refsection
	beginIncludeFact
	endScopeFact

	glossaryFact
	typesFact // of biblatex's data model
	fieldsFact
	rewrittenFact
)

// A name is a key or the name of a file.
type name struct {
	text string
	// at is set if the text is written in one of the sources.
	at source.Location
	// unresolved is set if it holds a command that could not be expanded.
	unresolved bool
}

func (r *reader) record(f fact) {
	if f.site.File == nil {
		f.site = r.site
	}
	f.origin = r.origin
	f.isAuthors = r.isAuthors()
	f.inText = r.phase == body
	r.facts = append(r.facts, f)
	r.spend(1)
}

// recordSetting records a fact that is uncertain if its statement has guessed anything.
func (r *reader) recordSetting(f fact) {
	f.uncertain = f.uncertain || r.guesses != r.statement.guesses
	r.record(f)
}

func (r *reader) doubtFacts(first int) {
	for i := first; i < len(r.facts); i++ {
		r.facts[i].uncertain = true
	}
}

// nameOf reads expanded tokens as a name, without the quotes that a file's name may have.
func nameOf(tokens []token) name {
	tokens = trim(tokens)
	n := name{text: spell(tokens)}
	n.unresolved = strings.ContainsAny(n.text, `\#`)
	if len(tokens) == 0 {
		return n
	}
	first, last := tokens[0], tokens[len(tokens)-1]
	if first.file != nil && first.file == last.file && first.start < last.end && first.file.Contents()[first.start:last.end] == n.text {
		n.at = first.location()
		n.at.Span.End = int(last.end)
	}
	return n
}

// fileName expands tokens to a file's name. If a macro makes it, its place is that of all the tokens.
func (r *reader) fileName(tokens []token) name {
	isMarkup := func(t token) bool { return t.is('"') || t.category.Nesting() != 0 || r.meaningOf(t).is("relax") }
	n := nameOf(slices.DeleteFunc(slices.Clone(r.expanded(tokens)), isMarkup))
	if n.at.File == nil || n.at.File != r.input.file {
		n.at = cmp.Or(nameOf(tokens).at, n.at)
	}
	return n
}

// fileNames expands a list of files.
func (r *reader) fileNames(list []token) []name {
	var names []name
	for _, written := range items(list) {
		expanded := items(r.expanded(written))
		if len(expanded) == 1 {
			names = append(names, r.fileName(written))
			continue
		}
		for _, item := range expanded {
			names = append(names, r.fileName(item))
		}
	}
	return names
}

func namesOf(written []tex.Name, file *source.File) []name {
	names := make([]name, len(written))
	for i, n := range written {
		names[i] = name{text: n.Text, at: source.Location{File: file, Span: n.Span}}
	}
	return names
}
