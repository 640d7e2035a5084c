package latex

import (
	"maps"
	"slices"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/tex"
)

// A checkpoint is the reader's state between two statements of a file that is
// open in an editor. After an edit, reading starts again from the last one before it.
type checkpoint struct {
	frame
	phase           phase
	isAuxOpen       bool
	groups          []group
	saved           []change
	open            []*source.File
	conditions      int
	budget, guesses int
	// history and facts are the lengths of these lists.
	history, facts int
}

// maxSavedAtCheckpoint bounds what each checkpoint copies. It is met where a whole preamble stands in a group.
const maxSavedAtCheckpoint = 256

func (c *checkpoint) offset() int { return c.input.lexer.Offset }

// isBefore reports whether nothing from an offset on has had a part in the state.
// The lexer looks past a token, but never past the end of its line.
func (c *checkpoint) isBefore(offset int) bool {
	in := &c.input
	if in.unbalanced || in.searchedToEnd || c.offset() >= offset && c.offset() > 0 {
		return false
	}
	return in.reached == 0 || scan.RestOfLine(in.lexer.Source, int(in.reached)) < offset
}

// goesOnLike reports whether the same text and the same meanings have the same effect from both checkpoints.
func (c *checkpoint) goesOnLike(other *checkpoint) bool {
	type flags struct {
		phase                           phase
		state                           tex.State
		conditions                      int
		unbalanced, isSubdocument       bool
		global, robust, argumentsFollow bool
	}
	flagsOf := func(c *checkpoint) flags {
		return flags{c.phase, c.input.lexer.State, c.conditions, c.input.unbalanced, c.isSubdocument, c.global, c.robust, c.argumentsFollow}
	}
	sameGroup := func(a, b group) bool {
		return a.environment == b.environment && a.saved == b.saved && sameTokens(a.after, b.after)
	}
	sameChange := func(a, b change) bool { return a.symbol == b.symbol && a.actsLike(b.binding) }
	return flagsOf(c) == flagsOf(other) && maps.Equal(c.tooLong, other.tooLong) &&
		slices.EqualFunc(c.groups, other.groups, sameGroup) && slices.EqualFunc(c.saved, other.saved, sameChange)
}

// skipTextWithCheckpoints is skipText in an open file. Where it comes to a new
// line, it yields a checkpoint from before the text and one from after it.
func (r *reader) skipTextWithCheckpoints(yield func(*checkpoint) bool) bool {
	before := r.frame
	r.skipText()
	lexer := &r.input.lexer
	isWhole := len(lexer.Source) == r.input.file.Text.Len() && !before.lastLine // \endinput cuts it short
	if lexer.Offset < r.nextCheckpoint || !isWhole || r.undecided > 0 || len(r.saved) > maxSavedAtCheckpoint {
		return true
	}
	r.nextCheckpoint = min(scan.RestOfLine(lexer.Source, lexer.Offset)+1, len(lexer.Source))
	first := checkpoint{
		frame: before, phase: r.phase, isAuxOpen: r.isAuxOpen, conditions: len(r.conditions), budget: r.budget, guesses: r.guesses,
		groups: cloneGroups(r.groups), saved: slices.Clone(r.saved), open: slices.Clone(r.open),
		history: len(r.history), facts: len(r.facts),
	}
	first.tooLong = maps.Clone(r.tooLong)
	second := first
	second.input, second.argumentsFollow = r.input, r.argumentsFollow
	return yield(&first) && yield(&second)
}

func cloneGroups(groups []group) []group {
	groups = slices.Clone(groups)
	for i := range groups {
		groups[i].after = slices.Clip(groups[i].after)
	}
	return groups
}

// restore puts the reader at a checkpoint, in a later version of its file.
func (r *reader) restore(c *checkpoint, file *source.File) {
	r.frame, r.phase, r.isAuxOpen = c.frame, c.phase, c.isAuxOpen
	r.budget, r.guesses = c.budget, c.guesses
	r.groups, r.saved = cloneGroups(c.groups), slices.Clone(c.saved)
	r.conditions = make([]*fork, c.conditions) // an undecided one belongs to another file, and is not touched
	r.open = append(slices.Clone(c.open[:len(c.open)-1]), file)
	r.tooLong = maps.Clone(c.tooLong)
	r.input.pending = nil
	r.input.file, r.input.lexer.Source = file, file.Contents()
	r.stretch, r.statement.facts, r.nextCheckpoint = stretch{}, 0, 0
}

// A timeline has each symbol's binding at any checkpoint of a reading.
type timeline struct {
	// bindings, by the symbols' numbers, are those after so many changes as position says.
	bindings []binding
	position int
	// changes hold the binding that each replaced. From position on, they hold the one that each made.
	changes []change
}

// timeline returns the reading's history, with the present bindings.
func (r *reader) timeline() *timeline {
	t := &timeline{bindings: make([]binding, len(r.symbols)), position: len(r.history), changes: r.history}
	for _, s := range r.met {
		t.bindings[s.number] = s.binding
	}
	r.lastHistory = len(r.history) + len(r.history)/8
	return t
}

// moveTo goes back or forth. A change is undone, and done again, by swapping its two bindings.
func (t *timeline) moveTo(position int) {
	swap := func(c *change) {
		present := &t.bindings[c.symbol.number]
		*present, c.binding = c.binding, *present
	}
	for ; t.position < position; t.position++ {
		swap(&t.changes[t.position])
	}
	for ; t.position > position; t.position-- {
		swap(&t.changes[t.position-1])
	}
}

// bindingOf returns a symbol's binding at the present position. Without a timeline, that is the start of a document.
func (t *timeline) bindingOf(s *symbol) binding {
	if t == nil || s.number >= len(t.bindings) || t.bindings[s.number].time == 0 {
		return binding{meaning: s.builtin}
	}
	return t.bindings[s.number]
}
