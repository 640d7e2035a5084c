package latex

import (
	"slices"
	"strings"
	"unicode"

	"bibls/internal/syntax/tex"
)

func init() {
	expandable("expandafter", (*reader).expandAfter)
	expandable("csname", func(r *reader, _ token) { r.pushNamed(r.restOfName()) })
	expandable("@nameuse csuse UseName", func(r *reader, _ token) { r.pushNamed(r.text()) })
	expandable("noexpand protect", func(r *reader, _ token) {
		t := r.next()
		t.noExpand = r.expanding > 0
		r.push(t)
	})
	expandable("unexpanded", func(r *reader, _ token) { r.pushVerbatim(r.generalText()) })
	expandable("expanded", func(r *reader, _ token) { r.push(r.expanded(r.generalText())...) })
	expandable("detokenize", func(r *reader, _ token) { r.push(detokenized(r.generalText())...) })
	expandable("string", func(r *reader, _ token) { r.push(characters(spell([]token{r.next()}))...) })
	expandable("meaning", (*reader).describeMeaning)
	expandable("scantokens", func(r *reader, _ token) {
		text := spell(r.generalText())
		r.push(r.lexAll(tex.Lexer{Source: text, Categories: r.categoriesInForce()}, nil)...)
	})
	command("lowercase", 0, changingCase(unicode.ToLower))
	command("uppercase", 0, changingCase(unicode.ToUpper))
	command("relax endcsname long outer par", 0, func(*reader, token) {})
	command("begingroup", 0, func(r *reader, _ token) { r.beginGroup("") })
	command("endgroup", 0, func(r *reader, _ token) { r.endGroup() })
	command("aftergroup", 0, func(r *reader, _ token) {
		t := r.next()
		if last := len(r.groups) - 1; last >= r.groupFloor {
			r.groups[last].after = append(r.groups[last].after, t)
		}
	})
	command("afterassignment show", 0, func(r *reader, _ token) { r.next() })
}

func (m *meaning) isExpandable() bool {
	return m != nil && (m.kind == macroKind || m.kind == primitiveKind && m.primitive.expandable)
}

// expand replaces an expandable command by what it stands for.
func (r *reader) expand(t token, m *meaning) {
	if r.depth >= maxDepth {
		r.giveUp()
		return
	}
	if m.uncertain {
		r.guesses++
	}
	if m.standard != nil && t.direct {
		r.noteStandardUse(t, m.standard)
	}
	r.depth++
	if m.kind == macroKind {
		r.call(m.macro)
	} else {
		r.runPrimitive(t, m)
	}
	r.depth--
}

// nextExpanded returns the next token that cannot be expanded. It is for the operands of a command.
func (r *reader) nextExpanded() token {
	r.expanding++
	defer func() { r.expanding-- }()
	for {
		t := r.next()
		m := r.meaningOf(t)
		switch {
		case t.noExpand || r.endsTest(m):
			return t
		case m == nil && r.looksConditional(t):
			r.beginCondition(unknown)
		case m.isExpandable() && (m.macro == nil || !m.macro.robust || !r.defining):
			r.expand(t, m)
		default:
			return t
		}
	}
}

func (r *reader) nextExpandedNonSpace() token {
	for {
		t := r.nextExpanded()
		if t.category != tex.Space {
			return t
		}
	}
}

// expanded returns tokens as \edef leaves them.
func (r *reader) expanded(tokens []token) []token {
	if !slices.ContainsFunc(tokens, func(t token) bool { return t.symbol != nil }) {
		return tokens
	}
	result := r.takeSpare()
	r.within(tokens, func() {
		defining, conditions := r.defining, len(r.conditions)
		r.defining = true
		for t := r.nextExpanded(); t.category != tex.EndOfInput; t = r.nextExpanded() {
			t.noExpand = false
			result = append(result, t)
		}
		r.defining = defining
		r.closeConditions(conditions)
	})
	r.spareStacks = append(r.spareStacks, result[:0])
	return append([]token(nil), result...)
}

