package latex

import (
	"strings"

	"bibls/internal/syntax/tex"
)

func init() {
	add("bibliography", primitive{run: naming(databasesFact, defaultDatabasesFact), effects: setsUp, replaceable: true})
	add("bibliographystyle", primitive{run: naming(styleFact, defaultStyleFact), effects: setsUp, replaceable: true})
	command("nobibliography", setsUp, func(r *reader, t token) {
		if !r.accept('*') {
			r.recordFiles(databasesFact, "", r.argument())
		}
	})
	command("defaultbibliography", setsUp, naming(defaultDatabasesFact, defaultDatabasesFact))
	command("defaultbibliographystyle", setsUp, naming(defaultStyleFact, defaultStyleFact))
	command("putbib", setsUp, func(r *reader, _ token) { r.recordOptionalFiles(databasesFact) })
	environment("bibunit", setsUp, func(r *reader, _ string) { r.recordOptionalFiles(beginUnitFact) })
	environment("btSect", setsUp, func(r *reader, _ string) {
		r.optional()
		r.record(fact{kind: databasesFact, names: r.fileNames(r.argument()), options: []string{"btSect"}})
	})
	environment("cbunit", setsUp, func(r *reader, _ string) { r.record(fact{kind: beginUnitFact}) })
	command("newcites", setsUp, (*reader).newFamilies)
	command("bibls@databases", setsUp, func(r *reader, _ token) { r.recordFiles(databasesFact, r.text(), r.argument()) })
	command("bibls@style", setsUp, func(r *reader, _ token) { r.recordFiles(styleFact, r.text(), r.argument()) })
	command("write", 0, func(r *reader, _ token) { r.write(r.stream(), r.generalText()) })
	command("immediate", 0, (*reader).immediate)
	command("protected@write", 0, func(r *reader, _ token) {
		stream := r.target()
		r.skipArguments(1)
		r.write(stream, r.argument())
	})
	command("bibdata", setsUp, func(*reader, token) {}) // only written, to the .aux file

	command("addbibresource addglobalbib addsectionbib", setsUp, func(r *reader, t token) {
		options, _ := r.optional()
		listed := append(spellItems(options), t.symbol.name)
		r.recordSetting(fact{kind: resourceFact, names: []name{r.fileName(r.argument())}, options: listed})
	})
	command("printbibliography", setsUp, func(r *reader, _ token) { r.recordSetting(fact{kind: printFact}) })
	command("newrefsection", setsUp, func(r *reader, _ token) {
		r.record(fact{kind: endScopeFact})
		r.recordOptionalFiles(beginSectionFact)
	})
	command("endrefsection", setsUp, func(r *reader, _ token) { r.record(fact{kind: endScopeFact}) })
	environment("refsection", setsUp, func(r *reader, _ string) { r.recordOptionalFiles(beginSectionFact) })
	command("DeclareDatamodelEntrytypes", 0, declaring(typesFact, 0))
	command("DeclareDatamodelFields", 0, declaring(fieldsFact, 0))
	command("DeclareBibliographyAlias DeclareBibliographyDriver", 0, declaring(typesFact, 1))
	command("DeclareSourcemap DeclareStyleSourcemap", 0, (*reader).sourceMap)

	command("GlsXtrLoadResources", setsUp, func(r *reader, _ token) { r.glossary(func() []token { return r.tokenize(`\jobname`) }) })
	command("glsxtrresourcefile", setsUp, func(r *reader, _ token) { r.glossary(r.argument) })
}

// naming returns a command that takes a list of files, and whose meaning a star changes.
func naming(plain, starred factKind) func(*reader, token) {
	return func(r *reader, _ token) {
		kind := plain
		if r.accept('*') {
			kind = starred
		}
		if r.peek().category == tex.BeginGroup || r.meaningOf(r.peek()).isExpandable() {
			r.recordFiles(kind, "", r.argument())
		}
	}
}

func (r *reader) recordFiles(kind factKind, family string, list []token) {
	r.recordSetting(fact{kind: kind, text: family, names: r.fileNames(list)})
}

func (r *reader) recordOptionalFiles(kind factKind) {
	list, _ := r.optional()
	r.recordFiles(kind, "", list)
}

