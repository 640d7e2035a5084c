package witness

import (
	"math/rand/v2"
	"slices"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/vm"
	"bibls/internal/vm/builtin"
	"bibls/syntax/bst"
)

// An explorer makes up entries and keeps the failures that differ.
type explorer struct {
	*tracer
	*generator
	random  *rand.Rand
	tokens  map[*bstscope.Node]*vm.Token
	targets []*target          // those that are being tried
	missed  []*target          // those that were given up
	control *entry             // if set, it comes first in each batch
	budget  int                // the step at which the stage ends
	corpus  []*entry           // those that made something happen for the first time
	tried   map[[2]uint64]bool // the hashes of the variants so far, each with its control entry
	found   []*Failure
	kept    map[signature]int // how many failures have had the signature
	pending []*entry          // the next batch
}

// A target is an event that has not happened, and an entry that came close.
type target struct {
	goal   *Event
	entry  *entry
	recent history
	// variants are the entries yet to try, once they have been made.
	variants []*entry
	started  bool
}

// A signature is what tells failures apart before they are blamed.
type signature struct {
	cause      any
	kind       vm.Kind
	at, origin *bstscope.Node
	event      *Event
}

func newExplorer(t *tracer, g *generator) *explorer {
	x := &explorer{
		tracer: t, generator: g, random: rand.New(rand.NewPCG(1, 2)),
		tokens: map[*bstscope.Node]*vm.Token{}, kept: map[signature]int{}, tried: map[[2]uint64]bool{}, budget: exploreSteps,
	}
	for i, node := range t.nodes {
		x.tokens[node] = t.program.Tokens[i]
	}
	t.onNewEvent = x.addTargets
	return x
}

func (x *explorer) explore(proposals []Proposal) []*Failure {
	examine := x.examine
	x.examine = nil // provenance makes a run twice as slow, so few entries get it
	x.seed(proposals)
	for count := 0; x.canGoOn(); count += batchSize {
		x.tryTargets()
		if len(x.targets) == 0 && count >= randomCount {
			break
		}
		if x.steps < exploreSteps { // the extra budget of a costly style is for its targets
			x.tryRandom()
		}
	}
	x.examine = examine
	x.tryForOutput()
	x.tryOptions()
	return x.found
}

func (x *explorer) canGoOn() bool {
	return !x.hasSpent(x.budget) && x.ctx.Err() == nil && len(x.found) < maxFailures
}

// seed tries the first entries. The ordinary ones come first, since the first
// failure of a kind becomes the witness.
func (x *explorer) seed(proposals []Proposal) {
	all := func(string) bool { return true }
	none := func(string) bool { return false }
	standard := x.types[:min(len(x.types), len(bstscope.StandardTypes))]
	for _, kind := range standard {
		x.try(x.entry(kind, isStandard))
	}
	x.flush()
	x.setScale(len(standard))
	for _, kind := range x.types {
		x.try(x.entry(kind, none))
	}
	for _, p := range proposals {
		for _, others := range []func(string) bool{none, isStandard} {
			x.try(x.proposed(p, others))
		}
	}
	for _, kind := range x.types {
		if e := x.entry(kind, all); !slices.Contains(standard, kind) || len(e.fields) > len(x.entry(kind, isStandard).fields) {
			x.try(e)
		}
	}
	for _, kind := range standard {
		if x.crossref {
			x.try(x.toggled(x.entry(kind, isStandard), builtin.Crossref))
		}
	}
	x.flush()
}

// setScale widens the budgets if the entries so far were so costly that few more would fit.
func (x *explorer) setScale(entries int) {
	const wanted, maxScale = 150, 5
	if !x.stopped {
		x.scale = min(max(wanted*x.steps/entries/exploreSteps, 1), maxScale)
	}
}

