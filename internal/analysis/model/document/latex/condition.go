package latex

import (
	"strings"

	"bibls/internal/syntax/tex"
)

func init() {
	conditional("iftrue", func(*reader) truth { return yes })
	conditional("iffalse", func(*reader) truth { return no })
	conditional("ifx", (*reader).sameMeaning)
	conditional("ifnum", (*reader).compareNumbers)
	conditional("ifodd", func(r *reader) truth { return truthOf(r.number()%2 != 0) })
	conditional("if", comparing(func(a, b token) bool { return a.char == b.char }))
	conditional("ifcat", comparing(func(a, b token) bool { return a.category == b.category }))
	conditional("ifdefined", func(r *reader) truth { return r.isDefined(r.next().symbol) })
	conditional("ifcsname", func(r *reader) truth { return r.isDefined(r.symbol(r.restOfName())) })
	conditional("ifdim ifvmode ifhmode ifmmode ifinner ifvoid ifhbox ifvbox ifeof iffontchar", func(*reader) truth { return unknown })
	expandable("unless", func(r *reader, _ token) { r.runConditional(r.meaningOf(r.next()), truth.not) })
	expandable("ifcase", (*reader).beginCase)
	expandable("else or", func(r *reader, _ token) { r.endBranch() })
	expandable("fi", func(r *reader, _ token) { r.closeConditions(max(len(r.conditions)-1, r.conditionFloor)) })
}

func conditional(names string, test func(*reader) truth) {
	add(names, primitive{test: test, expandable: true})
}

// evaluate reads a conditional's operands and decides it.
func (r *reader) evaluate(m *meaning) truth {
	if m == nil || m.primitive == nil || m.primitive.test == nil {
		return unknown
	}
	return r.decide(m.primitive.test).unlessUncertain(m)
}

// runConditional reads a test and enters its branch. The operands may leave conditionals of
// their own open, as in \ifnum1>0\ifx..., and may end at this one's \else or \fi.
func (r *reader) runConditional(m *meaning, change func(truth) truth) {
	outer, open := r.testFloor, len(r.conditions)
	r.testFloor = open + 1
	outcome := change(r.evaluate(m))
	r.testFloor = outer
	inner := max(0, len(r.conditions)-open)
	r.closeConditions(open)
	if outcome == no {
		for range inner {
			r.skipConditional()
		}
		inner = 0
	}
	r.beginCondition(outcome)
	r.conditions = append(r.conditions, make([]*fork, inner)...)
}

// endsTest reports whether a command belongs to the conditional whose operands are being read.
func (r *reader) endsTest(m *meaning) bool {
	return len(r.conditions) < r.testFloor && (m.is("fi") || m.is("else") || m.is("or"))
}

// skipConditional moves past the \fi of the current conditional.
func (r *reader) skipConditional() {
	for end := "else"; end == "else" || end == "or"; {
		end, _ = r.skipBranch()
	}
}

// looksConditional reports whether an unknown command that was just read seems to be a switch.
// Macros such as \iflanguage take braced arguments and have no \fi.
func (r *reader) looksConditional(t token) bool {
	if t.symbol == nil || !strings.HasPrefix(t.symbol.name, "if") || t.symbol.name == "iff" {
		return false
	}
	return strings.HasPrefix(t.symbol.name, "if@") || r.peek().category != tex.BeginGroup
}

// beginCondition enters a conditional. A nil entry of r.conditions is one that was decided.
func (r *reader) beginCondition(outcome truth) {
	if outcome == unknown && r.expanding > 0 {
		r.guesses++
		outcome = yes
	}
	if outcome == no {
		end, ok := r.skipBranch()
		if end == "fi" {
			return
		}
		if !ok {
			outcome = unknown
		}
	}
	var undecided *fork
	if outcome == unknown {
		undecided = r.fork()
	}
	r.conditions = append(r.conditions, undecided)
	if len(r.conditions) > maxGroups {
		r.giveUp()
	}
}

func (r *reader) beginCase(token) {
	var chosen int
	outcome := r.decide(func(r *reader) truth {
		chosen = r.number()
		return yes
	})
	for ; outcome == yes && chosen != 0; chosen-- {
		end, _ := r.skipBranch()
		if end == "fi" {
			return
		}
		if end != "or" {
			break
		}
	}
	r.beginCondition(outcome)
}

func (r *reader) inUndecidedCondition() bool {
	return len(r.conditions) > r.conditionFloor && r.conditions[len(r.conditions)-1] != nil
}

