package latex

import (
	"slices"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/tex"
)

// A macro is a command with parameters and a body.
type macro struct {
	// prefix must follow the name. Each parameter has a delimiter, which may be empty.
	prefix     []token
	delimiters [][]token
	// optional is set if the first argument stands in brackets, or else is fallback.
	optional bool
	fallback []token
	// arguments, if set, describe the parameters of a \NewDocumentCommand.
	arguments []argumentSpec
	// robust is set if \edef leaves the macro alone.
	robust bool

	// A body in a file is lexed at its first use, since most are never used.
	written tex.Lexer
	file    *source.File
	tokens  []token

	// used caches the symbols in the body.
	used []*symbol
	hash uint64
}

func textMacro(text string) *macro {
	return &macro{written: tex.Lexer{Source: text, Categories: &tex.PackageCategories}}
}

// listMacro returns a macro that holds tokens as they are.
func listMacro(tokens []token) *macro {
	m := &macro{tokens: make([]token, 0, len(tokens))}
	for _, t := range tokens {
		t.direct, t.noExpand = false, false
		if t.category != tex.Ignored {
			m.tokens = append(m.tokens, t)
		}
	}
	return m
}

func (m *macro) isWritten() bool { return m.written.Categories != nil }

// source returns the body as text. It is safe for concurrent use.
func (m *macro) source() string {
	if m.isWritten() {
		return m.written.Source[m.written.Offset:]
	}
	return spell(m.tokens)
}

// parameters returns the parameter text as \def has it.
func (m *macro) parameters() string {
	tokens := slices.Clone(m.prefix)
	for i, delimiter := range m.delimiters {
		tokens = append(tokens, token{category: tex.Argument, char: rune(i)})
		tokens = append(tokens, delimiter...)
	}
	return spell(tokens)
}

func (r *reader) macroMeaning(m *macro) *meaning {
	m.hash = combine(hashText(m.source()), hashText(m.parameters()))
	if m.optional {
		m.hash = combine(m.hash, hashText(spell(m.fallback)))
	}
	for _, argument := range m.arguments {
		m.hash = combine(m.hash, hashText(argument.String()))
	}
	return meaning{kind: macroKind, macro: m, origin: r.origin}.sealed()
}

func (r *reader) body(m *macro) []token {
	if m.tokens == nil && m.isWritten() {
		m.tokens = withParameters(r.lexAll(m.written, m.file))
	}
	return m.tokens
}

// withParameters turns each #1 into one token, and each ## into #.
func withParameters(tokens []token) []token {
	if !slices.ContainsFunc(tokens, func(t token) bool { return t.category == tex.Parameter }) {
		return tokens
	}
	body := make([]token, 0, len(tokens))
	for i := 0; i < len(tokens); i++ {
		t := tokens[i]
		if t.category == tex.Parameter && i+1 < len(tokens) {
			switch next := tokens[i+1]; {
			case next.category == tex.Parameter:
				i++
			case next.char >= '1' && next.char <= '9':
				t = token{category: tex.Argument, char: next.char - '1'}
				i++
			}
		}
		body = append(body, t)
	}
	return body
}

// readBody reads the body of a macro. One that is never closed is taken for half typed, and hides nothing.
func (r *reader) readBody() *macro {
	if r.peek().category != tex.BeginGroup || r.lexer() == nil {
		return listMacro(r.keptArgument())
	}
	r.next()
	lexer := r.lexer()
	written := *lexer
	if !r.skipGroup(lexer) {
		return new(macro)
	}
	written.Source = written.Source[:lexer.Offset-1]
	return &macro{written: written, file: r.input.file}
}

// keptArgument reads an argument that becomes a macro's body.
func (r *reader) keptArgument() []token {
	tokens := r.argument()
	r.stretch.kept = r.stretch.kept || slices.ContainsFunc(tokens, func(t token) bool { return t.direct && t.symbol != nil })
	return withParameters(tokens)
}

// call reads a macro's arguments, and puts its body in their place.
func (r *reader) call(m *macro) {
	arguments, ok := r.arguments(m)
	if !ok {
		r.guesses++
		return
	}
	body := r.body(m)
	r.spend(1 + (len(body)+len(arguments))/tokensPerStep)
	for _, t := range slices.Backward(body) {
		switch {
		case t.category != tex.Argument:
			r.input.pending = append(r.input.pending, t)
		case int(t.char) < len(arguments):
			r.push(arguments[t.char]...)
		}
	}
}

// arguments reports false if what follows does not fit the macro.
func (r *reader) arguments(m *macro) ([][]token, bool) {
	if m.arguments != nil {
		return r.specifiedArguments(m.arguments), true
	}
	for _, want := range m.prefix {
		t := r.next()
		if !t.same(want) {
			r.push(t)
			return nil, false
		}
	}
	arguments := make([][]token, len(m.delimiters))
	for i, delimiter := range m.delimiters {
		ok := true
		switch {
		case i == 0 && m.optional:
			arguments[i] = r.enclosedOr('[', ']', m.fallback)
		case len(delimiter) == 0:
			arguments[i] = r.argument()
		default:
			arguments[i], ok = r.until(delimiter...)
		}
		if !ok {
			return nil, false
		}
		if len(delimiter) > 0 && delimiter[len(delimiter)-1].category == tex.BeginGroup { // after #{, the brace stays
			r.push(openBrace)
		}
	}
	return arguments, true
}

func (r *reader) enclosedOr(opener, closer rune, fallback []token) []token {
	if tokens, ok := r.enclosed(opener, closer); ok {
		return tokens
	}
	return fallback
}