// tryForOutput runs the entries whose output is examined: full ones with each sort
// of value, all that have made something new happen, and a few random ones.
func (x *explorer) tryForOutput() {
	const sorts, randomBatches = 8, 4
	if x.examine == nil {
		return
	}
	x.budget = x.steps/x.scale + outputSteps
	corpus := slices.Clone(x.corpus)
	for _, kind := range x.types[:min(len(x.types), 2)] {
		e := x.entry(kind, isStandard)
		x.try(e)
		x.try(e.clone()) // for its label
		for i := 1; i < sorts; i++ {
			x.try(e.withValues(i))
		}
	}
	for _, e := range corpus {
		x.try(e)
	}
	for range randomBatches {
		x.tryRandom()
	}
}

// proposed returns the entry for a proposal, with those of the free fields that others accepts.
func (x *explorer) proposed(p Proposal, others func(string) bool) *entry {
	kind := p.Type
	if kind == "" {
		kind = x.types[len(x.types)-1]
	}
	e := x.entry(kind, func(field string) bool {
		present, decided := p.Fields[field]
		return present || !decided && others(field)
	})
	if p.Fields[builtin.Crossref] {
		return x.toggled(e, builtin.Crossref)
	}
	return e
}

// addTargets adds the targets that a new event opens: the branches of an if$, and
// the absence of a field.
func (x *explorer) addTargets(e *Event) {
	if x.current == nil {
		return
	}
	if n := len(x.corpus); n == 0 || x.corpus[n-1] != x.current {
		x.corpus = append(x.corpus, x.current)
	}
	switch n := e.Node; {
	case e.Kind != Reached:
	case n.IsCode() && (n.Symbol == nil || n.Symbol.Kind.Type() == 0 || !n.IsAssigned()):
		x.targets = append(x.targets, &target{goal: x.event(x.tokens[n], Ran), entry: x.current, recent: x.recent})
	case n.Kind == bst.Name && n.Symbol != nil && n.Symbol.Kind == bstscope.Field:
		x.targets = append(x.targets, &target{goal: x.event(x.tokens[n], Absent), entry: x.current})
	}
}

// tryTargets tries a few variants for each open target.
func (x *explorer) tryTargets() {
	const perRound = 3
	isOver := func(t *target) bool { return t.goal.seen || t.started && len(t.variants) == 0 }
	for _, t := range x.targets {
		if isOver(t) && !t.goal.seen {
			x.missed = append(x.missed, t)
		}
	}
	x.targets = slices.DeleteFunc(x.targets, isOver)
	for _, t := range x.targets {
		if !t.started && !t.goal.seen {
			t.variants = x.variants(t)
			t.started = true
		}
		for count := 0; count < perRound && len(t.variants) > 0 && !t.goal.seen; {
			if x.tryOnce(t.variants[0]) {
				count++
			}
			t.variants = t.variants[1:]
		}
	}
	x.flush()
}

// variants returns the entries that may reach a target's goal, the likeliest first.
func (x *explorer) variants(t *target) (variants []*entry) {
	if t.goal.Kind == Absent {
		return []*entry{t.entry.without(t.goal.Node.Text)}
	}
	var fields []string
	for _, n := range t.recent.fields {
		if n != nil {
			fields = append(fields, n.Text)
		}
	}
	// A test of several fields may need all of them to change.
	together := t.entry
	for i, field := range fields {
		variants = append(variants, x.toggled(t.entry, field))
		together = x.toggled(together, field)
		if i > 0 {
			variants = append(variants, together)
		}
	}
	// The two fields read last get other values. Constants that they may be compared with go near the front.
	var changed []*entry
	for _, field := range fields[:min(len(fields), 2)] {
		if field == builtin.Crossref {
			continue
		}
		values := valuesFor(field)
		for _, n := range t.recent.literals {
			if n != nil && isValue(n.Text) && isCompared(n) {
				variants = slices.Insert(variants, min(len(variants), 2), t.entry.with(field, n.Text))
				changed = append(changed, t.entry.with(field, n.Text+" "+values[0]), t.entry.with(field, values[0]+n.Text))
			}
		}
		for _, value := range values[1:] {
			changed = append(changed, t.entry.with(field, value))
		}
	}
	return append(variants, changed...)
}