// endBranch carries out \else and \or.
func (r *reader) endBranch() {
	last := len(r.conditions) - 1
	switch {
	case last < r.conditionFloor:
	case r.conditions[last] != nil:
		r.nextBranch(r.conditions[last])
	default:
		r.conditions = r.conditions[:last]
		r.skipConditional()
	}
}

// closeConditions leaves so many conditionals open.
func (r *reader) closeConditions(count int) {
	for last := len(r.conditions) - 1; last >= count; last-- {
		if r.conditions[last] != nil {
			r.join(r.conditions[last])
		}
		r.conditions = r.conditions[:last]
	}
}

// skipBranch moves past the \else, \or or \fi that ends a branch, and returns its name.
// If there is none, something was misread, and the rest of the file is not skipped.
func (r *reader) skipBranch() (end string, ok bool) {
	before := r.input
	for depth := 0; ; {
		if lexer := r.lexer(); lexer != nil {
			lexer.SkipText()
		}
		t := r.next()
		m := r.meaningOf(t)
		switch {
		case t.category == tex.EndOfInput:
			r.total -= (r.input.lexer.Offset - before.lexer.Offset) / bytesPerStep
			r.total -= len(before.pending) / tokensPerStep
			r.input = before
			r.input.searchedToEnd = true
			return "", false
		case m.is("fi") && depth > 0:
			depth--
		case depth == 0 && (m.is("fi") || m.is("else") || m.is("or")):
			return m.primitive.name, true
		case m.is("newif"): // its switch may well be undefined, since this branch does not run
			r.next()
		case m.is("ifcase"), m != nil && m.primitive != nil && m.primitive.test != nil, m == nil && r.isSkippedSwitch(t):
			depth++
		}
	}
}

// isSkippedSwitch reports whether an unknown command in a skipped branch counts as a conditional.
// TeX counts no undefined one, so it must be one that the reader has missed.
func (r *reader) isSkippedSwitch(t token) bool {
	return r.looksConditional(t) && (r.input.file != nil || r.isDefined(t.symbol) != no)
}

// comparing returns the test of \if or \ifcat.
func comparing(equal func(a, b token) bool) func(*reader) truth {
	operand := func(r *reader) token {
		t := r.nextExpanded()
		switch m := r.meaningOf(t); {
		case m != nil && m.kind == characterKind:
			return m.char
		case t.symbol != nil && !t.noExpand && !t.fromName && (m == nil || m.kind == opaqueKind || m.kind == aliasKind):
			r.guesses++ // it may be a macro
		}
		return t
	}
	return func(r *reader) truth {
		first := operand(r)
		return truthOf(equal(first, operand(r)))
	}
}

// sameMeaning is the test of \ifx.
func (r *reader) sameMeaning() truth {
	first := r.next()
	second := r.next()
	if first.same(second) {
		return yes
	}
	a, b := r.resolve(first), r.resolve(second)
	switch {
	case a == nil || b == nil:
		return truthOf(a == b).unlessUncertain(a, b)
	case a.kind == macroKind && b.kind == macroKind:
		same := a.macro.parameters() == b.macro.parameters() && sameTokens(r.body(a.macro), r.body(b.macro))
		return truthOf(same).unlessUncertain(a, b)
	case a.kind == macroKind && b.isUnseen(), b.kind == macroKind && a.isUnseen(), a.kind == opaqueKind && b.kind == opaqueKind:
		return unknown
	}
	same := a.kind == b.kind && a.primitive == b.primitive && a.target == b.target && a.number == b.number && a.char.same(b.char)
	return truthOf(same).unlessUncertain(a, b)
}

// isUnseen reports whether a command may be a macro whose body the reader does not know.
func (m *meaning) isUnseen() bool { return m.kind == aliasKind || m.kind == opaqueKind }

// resolve returns the meaning that \let takes from a token.
func (r *reader) resolve(t token) *meaning {
	if t.symbol == nil {
		return meaning{kind: characterKind, char: token{category: t.category, char: t.char}}.sealed()
	}
	m := r.lookup(t.symbol)
	switch defined := r.isDefined(t.symbol); {
	case defined == no && t.fromName:
		return r.symbol("relax").builtin
	case defined == no:
		return nil
	case m == nil || defined == unknown && !m.uncertain:
		return meaning{kind: aliasKind, target: t.symbol, origin: r.origin, uncertain: defined == unknown}.sealed()
	}
	return m
}
