package latex

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/tex"
	"bibls/syntax"
)

// environmentPrefix starts the names of the environments that the reader knows.
// They are apart from commands, since \comment, say, is often an author's own.
const environmentPrefix = "begin "

// writtenPrefix starts the names that stand for the files which the document writes.
const writtenPrefix = "written "

func init() {
	command("begin", 0, (*reader).begin)
	command("end", 0, (*reader).end)
	environment(strings.Join(tex.VerbatimEnvironments, " "), 0, (*reader).skipEnvironment)
	environment("filecontents", setsUp, (*reader).fileContents)
	command("excludecomment", defines, func(r *reader, _ token) { r.setVerbatim(r.text(), true) })
	command("includecomment", defines, func(r *reader, _ token) { r.setVerbatim(r.text(), false) })
	command("NewEnviron RenewEnviron", defines, func(r *reader, _ token) {
		name := r.text()
		r.setVerbatim(name, !strings.Contains(r.commandMacro().source(), `\BODY`))
	})
	command("verb Verb lstinline mintinline", 0, (*reader).inlineVerbatim)
	command("url href nolinkurl", 0, func(r *reader, _ token) {
		if r.peek().category == tex.BeginGroup {
			r.skipInlineVerbatim(true)
		}
	})
}

func environment(names string, effects effects, run func(r *reader, name string)) {
	for name := range strings.FieldsSeq(names) {
		primitives[environmentPrefix+name] = &primitive{effects: effects, run: func(r *reader, _ token) { run(r, r.environment()) }}
	}
}

// environment returns the name of the innermost one.
func (r *reader) environment() string {
	for _, g := range slices.Backward(r.groups) {
		if g.environment != "" {
			return g.environment
		}
	}
	return ""
}

func (r *reader) setVerbatim(environment string, isVerbatim bool) {
	var m *meaning
	if isVerbatim {
		m = r.symbol(environmentPrefix + "verbatim").builtin
	}
	r.assign(r.symbol(environmentPrefix+environment), m, true)
}

func (r *reader) defineEnvironment(name string, begin, end *macro) {
	r.define(r.symbol(name), r.macroMeaning(begin))
	r.define(r.symbol("end"+name), r.macroMeaning(end))
	code := begin.source()
	isVerbatim := strings.Contains(code, `\VerbatimEnvironment`) || strings.Contains(end.source(), `\endcomment`) ||
		strings.Contains(end.source(), `\endverbatim`)
	if last := len(begin.arguments) - 1; last >= 0 && begin.arguments[last].letter == 'b' {
		isVerbatim = !strings.Contains(code, spell([]token{{category: tex.Argument, char: rune(last)}}))
	}
	if isVerbatim || r.origin.owner == author && name == "comment" {
		r.setVerbatim(name, isVerbatim)
	}
}

func (r *reader) begin(t token) {
	name := r.text()
	if name == "document" {
		if r.phase != body && !r.isSubdocument && r.origin.owner >= project {
			r.record(fact{kind: beginDocumentFact})
			r.beginDocument()
		}
		return
	}
	r.beginGroup(name)
	if known := r.named(environmentPrefix + strings.TrimSuffix(name, "*")); known != nil && !known.uncertain {
		known.primitive.run(r, t)
		return
	}
	r.pushOwnCode(t, name)
}

// pushOwnCode pushes the macro that starts or ends an environment, as if it stood where \begin or \end does.
func (r *reader) pushOwnCode(t token, name string) {
	isStatement := t == r.statement.command
	t.symbol = r.symbol(name)
	m := r.lookup(t.symbol)
	if m == nil || m.kind != macroKind || m.origin.owner == builtIn {
		return
	}
	if isStatement {
		r.beginStatement(t, m)
	}
	r.push(t)
}

func (r *reader) end(t token) {
	name := r.text()
	if name == "document" {
		r.endOfDocument()
		return
	}
	r.within(nil, func() {
		r.pushOwnCode(t, "end"+name)
		r.runPending()
	})
	if name == "bibunit" || name == "refsection" || name == "btUnit" || name == "cbunit" {
		r.record(fact{kind: endScopeFact})
	}
	for i, g := range slices.Backward(r.groups) {
		if g.environment == name && i >= r.groupFloor {
			r.closeGroups(i)
			break
		}
	}
}

func (r *reader) endOfDocument() {
	switch {
	case r.undecided > 0 || r.origin.owner == installation:
	case r.isSubdocument:
		r.lastLine = true
	default:
		r.phase = ended
		r.irregular++
	}
}

// skipPreamble moves to the text of a document that is included in another.
func (r *reader) skipPreamble() {
	r.isSubdocument = true
	r.input.pending = nil
	for lexer := r.lexer(); lexer != nil && lexer.Offset < len(lexer.Source); {
		lexer.SkipText()
		if lexer.Next().Name == "begin" && strings.HasPrefix(strings.TrimLeft(lexer.Source[lexer.Offset:], " "), "{document}") {
			return
		}
	}
}

// skipEnvironment moves up to the \end of an environment whose text is not TeX.
func (r *reader) skipEnvironment(name string) {
	end := `\end{` + name + `}`
	lexer := r.lexer()
	if lexer == nil {
		delimiter := r.tokenize(end)
		if _, ok := r.until(delimiter[:1]...); ok {
			r.push(delimiter[0])
		}
		return
	}
	inside, _, _ := strings.Cut(lexer.Source[lexer.Offset:], end)
	lexer.Offset += len(inside)
}

func (r *reader) fileContents(environment string) {
	options, _ := r.optional()
	n := r.fileName(r.argument())
	lexer := r.lexer()
	if lexer == nil {
		return
	}
	lexer.SkipLine()
	start := lexer.Offset
	r.skipEnvironment(environment)
	overwrites := r.named("ver@filecontents.sty") != nil || slices.Contains(spellItems(options), "overwrite") ||
		slices.Contains(spellItems(options), "force")
	switch host := r.input.file; {
	case !overwrites && r.searchAndNote(n.text, r.dir).file != nil:
	case host == nil:
		r.noteWritten(n, nil)
	default:
		r.noteWritten(n, host.Part(n.text, syntax.Span{Start: start, End: lexer.Offset}))
	}
}

// noteWritten records a file that the document writes. Contents is nil if they are not known.
func (r *reader) noteWritten(n name, contents *source.File) {
	m := &macro{file: contents}
	if contents != nil {
		m.written = tex.Lexer{Source: contents.Contents(), Categories: &tex.PackageCategories}
	}
	r.assign(r.symbol(writtenPrefix+n.text), r.macroMeaning(m), true)
	r.record(fact{kind: writtenFact, text: n.text, file: contents})
}

func (r *reader) inlineVerbatim(t token) {
	if lexer := r.lexer(); lexer != nil && strings.HasPrefix(lexer.Source[lexer.Offset:], "*") {
		lexer.Offset++
	}
	if t.symbol.name != "verb" && r.lexer() != nil && strings.HasPrefix(r.lexer().Source[r.lexer().Offset:], "[") {
		r.optional()
	}
	if t.symbol.name == "mintinline" {
		r.argument()
	}
	r.skipInlineVerbatim(t.symbol.name != "verb")
}

// skipInlineVerbatim moves past |text|, or past {text} if braces pair.
func (r *reader) skipInlineVerbatim(bracesPair bool) {
	if lexer := r.lexer(); lexer != nil {
		lexer.SkipVerbatim(bracesPair)
	} else if r.peek().category == tex.BeginGroup {
		r.argument()
	} else {
		r.until(r.next())
	}
}
