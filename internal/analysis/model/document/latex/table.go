package latex

import (
	"slices"
	"strings"

	"bibls/internal/syntax/tex"
)

// A symbol is a command's name, and holds its meaning in the reading under way.
// The reader keeps its other state in symbols too, under names with a space, so
// that groups, branches and recordings cover all of it.
type symbol struct {
	name string
	hash uint64
	// number counts the symbols of the table.
	number int
	// isState is set for a symbol that is no command or character.
	isState bool
	// builtin is the meaning before a document assigns one.
	builtin *meaning
	// protected is set if a package's definition does not replace builtin.
	protected bool
	// binding holds in the reading that began at boundIn.
	binding
	boundIn int

	readIn   int // the last recording that has noted a read
	visited  int // the last search that has met the symbol
	position int // in that search's result
	cached   cachedEffects
}

// A binding is one assignment. Its time is zero for the built-in meaning.
type binding struct {
	meaning *meaning
	time    int
	level   int // of groups; 0 for a global assignment
}

func (b binding) actsLike(other binding) bool {
	return b.meaning.identity() == other.meaning.identity() && b.level == other.level
}

// A table holds the symbols. Every assignment, recording and search takes a new time from its clock.
type table struct {
	symbols    map[string]*symbol
	categories map[tex.Categories]*meaning
	kept       map[uint64]*definitions // by fingerprint
	clock      int
	// lastHistory is the room that the last history took, which the next is likely to need too.
	lastHistory int

	// Memory for use again.
	spareTrail  []change
	spareMet    []*symbol
	spareStacks [][]token
	scratch     []token
}

// takeSpare returns an empty list, with the memory of an earlier one if there is any.
func (t *table) takeSpare() []token {
	last := len(t.spareStacks) - 1
	if last < 0 {
		return nil
	}
	spare := t.spareStacks[last]
	t.spareStacks = t.spareStacks[:last]
	return spare
}

func (t *table) tick() int {
	t.clock++
	return t.clock
}

func (t *table) symbol(name string) *symbol {
	s := t.symbols[name]
	if s == nil {
		s = &symbol{name: strings.Clone(name), number: len(t.symbols)} // the name must not keep a file's text alive
		s.hash = hashText(name) | 1                                    // odd, so that a product with it loses no bits
		s.isState = len(name) > 1 && strings.Contains(name, " ") && !strings.HasPrefix(name, characterPrefix)
		t.symbols[s.name] = s
	}
	return s
}

// A change is a symbol with an earlier or a later binding.
type change struct {
	symbol *symbol
	binding
}

// current returns a symbol's meaning without noting the read. It must come before any other use of the binding.
func (r *reader) current(s *symbol) *meaning {
	if s.boundIn != r.start {
		s.binding, s.boundIn = r.earlier.bindingOf(s), r.start
		r.met = append(r.met, s)
	}
	return s.meaning
}

// lookup returns a symbol's meaning, or nil.
func (r *reader) lookup(s *symbol) *meaning {
	m := r.current(s)
	if s.time < r.recording && s.readIn != r.recording {
		s.readIn = r.recording
		r.reads = append(r.reads, change{s, binding{meaning: m, time: s.time}})
	}
	return m
}

func (r *reader) named(name string) *meaning { return r.lookup(r.symbol(name)) }

// meaningOf returns nil for a character.
func (r *reader) meaningOf(t token) *meaning {
	if t.symbol == nil {
		return nil
	}
	return r.lookup(t.symbol)
}

// bind replaces a symbol's binding, and leaves the old one on the trail.
func (r *reader) bind(s *symbol, b binding) {
	r.trail = append(r.trail, change{s, s.binding})
	r.rebind(s, b)
}

// rebind replaces a symbol's binding. Unlike the trail, the history forgets no branch.
func (r *reader) rebind(s *symbol, b binding) {
	if r.keepsHistory {
		r.history = append(r.history, change{s, s.binding})
	}
	s.binding = b
}

// assign gives a symbol a meaning until the end of the group, or for good.
func (r *reader) assign(s *symbol, m *meaning, global bool) {
	r.current(s)
	level := len(r.groups)
	if global {
		level = 0
	} else if level > 0 && s.level != level {
		r.saved = append(r.saved, change{s, s.binding})
	}
	r.bind(s, binding{m, r.tick(), level})
}

// setText makes a name a macro that holds some text, for good.
func (r *reader) setText(name, text string) {
	r.assign(r.symbol(name), r.macroMeaning(textMacro(text)), true)
}

// textOf returns the body of the macro with a name, or "".
func (r *reader) textOf(name string) string {
	m := r.named(name)
	if m == nil || m.macro == nil {
		return ""
	}
	return m.macro.source()
}

// changesSince returns the symbols whose binding is not the one that they had at a length of the trail.
func (r *reader) changesSince(length int) []change {
	search := r.tick()
	var changes []change
	for _, old := range r.trail[length:] {
		s := old.symbol
		if s.visited != search && s.time != old.time {
			changes = append(changes, change{s, s.binding})
		}
		s.visited = search
	}
	return changes
}

// A group is an open brace, \begingroup or environment.
type group struct {
	environment string
	saved       int     // the length of reader.saved at its start
	after       []token // from \aftergroup
}

func (r *reader) beginGroup(environment string) {
	if len(r.groups) < maxGroups {
		r.groups = append(r.groups, group{environment: environment, saved: len(r.saved)})
	}
}

// endGroup closes the innermost group, unless that is an environment or belongs to the code around a package.
func (r *reader) endGroup() {
	last := len(r.groups) - 1
	if last >= r.groupFloor && r.groups[last].environment == "" {
		after := r.groups[last].after
		r.closeGroups(last)
		r.push(after...)
	}
}

// closeGroups leaves so many groups open.
func (r *reader) closeGroups(count int) {
	if count >= len(r.groups) {
		return
	}
	first := r.groups[count].saved
	for _, old := range slices.Backward(r.saved[first:]) {
		r.current(old.symbol)
		if old.symbol.level > 0 {
			r.bind(old.symbol, old.binding)
		}
	}
	r.saved = r.saved[:first]
	r.groups = r.groups[:count]
}

// categoriesInForce does not note a read: a recording's key holds the categories.
func (r *reader) categoriesInForce() *tex.Categories { return r.current(r.catcodes).categories }

// setCategories keeps one copy of each table, so that tables can be compared as pointers.
func (r *reader) setCategories(categories tex.Categories) {
	m := r.categories[categories]
	if m == nil {
		m = meaning{kind: categoriesKind, categories: new(categories)}.sealed()
		r.categories[categories] = m
	}
	r.assign(r.catcodes, m, false)
}

func (r *reader) setCategory(char byte, category tex.Category) {
	categories := *r.categoriesInForce()
	if categories[char] != category {
		categories[char] = category
		r.setCategories(categories)
	}
}
