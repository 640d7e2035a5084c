package latex

import "slices"

// A truth is the outcome of a test.
type truth uint8

const (
	no truth = iota
	unknown
	yes
)

func truthOf(holds bool) truth {
	if holds {
		return yes
	}
	return no
}

func (t truth) not() truth { return yes - t }

// unlessUncertain returns unknown if the outcome rests on an uncertain meaning.
func (t truth) unlessUncertain(meanings ...*meaning) truth {
	if slices.ContainsFunc(meanings, func(m *meaning) bool { return m != nil && m.uncertain }) {
		return unknown
	}
	return t
}

// decide runs a test, whose outcome is unknown if its operands were guessed.
func (r *reader) decide(test func(*reader) truth) truth {
	guesses := r.guesses
	outcome := test(r)
	if r.guesses != guesses {
		r.guesses = guesses // the branches are doubted as a whole
		return unknown
	}
	return outcome
}

// A fork is an undecided condition. Each branch starts from the same meanings,
// and afterwards all that the branches do not agree on is uncertain.
type fork struct {
	trail, facts int
	earlier      []change // what the branches before the current one assigned
}

func (r *reader) fork() *fork {
	r.undecided++
	if r.undecided > maxForks {
		r.giveUp()
	}
	return &fork{trail: len(r.trail), facts: len(r.facts)}
}

// nextBranch takes back what a branch has assigned.
func (r *reader) nextBranch(f *fork) {
	f.earlier = append(f.earlier, r.changesSince(f.trail)...)
	for _, old := range slices.Backward(r.trail[f.trail:]) {
		r.rebind(old.symbol, old.binding)
	}
	r.trail = r.trail[:f.trail]
}

// join merges the branches.
func (r *reader) join(f *fork) {
	r.undecided--
	r.doubtFacts(f.facts)
	count := len(f.earlier)
	r.nextBranch(f)
	r.spend(len(f.earlier) / tokensPerStep)
	search := r.tick()
	for i, c := range f.earlier {
		s := c.symbol
		agreed := i >= count && s.visited == search && f.earlier[s.position].meaning.identity() == c.meaning.identity()
		s.visited, s.position = search, i
		m := c.meaning
		if !agreed {
			m = r.merged(s, m)
		}
		r.assign(s, m, c.level == 0)
	}
}

// merged returns the meaning of a symbol to which a branch may have assigned another.
func (r *reader) merged(s *symbol, assigned *meaning) *meaning {
	if s == r.catcodes {
		return assigned
	}
	// A macro's earlier meaning is mostly a leftover, on which a recording should not depend.
	if assigned != nil && assigned.kind == macroKind && s.builtin == nil {
		return assigned.doubted()
	}
	old := r.lookup(s)
	switch {
	case old.identity() == assigned.identity():
		return old
	case directEffects(old)&cites != 0:
		return old
	case assigned == nil || old != nil && assigned.is("relax"):
		return old.doubted()
	}
	return assigned.doubted()
}

// possibly runs code that the build may or may not run.
func (r *reader) possibly(branches ...[]token) {
	f := r.fork()
	groups := len(r.groups)
	for i, branch := range branches {
		if i > 0 {
			r.nextBranch(f)
		}
		r.argumentsFollow = false
		r.run(branch)
		r.closeGroups(groups)
	}
	r.join(f)
}

// choose goes on with one of two branches, or runs both.
func (r *reader) choose(outcome truth, then, otherwise []token) {
	switch {
	case outcome == yes:
		r.push(then...)
	case outcome == no:
		r.push(otherwise...)
	case r.expanding > 0:
		r.guesses++
		r.push(then...)
	default:
		r.possibly(then, otherwise)
		r.argumentsFollow = r.isSettingUp() // a branch may have ended in a command that wants them
	}
}

// chooseArgument takes the branches from the input.
func (r *reader) chooseArgument(outcome truth) {
	then := r.argument()
	r.choose(outcome, then, r.argument())
}

// test adds commands that take operands and then two branches.
func test(names string, holds func(*reader) truth) {
	expandable(names, func(r *reader, _ token) { r.chooseArgument(r.decide(holds)) })
}