// expandedOnce expands only the first of some tokens.
func (r *reader) expandedOnce(tokens []token) []token {
	var result []token
	r.within(tokens, func() {
		r.expandNext()
		result = slices.Clone(r.input.pending)
	})
	slices.Reverse(result)
	return result
}

func (r *reader) expandNext() {
	t := r.next()
	switch m := r.meaningOf(t); {
	case m.isExpandable() && !t.noExpand:
		r.expand(t, m)
	default:
		r.push(t)
	}
}

func (r *reader) expandAfter(token) {
	first := r.next()
	second := r.next()
	r.push(second)
	m := r.meaningOf(second)
	if (m.is("else") || m.is("fi")) && r.inUndecidedCondition() {
		// The first token is meant for what follows the conditional, which both branches cannot have.
		r.run([]token{first})
		r.expandNext()
		r.argumentsFollow = true
		return
	}
	r.expandNext()
	r.push(first)
}

// restOfName reads up to \endcsname.
func (r *reader) restOfName() string {
	defining := r.defining
	r.defining = false
	tokens := make([]token, 0, 48) // room on the stack for most names
	for t := r.nextExpanded(); t.category != tex.EndOfInput && !r.meaningOf(t).is("endcsname"); t = r.nextExpanded() {
		if t.symbol != nil {
			r.guesses++
		}
		if len(tokens) > maxName {
			r.giveUp()
		}
		tokens = append(tokens, t)
	}
	r.defining = defining
	return spell(tokens)
}

func (r *reader) pushNamed(name string) {
	t := r.command(name)
	t.fromName = true
	r.push(t)
}

// pushVerbatim pushes tokens that a surrounding \edef leaves alone.
func (r *reader) pushVerbatim(tokens []token) {
	start := len(r.input.pending)
	r.push(tokens...)
	for i := start; i < len(r.input.pending); i++ {
		r.input.pending[i].noExpand = r.defining
	}
}

// generalText reads a group, after expanding what stands before it.
func (r *reader) generalText() []token {
	defining := r.defining
	r.defining = false
	t := r.nextExpandedNonSpace()
	r.defining = defining
	if t.category != tex.BeginGroup {
		r.push(t)
		return nil
	}
	return r.restOfGroup(t)
}

// detokenized leaves characters their places, so that a key is still found where it is written.
func detokenized(tokens []token) []token {
	var result []token
	for _, t := range tokens {
		switch {
		case t.symbol != nil && isWord(t.symbol.name):
			result = append(result, characters(`\`+t.symbol.name+" ")...)
		case t.symbol != nil || t.category == tex.Argument:
			result = append(result, characters(spell([]token{t}))...)
		case t.category == tex.Space || t.category == tex.Ignored:
			result = append(result, t)
		default:
			t.category = tex.Other
			result = append(result, t)
		}
	}
	return result
}

func (r *reader) describeMeaning(token) {
	t := r.next()
	m := r.meaningOf(t)
	if m == nil || m.kind != macroKind {
		r.guesses++
		r.push(detokenized([]token{t})...)
		return
	}
	if m.uncertain {
		r.guesses++
	}
	r.push(detokenized(r.body(m.macro))...)
	r.push(characters("macro:" + m.macro.parameters() + "->")...)
}

func changingCase(change func(rune) rune) func(*reader, token) {
	return func(r *reader, _ token) {
		tokens := slices.Clone(r.generalText())
		for i, t := range tokens {
			if t.symbol == nil {
				tokens[i].char = change(t.char)
			}
		}
		r.push(tokens...)
	}
}

// passOverFunction moves past the arguments of an expl3 function, which the end of its name describes.
func (r *reader) passOverFunction(name string) {
	_, signature, _ := strings.Cut(name, ":")
	for _, letter := range signature {
		if letter == 'p' || letter == 'w' || letter == 'D' {
			break
		}
		argument := r.argument()
		if letter == 'T' || letter == 'F' || letter != 'N' && r.origin.owner >= project && r.leadsAnywhere(argument) {
			r.possibly(argument)
		}
	}
	r.argumentsFollow = true
}
