package latex

import (
	"slices"
	"strconv"
	"strings"

	"bibls/internal/syntax/tex"
)

func init() {
	command("global", 0, func(r *reader, _ token) { r.global = true })
	command("protected", 0, func(r *reader, _ token) { r.robust = true })
	command("def", defines, def(false, false))
	command("gdef", defines, def(true, false))
	command("edef protected@edef", defines, def(false, true))
	command("xdef protected@xdef unrestored@protected@xdef", defines, def(true, true))
	command("let", defines, (*reader).let)
	command("futurelet", 0, (*reader).futureLet)
	command("NewCommandCopy RenewCommandCopy DeclareCommandCopy LetLtxMacro", defines, (*reader).copyCommand)
	command("cs_new_eq:NN cs_set_eq:NN cs_gset_eq:NN", defines, (*reader).copyCommand)
	command("newcommand renewcommand", defines, newCommand(false, false))
	command("DeclareRobustCommand newrobustcmd renewrobustcmd", defines, newCommand(false, true))
	command("providecommand", defines, newCommand(true, false))
	command("providerobustcmd", defines, newCommand(true, true))
	command("newenvironment renewenvironment", defines, (*reader).newEnvironment)
	command("newif", defines, func(r *reader, _ token) { r.newSwitch(strings.TrimPrefix(r.target().name, "if"), no) })
	command("cs_new:Npn cs_set:Npn cs_gset:Npn cs_new_nopar:Npn cs_new_protected:Npn cs_set_protected:Npn cs_gset_protected:Npn "+
		"cs_new_protected_nopar:Npn", defines, def(false, false))
	command("newlength newdimen newskip newmuskip newbox newsavebox newread newwrite newfont", 0, func(r *reader, _ token) {
		r.define(r.target(), r.opaque())
	})
	command("appto g@addto@macro gappto", defines, extending(func(old, more []token) []token { return slices.Concat(old, more) }))
	command("preto gpreto", defines, extending(func(old, more []token) []token { return slices.Concat(more, old) }))
	command("patchcmd xpatchcmd", defines, (*reader).patch)
}

func (r *reader) opaque() *meaning { return meaning{origin: r.origin}.sealed() }

// takeGlobal reports whether \global stood before this assignment.
func (r *reader) takeGlobal() bool {
	global := r.global
	r.global, r.robust = false, false
	return global
}

// define is a definition by the document or a package. Packages wrap and rebuild
// the commands that the reader knows, but keep their sense, so those stay as they are.
func (r *reader) define(s *symbol, m *meaning) {
	global := r.takeGlobal()
	isAuthors := r.isAuthors() && r.loading == nil
	switch {
	case !s.protected || m != nil && m.primitive == s.builtin.primitive && m.macro == s.builtin.macro:
	case m != nil && m.kind == macroKind && s.builtin.kind == primitiveKind && s.builtin.primitive.replaceable && r.mayReplace():
		replacement := *m
		replacement.standard = s.builtin.primitive
		m = replacement.sealed()
	case isAuthors:
	case slices.Contains(biblatexCommands, s.name) && r.named("ver@biblatex.sty") == nil: // a class's own command of that name
	case m == nil || m.is("relax"):
		return
	default:
		kept := *s.builtin
		kept.declared = m
		m = kept.sealed()
	}
	if r.origin.owner >= project && r.loading == nil {
		r.lastDefinition = r.tick()
	}
	r.assign(s, m, global)
}

// isAuthors reports whether the current command is the author's own, and no part of a package's macro.
func (r *reader) isAuthors() bool { return r.origin.owner == author && r.statement.owner == author }

// mayReplace is false in an installed package: those that change \bibliography are known by name.
func (r *reader) mayReplace() bool {
	return r.loading == nil || r.loading.isClass || r.origin.owner >= project && !slices.Contains(splitters, r.loading.name)
}

// def returns \def or one of its relatives.
func def(global, expands bool) func(*reader, token) {
	return func(r *reader, _ token) {
		global, robust := global || r.global, r.robust
		guesses := r.guesses
		s := r.target()
		prefix, delimiters := r.parameterText()
		var m *macro
		if expands {
			m = r.expandedBody()
		} else {
			m = r.readBody()
		}
		m.prefix, m.delimiters, m.robust = prefix, delimiters, robust
		r.dropUnknownBody(s, m)
		defined := r.macroMeaning(m)
		if r.guesses != guesses {
			defined = defined.doubted()
			r.guesses = guesses
		}
		r.global = global
		r.define(s, defined)
	}
}

// dropUnknownBody is for a package that adds to one of the kernel's macros. The old
// body is not known, so its name has stayed in the new one, and would be a loop.
func (r *reader) dropUnknownBody(s *symbol, m *macro) {
	isOwnName := func(t token) bool { return t.symbol == s }
	if slices.ContainsFunc(m.tokens, isOwnName) && r.lookup(s) == nil && r.isDefined(s) != no {
		m.tokens = slices.DeleteFunc(m.tokens, isOwnName)
	}
}

// expandedBody reads the body of an \edef.
func (r *reader) expandedBody() *macro { return listMacro(r.expanded(r.keptArgument())) }

