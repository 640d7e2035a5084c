package render

import (
	"unicode/utf8"

	"bibls/internal/syntax/tex"
)

// kernelCommands returns the programming tools of LaTeX that styles and preambles use.
func kernelCommands() map[string]*meaning {
	return map[string]*meaning{
		"bgroup":       {char: openBrace},
		"egroup":       {char: closeBrace},
		"space":        {macro: &macro{body: characters(" ", token{})}},
		"empty":        selecting(0),
		"@empty":       selecting(0),
		"@gobble":      selecting(1),
		"@gobbletwo":   selecting(2),
		"@gobblethree": selecting(3),
		"@firstofone":  selecting(1, 0),
		"@firstoftwo":  selecting(2, 0),
		"@secondoftwo": selecting(2, 1),
		"@nameuse":     {expand: func(m *machine, t token) { m.push(namedCommand(m.name(), t)) }},
		"@namedef":     {expand: func(m *machine, t token) { m.push(commandToken("def").at(t), namedCommand(m.name(), t)) }},
		"dospecials":   {expand: (*machine).doSpecials},
		"@makeother":   {execute: (*machine).makeOther},
		"@ifstar":      {execute: func(m *machine, _ token) { m.chooseBy(func() bool { return m.accept('*') }) }},
	}
}

// selecting returns a macro that reads count arguments and expands to those at
// the given indexes. It is a macro so that \ifx finds a style's own copy equal to it.
func selecting(count int, indexes ...rune) *meaning {
	selector := &macro{delimiters: make([][]token, count)}
	for _, index := range indexes {
		selector.body = append(selector.body, token{category: tex.Argument, char: index})
	}
	return &meaning{macro: selector}
}

// doSpecials applies \do to each character that has a special category.
func (m *machine) doSpecials(t token) {
	for _, char := range `#$%&\^_{}~` {
		m.push(commandToken("do").at(t), commandToken(string(char)).at(t))
	}
}

// makeOther makes the character in its argument an ordinary one.
func (m *machine) makeOther(token) {
	char, _ := utf8.DecodeLastRuneInString(spell(m.argument()))
	m.setCategory(int(char), int(tex.Other))
}
