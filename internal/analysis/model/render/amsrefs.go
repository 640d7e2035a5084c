package render

import (
	"slices"
	"strings"

	"bibls/internal/syntax/tex"
)

// An amsEntry holds the fields of one \bib of amsrefs. A field of names has a value for each name.
type amsEntry map[string][][]token

// amsItem is \bib{key}{type}{field={value}, ...}. It turns the entry into a \bibitem and a call
// of the type's layout in macros/amsrefs.tex, which reads the fields with \@amsfield and \@amsnames.
func (m *machine) amsItem(t token) {
	if m.checking {
		m.opaque(t)
		return
	}
	isHidden := m.accept('*') // there only for others to refer to
	key := m.argument()
	layout := "@ams " + m.name()
	m.amsEntry = m.amsFields(m.argument())
	if isHidden {
		return
	}
	if m.builtins[layout] == nil {
		layout = "@ams book"
	}
	m.push(slices.Concat([]token{builtinAt("bibitem", t)}, m.amsLabel(t), braced(key), []token{builtinAt(layout, t)})...)
}

func builtinAt(name string, pos token) token {
	t := commandToken(name).at(pos)
	t.internal = true
	return t
}

func braced(tokens []token) []token {
	return slices.Concat([]token{openBrace}, tokens, []token{closeBrace})
}

func (m *machine) amsFields(tokens []token) amsEntry {
	fields := amsEntry{}
	m.withInput(tokens, func() {
		for m.peekNonSpace().category != tex.EndOfInput && m.peek().category != tex.EndGroup {
			name := strings.ToLower(strings.TrimSpace(spell(m.delimited(token{category: tex.Other, char: '='}))))
			fields[name] = append(fields[name], m.argument())
			m.delimited(comma)
		}
	})
	return fields
}

var comma = token{category: tex.Other, char: ','}

// An amsName is written "Last, First, Jr.".
type amsName struct{ last, first, junior []token }

// amsNames returns the names in a field, and whether they end in "others".
func (m *machine) amsNames(field string) (names []amsName, others bool) {
	part := func() []token {
		m.peekNonSpace()
		return m.delimited(comma)
	}
	for _, value := range m.amsEntry[field] {
		if spell(value) == "others" {
			return names, true
		}
		m.withInput(value, func() { names = append(names, amsName{part(), part(), part()}) })
	}
	return names, false
}

func (m *machine) hasAMSOption(name string) bool {
	if m.vocabulary == nil || m.vocabulary.LaTeX == nil || m.vocabulary.LaTeX.Package("amsrefs") == nil {
		return false
	}
	_, ok := m.vocabulary.LaTeX.Package("amsrefs").Option(name)
	return ok
}

// amsField is \@amsfield{name}{\command}. It hands the field's value to the command, if there is such a field.
func (m *machine) amsField(token) {
	values := m.amsEntry[m.name()]
	command := m.argument()
	if len(values) > 0 {
		m.push(slices.Concat(command, braced(values[0]))...)
	}
}

// printAMSNames is \@amsnames{field}.
func (m *machine) printAMSNames(t token) {
	names, others := m.amsNames(m.name())
	var all []token
	add := func(before string, part []token) {
		if len(part) > 0 {
			all = slices.Concat(all, characters(before, t), part)
		}
	}
	for i, name := range names {
		all = append(all, characters(nameSeparator(i, len(names), others), t)...)
		if i == 0 && m.hasAMSOption("author-year") {
			add("", name.last)
			add(", ", name.first)
			add(", ", name.junior)
		} else {
			add("", name.first)
			add(" ", name.last)
			add(" ", name.junior)
		}
	}
	if others && len(names) > 1 {
		add(",", characters(" et al.", t))
	} else if others {
		add("", characters(" et al.", t))
	}
	m.push(all...)
}

// nameSeparator returns what stands before the name with an index.
func nameSeparator(index, count int, others bool) string {
	switch {
	case index == 0:
		return ""
	case others || index < count-1:
		return ", "
	case index == 1:
		return " and "
	}
	return ", and "
}

// amsLabel returns the optional argument of the entry's \bibitem, which a numbered list does not have.
func (m *machine) amsLabel(t token) []token {
	var label []token
	switch given := m.amsEntry["label"]; {
	case len(given) > 0:
		label = given[0]
	case m.hasAMSOption("author-year"):
		surnames, others, year := m.amsAuthorsAndYear()
		const mostNamed = 2
		cited := strings.Join(surnames, " and ")
		if len(surnames) > mostNamed || others && len(surnames) > 0 {
			cited = surnames[0] + " et al."
		}
		label = characters(cited+"("+year+")", t)
	case m.hasAMSOption("alphabetic"):
		label = characters(alphabeticLabel(m.amsAuthorsAndYear()), t)
	default:
		return nil
	}
	return slices.Concat(characters("[", t), braced(label), characters("]", t))
}

func (m *machine) amsAuthorsAndYear() (surnames []string, others bool, year string) {
	names, others := m.amsNames("author")
	if len(names) == 0 {
		names, others = m.amsNames("editor")
	}
	for _, name := range names {
		if len(name.last) > 0 {
			surnames = append(surnames, m.plain(name.last))
		}
	}
	if dates := m.amsEntry["date"]; len(dates) > 0 {
		year, _, _ = strings.Cut(m.plain(dates[0]), "-")
	}
	return surnames, others, year
}

// plain returns what some tokens print, apart from the machine's own output.
func (m *machine) plain(tokens []token) string {
	apart := newMachine(m.source, m.builtins)
	apart.vocabulary = m.vocabulary
	apart.meanings = m.meanings
	apart.budget = m.budget
	apart.depth = m.depth
	text := apart.typeset(tokens)
	m.budget = apart.budget
	return text
}

// alphabeticLabel returns a label such as "Vel31", "VdB31" or "VBM⁺31".
func alphabeticLabel(surnames []string, others bool, year string) string {
	const letters, mostNames, digits = 3, 4, 2
	if len(surnames) > mostNames {
		surnames, others = surnames[:letters], true
	}
	var label []rune
	for _, surname := range surnames {
		for word := range strings.FieldsSeq(strings.ReplaceAll(surname, "-", " ")) {
			label = append(label, []rune(word)[0])
		}
	}
	if len(surnames) == 1 && !others {
		whole := []rune(strings.ReplaceAll(surnames[0], " ", ""))
		label = whole[:min(len(whole), letters)]
	}
	if others {
		label = append(label, '⁺')
	}
	numerals := []rune(year)
	return string(label) + string(numerals[max(0, len(numerals)-digits):])
}

// amsCommands returns the commands that macros/amsrefs.tex builds on.
func amsCommands() map[string]primitive {
	return map[string]primitive{
		"@amsitem":  (*machine).amsItem,
		"@amsfield": (*machine).amsField,
		"@amsnames": (*machine).printAMSNames,
		// \@ifamsmore{field}{count}{yes}{no} asks whether the field has more values than that.
		"@ifamsmore":   func(m *machine, _ token) { m.choose(len(m.amsEntry[m.name()]) > m.numberIn(m.argument())) },
		"@ifamsoption": func(m *machine, _ token) { m.choose(m.hasAMSOption(m.name())) },
	}
}
