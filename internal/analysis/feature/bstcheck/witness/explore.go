package witness

import (
	"math/rand/v2"
	"slices"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/vm"
	"bibls/internal/vm/builtin"
	"bibls/syntax/bst"
)

// An explorer makes up entries and keeps the incidents that differ.
type explorer struct {
	*tracer
	*pantry
	random  *rand.Rand
	tokens  map[*bstscope.Node]*vm.Token
	leads   []*lead
	corpus  []*entry // those that made something happen for the first time
	found   []*Incident
	kept    map[signature]int
	pending []*entry
}

// A lead is an event that has not happened, and an entry that came close.
type lead struct {
	goal   *Event
	entry  *entry
	recent history
	// variants are the entries yet to try, once they have been made.
	variants []*entry
	started  bool
}

// A signature is what tells incidents apart before they are blamed.
type signature struct {
	kind       vm.Kind
	at, origin *bstscope.Node
	novelty    *Event
}

func explore(t *tracer, p *pantry, proposals []Proposal) []*Incident {
	x := &explorer{
		tracer: t, pantry: p, random: rand.New(rand.NewPCG(1, 2)),
		tokens: map[*bstscope.Node]*vm.Token{}, kept: map[signature]int{},
	}
	for i, node := range t.nodes {
		x.tokens[node] = t.program.Tokens[i]
	}
	t.exploring, t.news = true, x.follow
	x.seed(proposals)
	for count := 0; x.canGoOn() && (x.pursue() || count < randomCount); {
		for range batchSize {
			x.try(x.vary())
			count++
		}
		x.flush()
	}
	return x.found
}

func (x *explorer) canGoOn() bool {
	return x.steps < exploreSteps && x.ctx.Err() == nil && len(x.found) < maxIncidents
}

func (x *explorer) seed(proposals []Proposal) {
	all, none := func(string) bool { return true }, func(string) bool { return false }
	standard := x.types[:min(len(x.types), len(bstscope.StandardTypes))]
	for _, kind := range standard {
		x.try(x.entry(kind, isStandard))
	}
	for _, kind := range x.types {
		x.try(x.entry(kind, none))
	}
	for _, p := range proposals {
		for _, others := range []func(string) bool{none, isStandard} {
			x.try(x.proposed(p, others))
		}
	}
	for _, kind := range x.types {
		x.try(x.entry(kind, all))
	}
	for _, kind := range standard {
		if x.crossref {
			x.try(x.toggled(x.entry(kind, isStandard), builtin.Crossref))
		}
	}
	x.flush()
}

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

// follow takes up the leads that a new event opens: the branches of an if$, and
// the absence of a field.
func (x *explorer) follow(e *Event) {
	if x.subject == nil {
		return
	}
	if n := len(x.corpus); n == 0 || x.corpus[n-1] != x.subject {
		x.corpus = append(x.corpus, x.subject)
	}
	switch n := e.Node; {
	case e.Kind != Passed:
	case n.IsCode() && (n.Symbol == nil || n.Symbol.Kind.Type() == 0 || !n.IsAssigned()):
		x.leads = append(x.leads, &lead{goal: x.event(x.tokens[n], Ran), entry: x.subject, recent: x.recent})
	case n.Kind == bst.Name && n.Symbol != nil && n.Symbol.Kind == bstscope.Field:
		x.leads = append(x.leads, &lead{goal: x.event(x.tokens[n], Absent), entry: x.subject})
	}
}

// pursue tries a few variants for each open lead, and reports whether there were any.
func (x *explorer) pursue() bool {
	const perRound = 3
	x.leads = slices.DeleteFunc(x.leads, func(l *lead) bool { return l.goal.seen || l.started && len(l.variants) == 0 })
	for _, l := range x.leads {
		if !l.started && !l.goal.seen {
			l.variants, l.started = x.variants(l), true
		}
		for i := 0; i < perRound && len(l.variants) > 0 && !l.goal.seen; i++ {
			x.try(l.variants[0])
			l.variants = l.variants[1:]
		}
	}
	x.flush()
	return len(x.leads) > 0
}

// variants returns the entries that may reach a lead's goal, the likeliest first.
func (x *explorer) variants(l *lead) (variants []*entry) {
	if l.goal.Kind == Absent {
		return []*entry{l.entry.without(l.goal.Node.Text)}
	}
	var fields []string
	for _, n := range l.recent.fields {
		if n != nil {
			fields = append(fields, n.Text)
		}
	}
	// A test of several fields may need all of them to change.
	together := l.entry
	for i, field := range fields {
		variants = append(variants, x.toggled(l.entry, field))
		if together = x.toggled(together, field); i > 0 {
			variants = append(variants, together)
		}
	}
	var changed []*entry
	for _, field := range fields[:min(len(fields), 2)] {
		if field == builtin.Crossref {
			continue
		}
		for _, n := range l.recent.literals {
			if n != nil && isValue(n.Text) && isCompared(n) {
				variants = slices.Insert(variants, min(len(variants), 2), l.entry.with(field, n.Text))
				changed = append(changed, l.entry.with(field, n.Text+" "+valuesFor(field)[0]), l.entry.with(field, valuesFor(field)[0]+n.Text))
			}
		}
		for _, value := range valuesFor(field)[1:] {
			changed = append(changed, l.entry.with(field, value))
		}
	}
	return append(variants, changed...)
}

// isCompared reports whether a literal is likely an operand of =.
func isCompared(literal *bstscope.Node) bool {
	for distance := 1; distance <= 4; distance++ {
		if n := literal.Neighbour(distance); n != nil && n.Calls(builtin.Equal) {
			return true
		}
	}
	return false
}

// vary returns a random entry, or one of the corpus with a few changes.
func (x *explorer) vary() *entry {
	if len(x.corpus) == 0 || len(x.fields) == 0 || x.random.IntN(2) == 0 {
		share, rare := x.random.Float64(), x.random.IntN(3) == 0
		e := x.entry(x.types[x.random.IntN(len(x.types))], func(field string) bool {
			return x.random.Float64() < share && (rare || isStandard(field))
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

func (x *explorer) try(e *entry) {
	if x.pending = append(x.pending, e); len(x.pending) >= batchSize {
		x.flush()
	}
}

// flush runs the pending entries. One on which the style never ends is left out,
// and the others are run again.
func (x *explorer) flush() {
	batch := x.pending
	x.pending = nil
	for len(batch) > 0 && x.canGoOn() {
		incidents, ended := x.run(batch, "")
		if ended {
			x.keep(incidents)
			return
		}
		rest := slices.DeleteFunc(slices.Clone(batch), func(e *entry) bool { return e == x.subject || e.parent != nil && e.parent == x.subject })
		if len(rest) == len(batch) {
			return
		}
		batch = rest
	}
}

// keep adds the incidents that are not like earlier ones.
func (x *explorer) keep(incidents []*Incident) {
	const alike = 2
	for _, incident := range incidents {
		s := signature{kind: incident.Fault.Kind, at: incident.At}
		if len(incident.Origins) > 0 {
			s.origin = incident.Origins[0]
		}
		// Each branch that has never been harmless may be a cause of its own.
		novel := false
		for _, e := range incident.Trail {
			if s.novelty = e; !e.Harmless && e.Kind != Passed && x.kept[s] == 0 {
				x.kept[s], novel = 1, true
			}
		}
		s.novelty = nil
		if x.kept[s]++; novel || x.kept[s] <= alike {
			x.found = append(x.found, incident)
		}
	}
}
