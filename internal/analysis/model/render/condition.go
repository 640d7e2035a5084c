package render

import (
	"cmp"
	"slices"
)

// A branch is a command's part in a conditional.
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
	onBox := func(m *machine) bool { m.number(); return false }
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
		"ifx":       func(m *machine) bool { return m.alike(m.next(), m.next()) },
		"if":        func(m *machine) bool { a, b := m.resolved(), m.resolved(); return a.char == b.char },
		"ifcat":     func(m *machine) bool { a, b := m.resolved(), m.resolved(); return a.category == b.category },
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
		if test, ok := tests[m.next().name]; ok {
			m.takeBranch(!test(m))
		}
	}}
	return all
}

func (m *machine) takeBranch(first bool) {
	if first || m.skipTo(elseBranch) == elseBranch {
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
	for t := m.next(); t.category != endOfInput; t = m.next() {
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

// resolved returns the next unexpandable token, or the character it is a name for.
func (m *machine) resolved() token { return m.asCharacter(m.nextExpanded()) }

func (m *machine) asCharacter(t token) token {
	if meaning := m.meaning(t); meaning != nil && meaning.char.char != 0 {
		return meaning.char
	}
	return t
}

// alike is the test of \ifx.
func (m *machine) alike(a, b token) bool {
	a, b = m.asCharacter(a), m.asCharacter(b)
	if a.category != command || b.category != command {
		return a.same(b)
	}
	x, y := m.comparable(a), m.comparable(b)
	if x == nil || y == nil || x.macro == nil || y.macro == nil {
		return x == y
	}
	m.budget -= len(x.macro.body)
	return len(x.macro.delimiters) == len(y.macro.delimiters) && slices.EqualFunc(x.macro.body, y.macro.body, token.same)
}

func (m *machine) comparable(t token) *meaning {
	switch {
	case m.defined(t):
		return m.meaning(t)
	case t.assembled:
		return m.builtins["relax"]
	default:
		return nil
	}
}

func compare[T cmp.Ordered](m *machine, read func() T) bool {
	left := read()
	relation := m.nextExpandedNonSpace().char
	return cmp.Compare(left, read()) == int(relation-'=') // the characters are < = >
}

// choose reads two arguments and keeps the first or the second.
func (m *machine) choose(first bool) {
	yes, no := m.argument(), m.argument()
	if first {
		m.push(yes...)
	} else {
		m.push(no...)
	}
}

func (m *machine) ifNextChar(token) {
	wanted := m.nextNonSpace()
	yes, no := m.argument(), m.argument()
	next := m.nextNonSpace()
	m.push(next)
	if m.alike(wanted, next) {
		m.push(yes...)
	} else {
		m.push(no...)
	}
}

func (m *machine) ifUndefined(token) {
	t := commandToken(m.name())
	m.choose(!m.defined(t) || m.meaning(t) == m.builtins["relax"])
}

func (m *machine) ifBlank(token) {
	m.choose(!slices.ContainsFunc(m.argument(), func(t token) bool { return t.category != space }))
}

// ifThenElse knows the test \equal, the only one that styles use. Others fail.
func (m *machine) ifThenElse(token) {
	equal := false
	m.confine(m.argument(), func() {
		test, left, right := m.nextNonSpace(), m.name(), m.name()
		equal = test.name == "equal" && left == right
	})
	m.choose(equal)
}