// parameterText reads up to the body of a \def.
func (r *reader) parameterText() (prefix []token, delimiters [][]token) {
	for range maxName {
		lexer, before := r.lexer(), r.input.lexer
		t := r.next()
		last := len(delimiters) - 1
		switch {
		case t.category.Nesting() != 0 || t.category == tex.EndOfInput:
			if lexer != nil {
				*lexer = before // so that the body need not be lexed
			} else {
				r.push(t)
			}
			return prefix, delimiters
		case t.category == tex.Parameter && r.peek().category != tex.BeginGroup:
			r.next()
			delimiters = append(delimiters, nil)
			continue
		case t.category == tex.Parameter && last < 0:
			continue
		case t.category == tex.Parameter:
			t = openBrace
		}
		if last < 0 {
			prefix = append(prefix, t)
		} else {
			delimiters[last] = append(delimiters[last], t)
		}
	}
	return prefix, delimiters
}

func (r *reader) let(token) {
	s := r.target()
	t := r.nextNonSpace()
	if t.is('=') {
		t = r.next()
		if t.category == tex.Space {
			t = r.next()
		}
	}
	r.define(s, r.copyOf(t))
}

// copyOf is like resolve, but a command that the reader knows is copied even if no package was seen to define it.
func (r *reader) copyOf(t token) *meaning {
	if m := r.meaningOf(t); m != nil && t.symbol.protected {
		return m
	}
	return r.resolve(t)
}

func (r *reader) copyCommand(token) {
	s := r.target()
	r.define(s, r.copyOf(token{category: tex.Command, symbol: r.target()}))
}

func (r *reader) futureLet(token) {
	s := r.target()
	first := r.next()
	second := r.next()
	r.push(first, second)
	r.define(s, r.resolve(second))
}

func newCommand(provides, robust bool) func(*reader, token) {
	return func(r *reader, _ token) {
		r.accept('*')
		s := r.target()
		m := r.commandMacro()
		m.robust = m.robust || robust
		r.provide(s, r.macroMeaning(m), provides)
	}
}

// provide defines a command; if onlyIfNew is set, only if it has no meaning.
func (r *reader) provide(s *symbol, m *meaning, onlyIfNew bool) {
	if onlyIfNew {
		switch r.isUsable(s) {
		case yes:
			return
		case unknown:
			if r.lookup(s) != nil {
				return
			}
			m = m.doubted()
		case no:
		}
	}
	r.define(s, m)
}

// commandMacro reads [count][default]{body}.
func (r *reader) commandMacro() *macro {
	const maxParameters = 9
	count, _ := strconv.Atoi(r.optionalText("0"))
	fallback, optional := r.optional()
	m := r.readBody()
	m.delimiters = make([][]token, max(0, min(count, maxParameters)))
	m.fallback = listMacro(fallback).tokens
	m.optional, m.robust = optional, optional
	return m
}

func (r *reader) newEnvironment(token) {
	r.accept('*')
	name := r.text()
	begin := r.commandMacro()
	r.defineEnvironment(name, begin, r.readBody())
}

// newSwitch defines \ifNAME, \NAMEtrue and \NAMEfalse.
func (r *reader) newSwitch(name string, value truth) {
	global := r.global
	s := r.symbol("if" + name)
	for number, suffix := range []string{"false", "true"} {
		r.define(r.symbol(name+suffix), meaning{kind: setterKind, target: s, number: number, origin: r.origin}.sealed())
		r.global = global
	}
	r.setSwitch(s, value)
}

func (r *reader) setSwitch(s *symbol, value truth) {
	m := r.symbol("iffalse").builtin
	switch value {
	case yes:
		m = r.symbol("iftrue").builtin
	case unknown:
		m = m.doubted()
	case no:
	}
	if s.protected && r.origin.owner != author {
		m = r.opaque()
	}
	r.define(s, m)
}

// withBody returns a macro's meaning with another body.
func (r *reader) withBody(old *meaning, body []token) *meaning {
	m := *old.macro
	m.used = nil
	m.written, m.tokens = tex.Lexer{}, listMacro(body).tokens
	changed := *r.macroMeaning(&m)
	changed.uncertain = old.uncertain
	changed.origin.owner = max(old.origin.owner, changed.origin.owner)
	return changed.sealed()
}

// extending returns a command that adds code to a macro. What is added to one of the kernel's is dropped.
func extending(join func(old, more []token) []token) func(*reader, token) {
	return func(r *reader, t token) {
		s := r.target()
		more := r.keptArgument()
		old := r.lookup(s)
		r.global = r.global || strings.HasPrefix(t.symbol.name, "g")
		switch {
		case old != nil && old.kind == macroKind && !s.protected:
			r.define(s, r.withBody(old, join(r.body(old.macro), more)))
		case r.isUsable(s) == no:
			r.define(s, r.macroMeaning(listMacro(more)))
		default:
			r.global = false
		}
	}
}

// patch carries out \patchcmd{\name}{old}{new}{success}{failure}.
func (r *reader) patch(token) {
	r.optional()
	s := r.target()
	search := withParameters(r.argument())
	replacement := withParameters(r.argument())
	outcome := unknown
	if old := r.lookup(s); old != nil && old.kind == macroKind && !s.protected {
		body := r.body(old.macro)
		r.spend(len(body))
		for i := 0; i+len(search) <= len(body) && outcome != yes; i++ {
			if sameTokens(body[i:i+len(search)], search) {
				r.define(s, r.withBody(old, slices.Concat(body[:i], replacement, body[i+len(search):])))
				outcome = yes
			}
		}
	}
	r.chooseArgument(outcome)
}
