package latex

import (
	"slices"
	"strconv"
	"strings"

	"bibls/internal/syntax/tex"
)

// This file has the tests and loops of the kernel, etoolbox and ifthen that the prelude builds on.

func init() {
	test("@ifundefined ifcsundef ltx@ifundefined ltx@IfUndefined", func(r *reader) truth { return r.isUsable(r.symbol(r.text())).not() })
	test("ifcsdef", func(r *reader) truth { return r.isDefined(r.symbol(r.text())) })
	test("ifundef", func(r *reader) truth { return r.isUsable(r.target()).not() })
	test("ifdef", func(r *reader) truth { return r.isDefined(r.target()) })
	test("ifbool", (*reader).boolean)
	test("iftoggle", (*reader).toggle)
	test("ifblank @ifempty @ifmtarg", func(r *reader) truth { return truthOf(len(trim(r.argument())) == 0) })
	test("ifstrempty", func(r *reader) truth { return truthOf(spell(r.argument()) == "") })
	test("ifstrequal", func(r *reader) truth {
		first := spell(r.argument())
		return truthOf(first == spell(r.argument()))
	})
	test("IfStrEq IfEq", (*reader).equalTexts)
	test("ifdefstring", func(r *reader) truth { return truthOf(r.macroText() == spell(r.argument())) })
	test("ifdefempty ifdefvoid", func(r *reader) truth { return truthOf(r.macroText() == "") })
	test("ifnumcomp", func(r *reader) truth {
		left := r.expressionArgument()
		relation := []rune(r.text() + "=")[0]
		return related(left, relation, r.expressionArgument())
	})
	test("ifthenelse", logic((*reader).ifthenOperand, `\and \AND`, `\or \OR`))
	test("ifboolexpr ifboolexpe", logic((*reader).boolexprOperand, "and", "or"))
	command("@ifnextchar kernel@ifnextchar new@ifnextchar ltx@ifnextchar", 0, (*reader).ifNextCharacter)
	command("@ifstar", 0, func(r *reader, _ token) { r.chooseAfter(func() bool { return r.accept('*') }) })
	command("in@", 0, (*reader).in)
	command("newboolean newbool", defines, func(r *reader, _ token) { r.newSwitch(r.text(), no) })
	command("setboolean setbool", defines, setting("if"))
	command("settoggle", defines, setting(togglePrefix))
	command("@for", 0, (*reader).forItems)
	command("@tfor", 0, (*reader).forTokens)
	command("forcsvlist", 0, func(r *reader, _ token) {
		handler := r.argument()
		for _, item := range slices.Backward(items(r.argument())) {
			r.push(slices.Concat(handler, braced(unbraced(item)))...)
		}
	})
	command("foreach", 0, (*reader).foreach)
}

// togglePrefix is etoolbox's own, since documents test for it.
const togglePrefix = "etb@tgl@"

func (r *reader) boolean() truth { return r.evaluate(r.named("if" + r.text())) }

func (r *reader) toggle() truth { return r.evaluate(r.named(togglePrefix + r.text())) }

// setting returns a command that takes a switch's name, and true or false.
func setting(prefix string) func(*reader, token) {
	return func(r *reader, _ token) {
		global := r.takeGlobal()
		s := r.symbol(prefix + r.text())
		value := r.decide(func(r *reader) truth { return parseBoolean(r.text()) })
		r.global = global
		r.setSwitch(s, value)
	}
}

func parseBoolean(text string) truth {
	switch strings.ToLower(text) {
	case "true":
		return yes
	case "false":
		return no
	}
	return unknown
}

// macroText reads a command, and returns its body.
func (r *reader) macroText() string {
	s := r.target()
	m := r.lookup(s)
	if m != nil && m.kind == macroKind && !m.uncertain {
		return spell(r.body(m.macro))
	}
	if r.isUsable(s) != no {
		r.guesses++
	}
	return ""
}

