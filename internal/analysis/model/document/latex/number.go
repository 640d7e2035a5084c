package latex

import (
	"cmp"
	"strconv"
	"strings"
	"unicode/utf8"

	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/tex"
)

// Only whole numbers are followed. A length, or a number that is not known, counts as a guess.

func init() {
	expandable("number", func(r *reader, _ token) { r.push(characters(strconv.Itoa(r.number()))...) })
	expandable("romannumeral", func(r *reader, _ token) { r.push(characters(roman(r.number()))...) })
	expandable("the", (*reader).the)
	command("numexpr", 0, func(*reader, token) {})
	command("catcode", 0, (*reader).assignCategory)
	command("advance", defines, arithmetic("by", func(a, b int) int { return a + b }))
	command("multiply", defines, arithmetic("by", func(a, b int) int { return a * b }))
	command("divide", defines, arithmetic("by", divide))
	command("newcount", 0, newRegister(countKind))
	command("newtoks", 0, newRegister(tokensKind))
	command("countdef", 0, numbered(func(s *symbol, r *reader, _ int) meaning { return r.register(countKind, s) }))
	command("toksdef", 0, numbered(func(s *symbol, r *reader, _ int) meaning { return r.register(tokensKind, s) }))
	command("chardef", 0, numbered(func(_ *symbol, _ *reader, n int) meaning { return meaning{kind: numberKind, number: n} }))
	command("mathchardef", 0, numbered(func(_ *symbol, _ *reader, n int) meaning { return meaning{kind: mathSymbolKind, number: n} }))
	expandable("toks", func(r *reader, _ token) { r.pushNumberedRegister(tokensKind, "toks ") })
	expandable("count", func(r *reader, _ token) { r.pushNumberedRegister(countKind, "count ") })
	command("setcounter", defines, settingCounter(func(_ *reader, _ *meaning, n int) int { return n }))
	command("addtocounter", defines, settingCounter(func(r *reader, counter *meaning, n int) int { return r.valueOf(counter) + n }))
}

func (r *reader) register(kind meaningKind, s *symbol) meaning {
	return meaning{kind: kind, target: r.symbol("value of " + s.name), origin: r.origin}
}

func newRegister(kind meaningKind) func(*reader, token) {
	return func(r *reader, _ token) {
		s := r.target()
		r.global = true
		r.define(s, r.register(kind, s).sealed())
	}
}

func (r *reader) pushNumberedRegister(kind meaningKind, prefix string) {
	t := r.command(prefix + strconv.Itoa(r.number()))
	r.assign(t.symbol, r.register(kind, t.symbol).sealed(), true)
	r.push(t)
}

// numbered returns a command like \chardef\name=12.
func numbered(make func(*symbol, *reader, int) meaning) func(*reader, token) {
	return func(r *reader, _ token) {
		s := r.target()
		r.accept('=')
		guesses := r.guesses
		m := make(s, r, r.number())
		m.origin = r.origin
		m.uncertain = m.kind == numberKind && r.guesses != guesses
		r.define(s, m.sealed())
	}
}

// valueOf returns the number that a command holds.
func (r *reader) valueOf(m *meaning) int {
	if m != nil && m.kind == countKind {
		// The commands that step a package's counters in the text are not followed.
		if r.phase == body && m.origin.owner != author {
			r.guesses++
		}
		m = r.lookup(m.target)
		if m == nil {
			return 0
		}
	}
	if m == nil || m.uncertain || m.kind != numberKind && m.kind != mathSymbolKind {
		r.guesses++
		return 0
	}
	return m.number
}

// setCount assigns what compute returns, and notes whether that was a guess.
func (r *reader) setCount(register *meaning, compute func() int) {
	global, guesses := r.takeGlobal(), r.guesses
	value := compute()
	if register != nil && register.kind == countKind {
		r.assign(register.target, meaning{kind: numberKind, number: value, uncertain: r.guesses != guesses}.sealed(), global)
	}
	r.guesses = guesses
}

// assignRegister carries out an assignment, unless the register is the operand of a command that is not followed.
func (r *reader) assignRegister(register *meaning) {
	hasSign := r.accept('=')
	next := r.peek()
	m := r.meaningOf(next)
	switch {
	case register.kind == tokensKind && m != nil && m.kind == tokensKind:
		r.next()
		r.assign(register.target, r.lookup(m.target), r.takeGlobal())
	case register.kind == tokensKind:
		global := r.takeGlobal()
		r.assign(register.target, r.macroMeaning(listMacro(r.generalText())), global)
	case hasSign || next.symbol == nil && strings.ContainsRune("0123456789-`'\"", next.char) || m.isNumeric():
		r.setCount(register, r.number)
	}
}

func (m *meaning) isNumeric() bool {
	return m != nil && (m.kind == numberKind || m.kind == countKind || m.kind == macroKind || m.is("numexpr") || m.is("csname"))
}

func arithmetic(keyword string, apply func(a, b int) int) func(*reader, token) {
	return func(r *reader, _ token) {
		register := r.meaningOf(r.nextExpandedNonSpace())
		if register == nil || register.kind != countKind {
			r.global = false
			return
		}
		for _, letter := range keyword {
			r.accept(letter)
		}
		r.setCount(register, func() int { return apply(r.valueOf(register), r.number()) })
	}
}

func divide(a, b int) int { return a / cmp.Or(b, 1) }

