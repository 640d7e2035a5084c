package render

import (
	"slices"
	"strings"
	"unicode"

	"bibls/internal/syntax/tex"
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
	// A locked meaning cannot be redefined. A style's own \url, for example, is
	// either a crude substitute for the package or needs all of TeX.
	locked bool
	// An opaque command exists, and what it does is not known.
	opaque bool
	// restriction is MathOnly or Unavailable for a command on which LaTeX can stop.
	restriction Cause
}

// A font is the state that a group restores when it ends.
type font struct {
	marks   Marks
	link    int32 // index into output.links plus 1, or 0 for none
	math    bool
	upright bool            // math letters are not italic
	mapChar func(rune) rune // changes each printed character
	// within is the opaque command that governs the text, and anyEncoding says that the text has chosen a font encoding.
	within      place
	anyEncoding bool
}

// A group holds what to restore when a TeX group ends.
type group struct {
	font font
	undo int // length of machine.undo at its start
	// formula is the $ that has opened the group, and display says that it was doubled.
	formula place
	display bool
}

// A machine expands and typesets one text.
type machine struct {
	output

	source     string
	lexer      tex.Lexer
	categories tex.Categories
	partStart  int // of the part of the source that is being read

	pending  []token // to be read before the lexer's, last first
	base     int     // pending tokens below this index belong to an outer input; see withInput
	isolated bool    // the input is a list of tokens, and does not go on in the lexer
	scratch  []token // reused while an argument is read

	builtins   map[string]*meaning // shared, never changed
	vocabulary *vocabulary         // if set, it takes the place of builtins for the commands of the source
	meanings   map[string]*meaning
	global     bool // the next definition outlives its group
	groups     []group
	undo       []func() // what the open groups have changed
	conditions int      // open \if commands
	boxes      map[int][]token
	language   string // babel's current one
	amsEntry   amsEntry

	budget  int // the steps left for this entry; negative once they are used up
	reserve int // the extra steps left for the whole text
	depth   int // of nested expansions

	list    *reader           // nil outside a .bbl
	unknown func(name string) // told of each undefined command

	checking   bool // stops are collected
	stops      []Stop
	watch      *watch
	readsFiles bool // the text has read a file, which may define anything
}

func newMachine(source string, builtins map[string]*meaning) *machine {
	m := &machine{source: source, categories: tex.UsualCategories, builtins: builtins, reserve: reserveSteps}
	m.lexer = tex.Lexer{Categories: &m.categories, PercentInURLs: true}
	return m
}

// startAt sets the lexer to a part of the source.
func (m *machine) startAt(start, end int) {
	m.partStart = start
	m.lexer.Source = m.source[:end]
	m.lexer.Offset = start
	m.lexer.State = tex.LineStart
}

// read typesets a part of the source, closes all that it left open, and
// reports whether the budget was enough.
func (m *machine) read(part syntax.Span) bool {
	m.startAt(part.Start, part.End)
	extra := min(m.reserve, extraSteps)
	m.budget = stepsPerByte*part.Len() + extra
	m.run()
	unusedExtra := min(max(m.budget, 0), extra)
	m.reserve -= extra - unusedExtra
	m.endGroups(0)
	m.font = font{}
	m.pending = m.pending[:0]
	m.conditions = 0
	return m.budget >= 0
}

func (m *machine) run() {
	for t := m.nextExpanded(); t.category != tex.EndOfInput; t = m.nextExpanded() {
		m.perform(t)
	}
}

// nested runs work one level of recursion deeper. Past the limit, it stops the machine instead.
func (m *machine) nested(work func()) {
	m.depth++
	if m.depth > maxDepth {
		m.budget = -1
	}
	if m.budget >= 0 {
		work()
	}
	m.depth--
}

// expand replaces the command by its expansion, if it has one.
func (m *machine) expand(t token) bool {
	meaning := m.meaning(t)
	switch {
	case meaning == nil || t.noExpand:
		return false
	case meaning.macro != nil:
		m.checkRestriction(meaning, t)
		m.call(meaning.macro, t)
	case meaning.expand != nil:
		m.nested(func() { meaning.expand(m, t) })
	default:
		return false
	}
	return true
}

// perform acts on a token that does not expand.
func (m *machine) perform(t token) {
	m.noteUse(AsText, t)
	if t.category != tex.Letter && t.category != tex.Other {
		m.mayLigate = false
	}
	switch t.category {
	case tex.Command:
		m.performCommand(t)
	case tex.BeginGroup:
		m.beginGroup()
	case tex.EndGroup:
		m.closeGroup()
	case tex.Space:
		m.space(t)
	case tex.MathShift:
		m.shiftMath(t)
	case tex.Superscript, tex.Subscript:
		m.script(t)
	default:
		if m.checking {
			m.checkCharacter(t)
		}
		m.character(t)
	}
}

func (m *machine) performCommand(t token) {
	meaning := m.meaning(t)
	if meaning == nil {
		m.undefined(t)
		return
	}
	m.checkRestriction(meaning, t)
	switch {
	case meaning.opaque:
		m.opaque(t)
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
	if m.checking {
		m.checkUndefined(t)
		return
	}
	if t.fromName || t.isUnplaced() {
		return
	}
	if m.unknown != nil {
		m.unknown(t.name)
	}
	follows := func(s string) bool { return strings.HasPrefix(m.source[t.end:], s) }
	startsGroup := strings.HasSuffix(m.source[:t.start], "{")
	capitalized := strings.IndexFunc(t.name, unicode.IsUpper) == 0
	if follows("}") && (startsGroup || capitalized) || follows("{}") || follows(`\ `) {
		m.printText(t.name, t)
	}
}

// meaning returns nil for a character and for an undefined command.
func (m *machine) meaning(t token) *meaning {
	if t.category != tex.Command {
		return nil
	}
	if meaning, ok := m.meanings[t.name]; ok {
		return meaning
	}
	if m.vocabulary != nil && !t.internal {
		return m.vocabulary.meaning(t.name)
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
	// A name that \let has made equal to a locked command is not locked itself.
	locked := previous != nil && previous.locked && previous == m.builtins[t.name]
	if t.name == "path" && m.checking && m.vocabulary.IsKnown() {
		locked = false // Elsevier's styles make it print text unless hyperref is loaded
	}
	if t.category != tex.Command || locked {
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

func (m *machine) beginGroup() { m.groups = append(m.groups, group{font: m.font, undo: len(m.undo)}) }

func (m *machine) endGroup() { m.endGroups(max(0, len(m.groups)-1)) }

// closeGroup acts on a closing brace, which also ends any formula that was opened since its partner.
func (m *machine) closeGroup() {
	for m.inOwnFormula() {
		m.endGroup()
	}
	m.endGroup()
}

// endGroups closes groups until the given number is left.
func (m *machine) endGroups(left int) {
	if left >= len(m.groups) {
		return
	}
	for _, g := range m.groups[left:] {
		if g.formula != (place{}) {
			m.within = g.font.within
			m.stop(Special, "", token{start: g.formula.start, end: g.formula.end})
		}
	}
	outermost := m.groups[left]
	for _, undo := range slices.Backward(m.undo[outermost.undo:]) {
		undo()
	}
	m.font = outermost.font
	m.undo = m.undo[:outermost.undo]
	m.groups = m.groups[:left]
}

// pushGroup opens a group that holds the tokens. The caller then sets its font.
func (m *machine) pushGroup(tokens []token) {
	m.push(closeBrace)
	m.push(tokens...)
	m.beginGroup()
}