// isCompared reports whether a literal is likely an operand of =, which then follows within a few tokens.
func isCompared(literal *bstscope.Node) bool {
	for distance := 1; distance <= 4; distance++ {
		if n := literal.Neighbour(distance); n != nil && n.Calls(builtin.Equal) {
			return true
		}
	}
	return false
}

func (x *explorer) tryRandom() {
	for range batchSize {
		x.try(x.randomEntry())
	}
	x.flush()
}

// randomEntry returns a random entry, or one of the corpus with a few changes.
func (x *explorer) randomEntry() *entry {
	if len(x.corpus) == 0 || len(x.fields) == 0 || x.random.IntN(2) == 0 {
		share := x.random.Float64() // of the fields that the entry has
		withRare := x.random.IntN(3) == 0
		e := x.entry(x.types[x.random.IntN(len(x.types))], func(field string) bool {
			return x.random.Float64() < share && (withRare || isStandard(field))
		})
		if x.crossref && x.random.IntN(5) == 0 {
			return x.toggled(e, builtin.Crossref)
		}
		return e
	}
	e := x.corpus[x.random.IntN(len(x.corpus))]
	for range 1 + x.random.IntN(4) {
		field := x.fields[x.random.IntN(len(x.fields))]
		if values := valuesFor(field); e.has(field) && x.random.IntN(2) == 0 {
			e = e.with(field, values[x.random.IntN(len(values))])
		} else {
			e = x.toggled(e, field)
		}
	}
	return e
}

// try adds an entry to the next batch, and runs that once it is full.
func (x *explorer) try(e *entry) {
	x.pending = append(x.pending, e)
	if len(x.pending) >= batchSize {
		x.flush()
	}
}

// tryOnce tries an entry unless it has done so before, and reports whether it did.
// Nearby targets have many variants in common.
func (x *explorer) tryOnce(e *entry) bool {
	key := [2]uint64{e.hash(), x.control.hash()}
	if x.tried[key] {
		return false
	}
	x.tried[key] = true
	x.try(e)
	return true
}

// flush runs the pending entries. One on which the style never ends is left out,
// and the others are run again.
func (x *explorer) flush() {
	batch := x.pending
	x.pending = nil
	if x.control != nil && len(batch) > 0 {
		batch = slices.Insert(batch, 0, x.control)
	}
	for len(batch) > 0 && x.canGoOn() {
		failures, ended := x.run(batch, "")
		x.keep(failures)
		if ended {
			return
		}
		neverEnds := func(e *entry) bool { return e == x.current || e.parent != nil && e.parent == x.current }
		rest := slices.DeleteFunc(slices.Clone(batch), neverEnds)
		if len(rest) == len(batch) {
			return
		}
		batch = rest
	}
}

// keep adds the failures that are not like earlier ones.
func (x *explorer) keep(failures []*Failure) {
	const maxAlike = 2 // a second one, in case the first does not shrink
	for _, failure := range failures {
		s := signature{at: failure.At, cause: failure.cause}
		if failure.Fault != nil {
			s.kind = failure.Fault.Kind
		}
		if len(failure.Origins) > 0 {
			s.origin = failure.Origins[0]
		}
		// Each branch that has never been harmless may be a cause of its own.
		isNew := false
		for _, e := range failure.Trace {
			s.event = e
			if !e.Harmless && e.Kind != Reached && x.kept[s] == 0 {
				x.kept[s] = 1
				isNew = true
			}
		}
		s.event = nil
		x.kept[s]++
		if isNew || x.kept[s] <= maxAlike {
			x.found = append(x.found, failure)
		}
	}
}