// noteStandardUse records what a class's \bibliography or \bibliographystyle would say if it were the kernel's.
func (r *reader) noteStandardUse(t token, standard *primitive) {
	if t.file == nil || r.expanding > 0 || r.peek().category != tex.BeginGroup {
		return
	}
	open := r.next()
	list := r.restOfGroup(open)
	r.push(closeBrace)
	r.push(list...)
	r.push(open)
	kind := styleFact
	if standard.name == "bibliography" {
		kind = databasesFact
	}
	r.record(fact{kind: kind, names: r.fileNames(list), isFallback: true})
}

// newFamilies defines the commands that multibib derives for each of its bibliographies.
func (r *reader) newFamilies(token) {
	for _, family := range spellItems(r.expanded(r.argument())) {
		define := func(stem, code string) {
			m := meaning{kind: macroKind, macro: r.macroMeaning(textMacro(code + "{" + family + "}")).macro}
			r.assign(r.symbol(stem+family), m.sealed(), true)
		}
		for stem := range strings.FieldsSeq("cite nocite citep citet citealp citealt") {
			define(stem, `\bibls@cite`)
		}
		define("bibliography", `\bibls@databases`)
		define("bibliographystyle", `\bibls@style`)
	}
	r.lastDefinition = r.tick()
}

// stream reads the first operand of \write, and returns it if it is a command.
func (r *reader) stream() *symbol {
	if r.peek().symbol != nil && !r.meaningOf(r.peek()).is("csname") {
		return r.next().symbol
	}
	guesses := r.guesses
	r.number()
	r.guesses = guesses
	return nil
}

// auxCommands are those that BibTeX reads.
var auxCommands = map[string]factKind{"citation": citeFact, "bibdata": databasesFact, "bibstyle": styleFact}

// write follows a class that writes BibTeX's commands to the .aux file by itself.
func (r *reader) write(stream *symbol, text []token) {
	if stream == nil || stream.name != "@auxout" && stream.name != "@mainaux" {
		return
	}
	r.within(text, func() {
		for t := r.next(); t.category != tex.EndOfInput; t = r.next() {
			if t.symbol == nil {
				continue
			}
			switch kind, ok := auxCommands[t.symbol.name]; {
			case ok && kind == citeFact:
				r.recordKeys(citeFact, "", r.argument())
			case ok:
				r.recordFiles(kind, "", r.argument())
			}
		}
	})
}

// immediate follows an \immediate\write in the preamble, where it reaches no .aux file.
func (r *reader) immediate(token) {
	if r.isAuxOpen || !r.meaningOf(r.peek()).is("write") {
		return
	}
	r.next()
	first := len(r.facts)
	r.write(r.stream(), r.generalText())
	for i := first; i < len(r.facts); i++ {
		if r.facts[i].kind == styleFact {
			r.facts[i].kind = lostStyleFact
		}
	}
}

// declaring returns a command that adds names to the data model, and has so many further arguments.
func declaring(kind factKind, further int) func(*reader, token) {
	return func(r *reader, _ token) {
		r.optional()
		r.record(fact{kind: kind, options: spellItems(r.argument())})
		r.skipArguments(further)
	}
}

// sourceMap takes the types and fields that biber is told to rewrite for known ones, and notes the fields whose text it changes.
func (r *reader) sourceMap(token) {
	for step := range strings.SplitSeq(spell(r.argument()), `\step`) {
		options := map[string][]string{}
		for _, option := range strings.FieldsFunc(step, func(c rune) bool { return c == '[' || c == ']' || c == ',' }) {
			key, value, _ := strings.Cut(option, "=")
			options[strings.TrimSpace(key)] = []string{strings.Trim(value, " {}")}
		}
		r.record(fact{kind: typesFact, options: options["typesource"]})
		r.record(fact{kind: fieldsFact, options: options["fieldsource"]})
		if options["replace"] != nil || options["fieldtarget"] != nil {
			r.record(fact{kind: rewrittenFact, options: options["fieldsource"]})
		}
		if options["null"] != nil {
			r.record(fact{kind: rewrittenFact, options: options["fieldset"]})
		}
	}
}

// glossary reads the options of a bib2gls resource. Its databases are src, or else what fallback returns.
func (r *reader) glossary(fallback func() []token) {
	options, _ := r.optional()
	list := fallback()
	for _, option := range items(options) {
		if key, value, _ := cut(option, '='); spell(trim(key)) == "src" {
			list = unbraced(trim(value))
		}
	}
	r.recordFiles(glossaryFact, "", list)
}
