package render

import (
	"embed"
	"strings"
	"sync"
	"unicode"

	"bibls/syntax"
)

// The limits on expansion. A step reads or writes one token. The entries of
// installed styles take under ten steps a byte.
const (
	stepsPerByte = 100       // for each entry
	extraSteps   = 200_000   // that one entry may take beyond those
	reserveSteps = 2_000_000 // all the extra steps of one text
	maxDepth     = 200       // of commands that expand what they read
)

// A meaning is what a command does: it is a macro, a primitive, a register or
// another name for a character.
type meaning struct {
	macro    *macro
	expand   func(*machine, token) // replaces the command by other tokens
	execute  func(*machine, token)
	branch   branch
	register register
	number   *int // of a counter or a \chardef
	char     token

	// A fallback stands in for a package that the style expects. It counts as
	// undefined, so that the style's own definition wins.
	fallback bool
	// A locked meaning stays. Styles define \url and its like in poor ways for
	// documents without the packages, or in ways that need all of TeX.
	locked bool
}

// A font is the state that a group restores when it ends.
type font struct {
	marks   Marks
	link    int32 // index into machine.links
	math    bool
	upright bool            // math letters are not italic
	recase  func(rune) rune // changes each printed character
}

type group struct {
	font font
	undo int // length of machine.undo
}

// A machine expands and typesets one text.
type machine struct {
	lexer
	page

	pending  []token // to be read before the lexer's, last first
	floor    int     // pending tokens below this index are out of reach
	confined bool    // and so is the lexer
	scratch  []token

	builtins   map[string]*meaning // shared, never changed
	meanings   map[string]*meaning
	global     bool // the next definition outlives its group
	groups     []group
	undo       []func() // what the open groups have changed
	conditions int      // open \if commands
	boxes      map[int][]token

	budget, reserve, depth int

	list    *reader           // nil outside a .bbl
	unknown func(name string) // told of each undefined command
}

func newMachine(source string, builtins map[string]*meaning) *machine {
	m := &machine{builtins: builtins, reserve: reserveSteps}
	m.source, m.categories = source, usualCategories
	return m
}

//go:embed macros
var macroFiles embed.FS

// builtins returns the primitives and the macros of the files under macros/.
var builtins = sync.OnceValue(func() map[string]*meaning {
	all := primitives()
	for _, file := range []string{"latex", "locked", "common", "apacite", "babelbib", "jurabib"} {
		source, _ := macroFiles.ReadFile("macros/" + file + ".tex") // embedded, so always there
		m := newMachine(string(source), all)
		m.categories['@'] = letter
		m.read(syntax.Span{End: len(source)})
		for name, defined := range m.meanings {
			builtin := *defined
			builtin.macro = builtin.macro.withoutPlaces()
			builtin.locked = file == "locked"
			builtin.fallback = !builtin.locked && file != "latex"
			all[name] = &builtin
		}
	}
	return all
})

// read typesets a part of the source, closes all that it left open, and
// reports whether the budget was enough.
func (m *machine) read(part syntax.Span) bool {
	m.offset, m.limit = part.Start, part.End
	m.skipBlanks, m.lineStart = true, true
	extra := min(m.reserve, extraSteps)
	m.budget = stepsPerByte*part.Len() + extra
	m.run()
	m.reserve -= max(0, extra-max(0, m.budget))
	m.endGroups(0)
	m.font, m.pending, m.conditions = font{}, m.pending[:0], 0
	return m.budget >= 0
}

func (m *machine) run() {
	for t := m.nextExpanded(); t.category != endOfInput; t = m.nextExpanded() {
		m.perform(t)
	}
}

// enter counts a level of recursion, and stops the machine past the limit.
func (m *machine) enter() bool {
	if m.depth++; m.depth > maxDepth {
		m.budget = -1
	}
	return m.budget >= 0
}

// expand replaces the command by its expansion, if it has one.
func (m *machine) expand(t token) bool {
	meaning := m.meaning(t)
	switch {
	case meaning == nil || t.frozen:
		return false
	case meaning.macro != nil:
		m.call(meaning.macro, t)
	case meaning.expand != nil:
		if m.enter() {
			meaning.expand(m, t)
		}
		m.depth--
	default:
		return false
	}
	return true
}

func (m *machine) perform(t token) {
	if t.category != letter && t.category != other {
		m.mayLigate = false
	}
	switch t.category {
	case command:
		m.performCommand(t)
	case beginGroup:
		m.beginGroup()
	case endGroup:
		m.endGroup()
	case space:
		m.space(t)
	case mathShift:
		m.shiftMath()
	case superscript, subscript:
		m.script(t)
	default:
		m.character(t)
	}
}

func (m *machine) performCommand(t token) {
	switch meaning := m.meaning(t); {
	case meaning == nil:
		m.undefined(t)
	case meaning.execute != nil:
		meaning.execute(m, t)
	case meaning.register != noRegister:
		m.assign(meaning)
	case meaning.number != nil:
		m.print(rune(*meaning.number), t)
	case meaning.char.char != 0:
		m.perform(meaning.char.at(t))
	}
}

// undefined skips a command, so that its arguments print as ordinary groups.
// One that is written like a logo, as {\Name}, \Name{} or "\Name\ ", has no
// argument to show and prints its name.
func (m *machine) undefined(t token) {
	if t.assembled || t.start == t.end {
		return
	}
	if m.unknown != nil {
		m.unknown(t.name)
	}
	follows := func(s string) bool { return strings.HasPrefix(m.source[t.end:], s) }
	alone := follows("}") && (t.start > 0 && m.source[t.start-1] == '{' || strings.IndexFunc(t.name, unicode.IsUpper) == 0)
	if alone || follows("{}") || follows(`\ `) {
		m.printText(t.name, t)
	}
}

func (m *machine) meaning(t token) *meaning {
	if t.category != command {
		return nil
	}
	if meaning, ok := m.meanings[t.name]; ok {
		return meaning
	}
	return m.builtins[t.name]
}

// defined reports whether LaTeX would know the command.
func (m *machine) defined(t token) bool {
	meaning := m.meaning(t)
	return meaning != nil && !meaning.fallback
}

// define gives a command a meaning until the current group ends.
func (m *machine) define(t token, next *meaning) {
	global := m.global
	m.global = false
	previous := m.meaning(t)
	if t.category != command || previous != nil && previous.locked && previous == m.builtins[t.name] {
		return
	}
	if m.meanings == nil {
		m.meanings = map[string]*meaning{}
	}
	m.meanings[t.name] = next
	if !global {
		m.atGroupEnd(func() {
			if m.meanings[t.name] == next { // else a global definition came since
				m.meanings[t.name] = previous
			}
		})
	}
}

func (m *machine) atGroupEnd(undo func()) {
	if len(m.groups) > 0 {
		m.undo = append(m.undo, undo)
	}
}

func (m *machine) beginGroup() { m.groups = append(m.groups, group{m.font, len(m.undo)}) }

func (m *machine) endGroup() { m.endGroups(max(0, len(m.groups)-1)) }

// endGroups closes groups until the given number is left.
func (m *machine) endGroups(left int) {
	if left >= len(m.groups) {
		return
	}
	outermost := m.groups[left]
	for i := len(m.undo) - 1; i >= outermost.undo; i-- {
		m.undo[i]()
	}
	m.font, m.undo, m.groups = outermost.font, m.undo[:outermost.undo], m.groups[:left]
}

// pushGroup opens a group that holds the tokens. The caller then sets its font.
func (m *machine) pushGroup(tokens []token) {
	m.push(closeBrace)
	m.push(tokens...)
	m.beginGroup()
}
