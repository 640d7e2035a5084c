package render

import (
	"cmp"
	"slices"

	"bibls/internal/syntax/tex"
)

// A branch is a command's part in a conditional. The values are in the order of the text.
type branch uint8

const (
	noBranch branch = iota
	opensCondition
	orBranch
	elseBranch
	closesCondition
)

// conditionals returns the \if primitives and the commands that go with them.
func conditionals() map[string]*meaning {
	never := func(*machine) bool { return false }
	always := func(*machine) bool { return true }
	onBox := func(m *machine) bool {
		m.number()
		return false
	}
	all := map[string]*meaning{
		"ifcase": {branch: opensCondition, expand: (*machine).ifCase},
		"or":     {branch: orBranch, expand: (*machine).leaveBranch},
		"else":   {branch: elseBranch, expand: (*machine).leaveBranch},
		"fi":     {branch: closesCondition, expand: func(m *machine, _ token) { m.conditions = max(0, m.conditions-1) }},
	}
	tests := map[string]func(*machine) bool{
		"iftrue": always, "iffalse": never, "ifhmode": always, "ifvmode": never, "ifinner": never,
		"ifvoid": onBox, "ifhbox": onBox, "ifvbox": onBox,
		"ifmmode":   func(m *machine) bool { return m.math },
		"ifx":       func(m *machine) bool { return m.sameMeaning(m.next(), m.next()) },
		"if":        onTokens(func(a, b token) bool { return a.char == b.char }),
		"ifcat":     onTokens(func(a, b token) bool { return a.category == b.category }),
		"ifodd":     func(m *machine) bool { return m.number()%2 != 0 },
		"ifnum":     func(m *machine) bool { return compare(m, m.number) },
		"ifdim":     func(m *machine) bool { return compare(m, m.dimension) },
		"ifdefined": func(m *machine) bool { return m.defined(m.next()) },
		"ifcsname":  func(m *machine) bool { return m.defined(m.csName(token{})) },
	}
	for name, test := range tests {
		all[name] = &meaning{branch: opensCondition, expand: func(m *machine, _ token) { m.takeBranch(test(m)) }}
	}
	all["unless"] = &meaning{expand: func(m *machine, _ token) {
		next := m.next()
		if test, ok := tests[next.name]; ok {
			m.takeBranch(!test(m))
		}
	}}
	return all
}

// takeBranch goes on in the first branch of a conditional, or else skips to its \else or \fi.
func (m *machine) takeBranch(first bool) {
	reached := opensCondition
	if !first {
		reached = m.skipTo(elseBranch)
	}
	if reached != closesCondition {
		m.conditions++
	}
}

func (m *machine) ifCase(token) {
	reached := orBranch
	for n := m.number(); n != 0 && reached == orBranch; n-- {
		reached = m.skipTo(orBranch)
	}
	if reached != closesCondition {
		m.conditions++
	}
}

// leaveBranch is \else and \or at the end of the branch that was taken.
func (m *machine) leaveBranch(token) {
	if m.conditions > 0 {
		m.skipTo(closesCondition)
		m.conditions--
	}
}

// skipTo drops tokens up to a command of the current conditional that is the
// given one or comes after it, and returns which that was.
func (m *machine) skipTo(wanted branch) branch {
	depth := 0
	for t := m.next(); t.category != tex.EndOfInput; t = m.next() {
		switch meaning := m.meaning(t); {
		case meaning == nil:
		case meaning.branch == opensCondition:
			depth++
		case depth == 0 && meaning.branch >= wanted:
			return meaning.branch
		case meaning.branch == closesCondition:
			depth--
		}
	}
	return closesCondition
}

// onTokens returns a test of the next two tokens that do not expand.
func onTokens(test func(a, b token) bool) func(*machine) bool {
	return func(m *machine) bool { return test(m.asCharacter(m.nextExpanded()), m.asCharacter(m.nextExpanded())) }
}

// asCharacter returns the character that a command is another name for, or else the token itself.
func (m *machine) asCharacter(t token) token {
	if meaning := m.meaning(t); meaning != nil && meaning.char.char != 0 {
		return meaning.char
	}
	return t
}

// sameMeaning is the test of \ifx.
func (m *machine) sameMeaning(a, b token) bool {
	a, b = m.asCharacter(a), m.asCharacter(b)
	if a.category != tex.Command || b.category != tex.Command {
		return a.same(b)
	}
	x, y := m.visibleMeaning(a), m.visibleMeaning(b)
	if x == nil || y == nil || x.macro == nil || y.macro == nil {
		return x == y
	}
	m.budget -= len(x.macro.body)
	return len(x.macro.delimiters) == len(y.macro.delimiters) && slices.EqualFunc(x.macro.body, y.macro.body, token.same)
}

// visibleMeaning returns the meaning that \ifx sees, in which a fallback is undefined.
func (m *machine) visibleMeaning(t token) *meaning {
	switch {
	case m.defined(t):
		return m.meaning(t)
	case t.fromName:
		return m.builtins["relax"]
	default:
		return nil
	}
}

// compare reads two quantities with <, = or > between them, and reports whether that holds.
func compare[T cmp.Ordered](m *machine, read func() T) bool {
	left := read()
	relation := m.nextExpandedNonSpace().char
	right := read()
	return relation == '<' && left < right || relation == '=' && left == right || relation == '>' && left > right
}

// choose reads two arguments and keeps the first or the second.
func (m *machine) choose(first bool) { m.chooseBy(func() bool { return first }) }

// chooseBy is choose with a test that looks at what follows the two arguments.
func (m *machine) chooseBy(test func() bool) {
	first := m.argument()
	chosen := m.argument()
	if test() {
		chosen = first
	}
	m.push(chosen...)
}

func (m *machine) ifNextChar(token) {
	wanted := m.nextNonSpace()
	m.chooseBy(func() bool { return m.sameMeaning(wanted, m.peekNonSpace()) })
}

func (m *machine) ifUndefined(token) { m.choose(m.undefinedOrRelax(commandToken(m.name()))) }

// undefinedOrRelax reports whether LaTeX takes the command for undefined.
func (m *machine) undefinedOrRelax(t token) bool {
	return !m.defined(t) || m.meaning(t) == m.builtins["relax"]
}

// ifStyle is \@ifstyle{name}{yes}{no}, for a package whose output depends on the style.
func (m *machine) ifStyle(token) {
	name := m.name()
	m.choose(m.list != nil && m.list.options.Style == name)
}

func (m *machine) ifBlank(token) {
	m.choose(!slices.ContainsFunc(m.argument(), func(t token) bool { return t.category != tex.Space }))
}

// ifThenElse knows the test \equal, the only one that styles use. Others fail.
func (m *machine) ifThenElse(token) {
	equal := false
	m.withInput(m.argument(), func() {
		test := m.nextNonSpace()
		left := m.name()
		right := m.name()
		equal = test.name == "equal" && left == right
	})
	m.choose(equal)
}