func (r *reader) equalTexts() truth {
	a := spell(r.expanded(r.argument()))
	b := spell(r.expanded(r.argument()))
	if a != b && strings.Contains(a+b, `\`) {
		return unknown
	}
	return truthOf(a == b)
}

// logic returns a test whose argument joins operands, from left to right, by the given words.
func logic(operand func(r *reader, nested func() truth) truth, and, or string) func(*reader) truth {
	return func(r *reader) (outcome truth) {
		var expression func() truth
		expression = func() truth {
			if r.depth >= maxDepth {
				return unknown
			}
			r.depth++
			defer func() { r.depth-- }()
			value := operand(r, expression)
			for {
				switch word := r.word(); {
				case word == "" || word == ")" || word == `\)`:
					return value
				case slices.Contains(strings.Fields(and), word):
					value = min(value, operand(r, expression))
				case slices.Contains(strings.Fields(or), word):
					value = max(value, operand(r, expression))
				default:
					r.guesses++
					return unknown
				}
			}
		}
		r.within(r.argument(), func() { outcome = expression() })
		return outcome
	}
}

// word reads a run of letters, or one other token.
func (r *reader) word() string {
	t := r.nextNonSpace()
	if t.category == tex.EndOfInput {
		return ""
	}
	word := []token{t}
	for t.category == tex.Letter {
		t = r.next()
		if t.category == tex.Letter {
			word = append(word, t)
		} else {
			r.push(t)
		}
	}
	return spell(word)
}

func (r *reader) ifthenOperand(nested func() truth) truth {
	t := r.nextNonSpace()
	switch spell([]token{t}) {
	case `\not`, `\NOT`:
		return r.ifthenOperand(nested).not()
	case `\(`:
		return nested()
	case `\boolean`:
		return r.boolean()
	case `\equal`:
		return r.equalTexts()
	case `\isundefined`:
		return r.isUsable(r.target()).not()
	case `\isempty`:
		return truthOf(len(trim(r.argument())) == 0)
	case `\isodd`:
		return truthOf(r.expressionArgument()%2 != 0)
	}
	r.push(t)
	if t.category == tex.BeginGroup {
		outcome := unknown
		r.within(r.argument(), func() { outcome = nested() })
		return outcome
	}
	return r.compareNumbers()
}

func (r *reader) boolexprOperand(nested func() truth) truth {
	switch r.word() {
	case "not":
		return r.boolexprOperand(nested).not()
	case "(":
		return nested()
	case "bool":
		return r.boolean()
	case "togl":
		return r.toggle()
	case "test":
		result := spell(trim(r.expanded(slices.Concat(r.argument(), r.tokenize("{true}{false}")))))
		return parseBoolean(result)
	}
	return unknown
}

func (r *reader) ifNextCharacter(token) {
	wanted := r.nextNonSpace()
	r.chooseAfter(func() bool {
		next := r.peek()
		if wanted.symbol != nil && next.symbol == nil { // as in \@ifnextchar\bgroup
			m := r.meaningOf(wanted)
			return m != nil && m.kind == characterKind && m.char.same(next)
		}
		return next.same(wanted)
	})
}

// chooseAfter reads two branches, and then chooses by what follows them.
func (r *reader) chooseAfter(holds func() bool) {
	then := r.argument()
	otherwise := r.argument()
	r.choose(truthOf(holds()), then, otherwise)
}

func (r *reader) in(token) {
	part := spell(r.argument())
	whole := spell(r.argument())
	outcome := truthOf(strings.Contains(whole, part))
	if outcome == no && strings.Contains(whole, `\`) && !strings.Contains(part, `\`) {
		outcome = unknown // a list of the kernel's that could not be expanded
	}
	r.setSwitch(r.symbol("ifin@"), outcome)
}

// loopHead reads \name:=list\do{code}.
func (r *reader) loopHead() (variable *symbol, list, code []token) {
	variable = r.target()
	r.accept(':')
	r.accept('=')
	list, _ = r.until(r.command("do"))
	return variable, list, r.argument()
}

// pushLoop pushes code once for each value of a variable.
func (r *reader) pushLoop(variable *symbol, values [][]token, code []token) {
	definition := []token{r.command("def"), {category: tex.Command, symbol: variable}}
	for _, value := range slices.Backward(values) {
		if r.budget >= 0 {
			r.push(slices.Concat(definition, braced(value), code)...)
		}
	}
}

func (r *reader) forItems(token) {
	variable, list, code := r.loopHead()
	r.pushLoop(variable, items(r.expandedOnce(list)), code)
}

func (r *reader) forTokens(token) {
	variable, list, code := r.loopHead()
	var values [][]token
	r.within(list, func() {
		for r.peek().category != tex.EndOfInput && r.peek().category != tex.EndGroup {
			values = append(values, r.argument())
		}
	})
	r.pushLoop(variable, values, code)
}

// foreach follows TikZ's \foreach\name in {a,1,...,9}{code}, if the code reads a file or cites.
func (r *reader) foreach(token) {
	variable := r.target()
	if !r.accept('i') || !r.accept('n') {
		return
	}
	list := r.argument()
	if r.peek().category != tex.BeginGroup {
		return
	}
	code := r.argument()
	matters := func(t token) bool { return t.symbol != nil && r.effectsOf(t.symbol)&(cites|inputs|setsUp) != 0 }
	if slices.ContainsFunc(code, matters) {
		r.pushLoop(variable, withRanges(items(r.expanded(list))), braced(code))
	}
}

// withRanges fills in the numbers that "..." stands for.
func withRanges(values [][]token) [][]token {
	const longest = 1000
	var all [][]token
	for i, value := range values {
		if spell(value) != "..." || i == 0 || i+1 == len(values) {
			all = append(all, value)
			continue
		}
		from, _ := strconv.Atoi(spell(values[i-1]))
		to, _ := strconv.Atoi(spell(values[i+1]))
		step := 1
		if i > 1 {
			before, _ := strconv.Atoi(spell(values[i-2]))
			step = max(1, from-before)
		}
		for n := from + step; n < to && len(all) < longest; n += step {
			all = append(all, characters(strconv.Itoa(n)))
		}
	}
	return all
}
