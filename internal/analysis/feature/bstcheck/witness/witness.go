// Package witness looks for small databases on which a style fails.
//
// It has two stages. Exploring runs the style on made-up entries, in batches, and
// collects an incident for each different fault. It starts with the caller's
// proposals and with a full and a bare entry of each type. Whenever an entry comes
// to an if$ with a branch that no entry has taken, it is varied in the fields that
// the style has just read, with the constants that it has just used. Seeded random
// entries fill the rest of the budget.
//
// Shrinking then takes the incidents that the caller blames on one cause, and
// drops entries, fields and odd values for as long as the blame stays the same.
//
// Work is counted in steps of the interpreter, never in time, so a style always
// gets the same witnesses.
package witness

import (
	"context"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/vm"
)

// Budgets, in steps unless they say otherwise.
const (
	exploreSteps = 9_000_000
	shrinkSteps  = 9_000_000
	turnSteps    = 400_000 // for one entry in one pass; more counts as an endless loop
	batchSize    = 12      // entries
	randomCount  = 500     // entries
	maxIncidents = 400
	maxWitnesses = 40
	maxEntries   = 5 // in a witness
)

// A Proposal describes an entry that is worth a try.
type Proposal struct {
	// Type is empty if any will do.
	Type string
	// Fields tells which fields are there and which are not. The others are free.
	Fields map[string]bool
}

// An Incident is the first fault in one entry's turn, or in one EXECUTE.
type Incident struct {
	Fault *vm.Message
	// At is the token that failed. For a leftover it is the command's argument.
	At *bstscope.Node
	// Origins holds the tokens that pushed the operands of At, or what is left
	// over, the top one last. One that is not known is nil.
	Origins []*bstscope.Node
	// Trail lists what the turn did up to the fault, each thing once, in order.
	Trail []*Event

	batch   []*entry
	subject *entry // nil under EXECUTE
	earlier int    // how many errors of any kind the run had before
}

// An Event is something that can happen at a token.
type Event struct {
	Node *bstscope.Node
	Kind EventKind
	// Harmless is set if it also happens in a turn that ends without a fault.
	Harmless bool

	turn int  // the last in which it happened
	seen bool // in any turn
}

// An EventKind tells the events of one token apart.
type EventKind uint8

// The kinds of event.
const (
	Passed    EventKind = iota // the token was reached
	Ran                        // an if$ or while$ ran the function literal
	Absent                     // the field was missing
	NoRounds                   // the while$ never ran its body
	kindCount = iota
)

// A Witness is a least database for one cause.
type Witness[Cause comparable] struct {
	Cause    Cause
	Incident *Incident
	// Database is .bib text. The fault shows when all of it is cited.
	Database string
	Profile  Profile
}

// A Profile says what it is about a witness that brings the fault out.
type Profile struct {
	// Type is the entry's type, and empty if other types fail as well.
	Type string
	// With lists the fields that the entry needs. A Value is empty if an ordinary one will do.
	With []vm.Field
	// Without lists the fields of which any one would prevent the fault.
	Without []string
	// Others counts the further entries that it takes, apart from a crossref parent.
	Others int
	// NoEntry is set for a fault under EXECUTE.
	NoEntry bool
}

// An Outcome is what a search has shown.
type Outcome[Cause comparable] struct {
	Witnesses []Witness[Cause]
	// Harmless holds the function literals that have run in a turn without a fault.
	Harmless map[*bstscope.Node]bool
}

// Search finds a witness for each cause that blame names. Blame returns the zero
// Cause for an incident that is of no interest. The error is the context's.
func Search[Cause comparable](
	ctx context.Context, scope *bstscope.Scope, program *vm.Program, proposals []Proposal, blame func(*Incident) Cause,
) (Outcome[Cause], error) {
	t := newTracer(ctx, scope, program)
	pantry := newPantry(scope)
	incidents := explore(t, pantry, proposals)
	t.exploring, t.steps = false, 0

	const maxAttempts = 4
	var witnesses []Witness[Cause]
	var none Cause
	attempts := map[Cause]int{none: maxAttempts}
	for _, incident := range incidents {
		cause := blame(incident)
		if attempts[cause]++; attempts[cause] > maxAttempts || len(witnesses) == maxWitnesses {
			continue
		}
		s := shrinker{tracer: t, pantry: pantry, matches: func(i *Incident) bool { return blame(i) == cause }}
		if s.shrink(incident) {
			attempts[cause] = maxAttempts
			w := Witness[Cause]{Cause: cause, Incident: s.incident, Profile: s.profile()}
			w.Database = databaseText(s.quieted())
			witnesses = append(witnesses, w)
		}
	}
	harmless := map[*bstscope.Node]bool{}
	for _, e := range t.events {
		if e.Kind == Ran && e.Harmless {
			harmless[e.Node] = true
		}
	}
	return Outcome[Cause]{witnesses, harmless}, ctx.Err()
}
