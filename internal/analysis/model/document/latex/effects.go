package latex

import (
	"slices"
	"strings"

	"bibls/internal/syntax/tex"
)

// effects are what a command may lead to.
type effects uint8

const (
	cites   effects = 1 << iota
	setsUp          // names a database or a style, or loads a package
	inputs          // reads a file
	defines         // gives a command or a switch a meaning
)

// cachedEffects hold for one meaning, until a new recording starts or the author defines something.
type cachedEffects struct {
	effects   effects
	meaning   *meaning
	recording int
	time      int
}

// searchDepths say, by owner, through how many macros a command's effects are looked for.
var searchDepths = [...]int{builtIn: 3, installation: 3, project: 6, author: 8}

// isFollowed reports whether a macro is worth expanding. All are while the
// document is set up, and all that a followed one uses. In the text, most only typeset.
func (r *reader) isFollowed(t token, m *meaning) bool {
	switch {
	case m.isDoubtfulChoice() || r.tooLong[m]:
		return false
	case m.origin.owner == builtIn || m.standard != nil:
		return true
	case m.origin.owner == installation && r.undecided >= maxForks/2: // ends a package's loop, and saves the code after it
		return false
	case strings.Contains(t.symbol.name, ":"): // without expl3's own functions, most of its code cannot run
		return r.effectsOf(t.symbol)&(cites|setsUp|inputs) != 0
	case r.loading != nil || r.phase == preamble && m.origin.owner >= project:
		return true
	case !t.direct && r.phase == preamble, !t.direct && r.statement.command.file == nil:
		return true
	case !t.direct:
		maySteer := m.origin.owner >= project || len(r.body(m.macro)) <= maxHelperTokens
		return r.effectsOf(t.symbol) != 0 || maySteer && r.effectsOf(r.statement.command.symbol)&(cites|setsUp|inputs) != 0
	case r.phase == preamble:
		return true
	}
	return r.effectsOf(t.symbol) != 0 || m.origin.owner == author && r.dropsArgument(m.macro)
}

// isDoubtfulChoice reports whether a command may be one like \@gobble or \@firstoftwo, or may as well not.
func (m *meaning) isDoubtfulChoice() bool {
	return m != nil && m.uncertain && m.kind == macroKind && m.origin.owner == builtIn && len(m.macro.delimiters) > 0
}

// dropsArgument finds macros such as \newcommand\hide[1]{}.
func (r *reader) dropsArgument(m *macro) bool {
	for i := range m.delimiters {
		if !slices.ContainsFunc(r.body(m), token{category: tex.Argument, char: rune(i)}.same) {
			return true
		}
	}
	return false
}

// effectsOf returns those effects of a command that make it worth following.
func (r *reader) effectsOf(s *symbol) effects {
	m := r.lookup(s)
	if m == nil {
		return 0
	}
	if c := s.cached; c.meaning == m && c.recording == r.recording && c.time > r.lastDefinition {
		return c.effects
	}
	found := r.searchEffects(s, searchDepths[m.origin.owner])
	if m.origin.owner == installation && m.kind == macroKind {
		found &= countedEffects(installation, 0)
	}
	s.cached = cachedEffects{found, m, r.recording, r.tick()}
	return found
}

// searchEffects goes breadth first through the macros that a command uses.
func (r *reader) searchEffects(start *symbol, depth int) effects {
	search := r.tick()
	found := directEffects(r.lookup(start))
	level := []*symbol{start}
	for distance := 0; distance < depth && len(level) > 0; distance++ {
		var next []*symbol
		for _, s := range level {
			m := r.lookup(s)
			if m == nil || m.kind != macroKind || m.origin.owner == installation && distance >= searchDepths[installation] {
				continue
			}
			for _, used := range r.usedBy(m.macro) {
				found |= directEffects(r.lookup(used)) & countedEffects(m.origin.owner, distance)
				if used.visited != search {
					used.visited = search
					next = append(next, used)
				}
			}
		}
		level = next
	}
	return found
}

// countedEffects leaves out what packages do for their own purposes: they define and read files all the time.
func countedEffects(owner owner, distance int) effects {
	switch {
	case owner == installation:
		return cites | setsUp
	case owner == project && distance > 0:
		return cites | setsUp | inputs
	}
	return cites | setsUp | inputs | defines
}

func directEffects(m *meaning) effects {
	switch {
	case m == nil:
		return 0
	case m.standard != nil:
		return m.standard.effects
	case m.kind == primitiveKind:
		return m.primitive.effects
	case m.kind == setterKind:
		return defines
	}
	return 0
}

// usedBy returns the commands and environments in a macro's body, but not those that it only defines or tests.
func (r *reader) usedBy(m *macro) []*symbol {
	if m.used != nil {
		return m.used
	}
	used := []*symbol{}
	body := r.body(m)
	for i, t := range body {
		if t.symbol == nil || i > 0 && isOperator(body[i-1]) {
			continue
		}
		used = append(used, t.symbol)
		if t.isCommand("begin") || t.isCommand("end") {
			name, _, _ := strings.Cut(spell(body[i+1:min(len(body), i+maxName)]), "}")
			name = strings.TrimPrefix(name, "{")
			if t.isCommand("end") {
				name = "end" + name
			}
			used = append(used, r.symbol(name), r.symbol(environmentPrefix+name))
		}
	}
	m.used = used
	return used
}

func isOperator(t token) bool { return t.isCommand("let") || t.isCommand("def") || t.isCommand("ifx") }

// leadsAnywhere reports whether running some tokens may matter.
func (r *reader) leadsAnywhere(tokens []token) bool {
	return slices.ContainsFunc(tokens, func(t token) bool { return t.symbol != nil && r.effectsOf(t.symbol) != 0 })
}