func settingCounter(value func(r *reader, counter *meaning, operand int) int) func(*reader, token) {
	return func(r *reader, _ token) {
		counter := r.named("c@" + r.text())
		r.global = true
		r.setCount(counter, func() int { return value(r, counter, r.expressionArgument()) })
	}
}

// expressionArgument reads an argument that holds a sum.
func (r *reader) expressionArgument() (n int) {
	r.within(r.argument(), func() { n = r.sum() })
	return n
}

func (r *reader) the(token) {
	t := r.nextExpandedNonSpace()
	register := r.meaningOf(t)
	if register == nil || register.kind != tokensKind {
		r.push(t)
		r.push(characters(strconv.Itoa(r.number()))...)
		return
	}
	if contents := r.lookup(register.target); contents != nil && contents.macro != nil {
		if contents.uncertain {
			r.guesses++
		}
		r.pushVerbatim(r.body(contents.macro))
	}
}

// number reads an integer.
func (r *reader) number() int {
	defining := r.defining
	r.defining = false
	r.depth++
	defer func() { r.defining, r.depth = defining, r.depth-1 }()
	sign := 1
	t := r.nextExpandedNonSpace()
	for ; t.is('-') || t.is('+'); t = r.nextExpandedNonSpace() {
		if t.is('-') {
			sign = -sign
		}
	}
	switch m := r.meaningOf(t); {
	case r.depth >= maxDepth:
		r.giveUp()
		return 0
	case m.is("numexpr"):
		return sign * r.expression()
	case m.is("catcode"):
		return sign * int(r.categoriesInForce()[uint(r.number())%utf8.RuneSelf])
	case t.symbol != nil:
		return sign * r.valueOf(m)
	case t.is('`'):
		return sign * r.characterCode()
	case t.is('"'):
		return sign * r.digits(r.nextExpanded(), 16)
	case t.is('\''):
		return sign * r.digits(r.nextExpanded(), 8)
	}
	return sign * r.digits(t, 10)
}

func (r *reader) digits(t token, base int) int {
	n, count := 0, 0
	for ; t.symbol == nil; t = r.nextExpanded() {
		digit := strings.IndexRune("0123456789ABCDEF"[:base], t.char)
		if digit < 0 {
			break
		}
		n = n*base + digit
		count++
	}
	if count == 0 {
		r.guesses++
	}
	r.endNumber(t)
	return n
}

// endNumber drops the space after a number.
func (r *reader) endNumber(next token) {
	if next.category != tex.Space {
		r.push(next)
	}
}

func (r *reader) characterCode() int {
	t := r.next()
	if t.symbol != nil {
		t.char, _ = utf8.DecodeRuneInString(t.symbol.name)
	}
	next := r.nextExpanded()
	if t.char == '^' && next.is('^') { // as in ^^M
		r.guesses++
	}
	r.endNumber(next)
	return int(t.char)
}

// expression reads what follows \numexpr.
func (r *reader) expression() int {
	n := r.sum()
	end := r.nextExpandedNonSpace()
	if !r.meaningOf(end).is("relax") {
		r.push(end)
	}
	return n
}

func (r *reader) sum() int {
	n := r.product()
	for {
		switch t := r.nextExpandedNonSpace(); {
		case t.is('+'):
			n += r.product()
		case t.is('-'):
			n -= r.product()
		default:
			r.push(t)
			return n
		}
	}
}

func (r *reader) product() int {
	n := r.factor()
	for {
		switch t := r.nextExpandedNonSpace(); {
		case t.is('*'):
			n *= r.factor()
		case t.is('/'):
			divisor := r.factor()
			n = divide(n+divisor/2, divisor) // \numexpr rounds
		default:
			r.push(t)
			return n
		}
	}
}

func (r *reader) factor() int {
	if r.depth >= maxDepth || !r.accept('(') {
		return r.number()
	}
	r.depth++
	n := r.sum()
	r.depth--
	r.accept(')')
	return n
}

func (r *reader) compareNumbers() truth {
	left := r.number()
	relation := r.nextExpandedNonSpace()
	if !relation.is('<') && !relation.is('=') && !relation.is('>') {
		r.push(relation)
		return unknown
	}
	return related(left, relation.char, r.number())
}

func related(left int, relation rune, right int) truth {
	return truthOf(relation == '<' && left < right || relation == '=' && left == right || relation == '>' && left > right)
}

func (r *reader) assignCategory(token) {
	guesses := r.guesses
	char := r.number()
	r.accept('=')
	category := r.number()
	r.global = false
	if r.guesses != guesses || char < 0 || char >= utf8.RuneSelf || category < 0 || category > int(tex.Invalid) {
		r.guesses = guesses
		return
	}
	// A package does that to read verbatim text, whose end the reader may miss.
	isVital := scan.IsLetter(byte(char)) || strings.ContainsRune("\\{}% \r\n", rune(char)) || category <= int(tex.EndGroup)
	if !isVital || r.loading != nil && r.loading.inFile {
		r.setCategory(byte(char), tex.Category(category))
	}
}

func roman(n int) string {
	const largest = 4000 // beyond it, the numeral serves to make a long row of m's
	var text strings.Builder
	n = min(n, largest)
	values := []int{1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1}
	for i, numeral := range strings.Fields("m cm d cd c xc l xl x ix v iv i") {
		for ; n >= values[i]; n -= values[i] {
			text.WriteString(numeral)
		}
	}
	return text.String()
}
