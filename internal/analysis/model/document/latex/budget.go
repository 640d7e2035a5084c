package latex

import (
	"fmt"
	"slices"
)

func (r *reader) spend(steps int) {
	r.budget -= steps
	r.total -= steps
	if r.budget < 0 && r.statement.onTrial {
		r.endTrial()
	}
	if r.total < 0 {
		r.giveUp()
	}
}

// giveUp ends the statement.
func (r *reader) giveUp() {
	r.statement.onTrial = false
	r.budget = -1
}

// beginTrial leaves few steps to a package's macro. Most that take more compute colours, lengths or shapes.
func (r *reader) beginTrial() {
	r.statement.onTrial = true
	r.budget = maxTrialSteps
	if r.loading != nil && r.loading.isClass {
		r.budget *= 10 // a class's macros may well choose the style
	}
}

// endTrial lets the macro go on if it matters.
func (r *reader) endTrial() {
	r.statement.onTrial = false
	if !r.avoidUnlessItMatters(r.statement.command.symbol) {
		r.budget = maxStatementSteps
	}
}

// avoidUnlessItMatters keeps a command that has run out of steps from being followed
// again in this file, and reports true, if it leads to nothing but definitions.
func (r *reader) avoidUnlessItMatters(s *symbol) bool {
	if r.effectsOf(s)&(cites|setsUp|inputs) != 0 {
		return false
	}
	if r.tooLong == nil {
		r.tooLong = map[*meaning]bool{}
	}
	r.tooLong[r.current(s)] = true
	return true
}

// isNew reports whether a token is written in the file, after the last statement's command.
func (r *reader) isNew(t token) bool { return t.direct && t.start >= r.furthest }

// recover drops what is left of a statement that has run out of steps, but for
// the text that it had taken as arguments. It reports whether there is any.
func (r *reader) recover() bool {
	r.closeConditions(max(r.statement.conditions, r.conditionFloor))
	r.closeGroups(r.statement.groups)
	r.doubtFacts(r.statement.facts)
	if command := r.statement.command.symbol; command != nil && r.phase == body {
		r.avoidUnlessItMatters(command)
	}
	r.noteUnfinished(r.statement)
	r.stretch.watched, r.stretch.kept = true, true
	var text []token
	for _, t := range slices.Backward(r.input.pending) {
		if r.isNew(t) && (len(text) == 0 || t.start > text[len(text)-1].start) {
			text = append(text, t)
		}
	}
	r.total -= len(r.input.pending) / tokensPerStep
	r.input.pending = r.input.pending[:0]
	if len(text) == 0 || r.total < 0 {
		return false
	}
	r.budget = maxStatementSteps + len(text)
	r.push(text...)
	return true
}

// noteUnfinished tells of a macro of the author's that could not be followed to its end, if it bears on the bibliography.
func (r *reader) noteUnfinished(s statement) {
	r.statement.command = token{}
	r.statement.facts = len(r.facts)
	if s.command.file == nil || s.owner < project {
		return
	}
	m := r.lookup(s.command.symbol)
	effects := r.effectsOf(s.command.symbol) & (cites | inputs | setsUp)
	if effects != 0 && m.origin.owner >= project && (m.origin.owner == author || effects != inputs) {
		message := fmt.Sprintf("cannot follow `\\%s`: it does not end within %d steps", s.command.symbol.name, maxStatementSteps)
		r.record(fact{kind: unreadFact, site: s.command.location(), text: message, hides: effects&(cites|inputs) != 0})
	}
}
