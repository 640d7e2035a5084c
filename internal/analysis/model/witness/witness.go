// Package witness looks for small databases on which a style fails.
//
// It has two stages. Exploring runs the style on made-up entries, in batches, and
// collects a failure for each different fault. It starts with the caller's
// proposals and with a full and a bare entry of each type. Whenever an entry comes
// to an if$ with a branch that no entry has taken, it is varied in the fields that
// the style has just read, with the constants that it has just used. Seeded random
// entries fill the rest of the budget.
//
// Shrinking then takes the failures that the caller blames on one cause, and
// drops entries, fields and odd values for as long as the blame stays the same.
//
// An invocation is one call of the function that a command names: once for
// EXECUTE, and once for each entry under ITERATE and REVERSE. It starts on an
// empty stack, so each is traced by itself.
//
// Work is counted in steps of the interpreter, never in time, so a style always
// gets the same witnesses.
package witness

import (
	"context"
	"slices"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/vm"
)

// Budgets, in steps unless they say otherwise.
const (
	exploreSteps    = 9_000_000
	shrinkSteps     = 9_000_000
	finishSteps     = 2 * shrinkSteps // past shrinkSteps, witnesses are still made, but not made smaller
	invocationSteps = 400_000         // for one invocation; more counts as an endless loop
	batchSize       = 12              // entries
	randomCount     = 500             // entries
	maxFailures     = 400
	maxWitnesses    = 40
	maxEntries      = 5 // in a witness
)

// A Proposal describes an entry that is worth a try.
type Proposal struct {
	// Type is empty if any will do.
	Type string
	// Fields tells which fields are there and which are not. The others are free.
	Fields map[string]bool
}

// A Failure is a fault in an invocation that is not the effect of an earlier one.
type Failure struct {
	// Fault is BibTeX's complaint. It is nil for an OutputFault, and so are At, Origins and Trace.
	Fault *vm.Message
	// At is the token that failed. For a leftover it is the command's argument.
	At *bstscope.Node
	// Origins holds the tokens that pushed the operands of At, or what is left
	// over, the top one last. One that is not known is nil.
	Origins []*bstscope.Node
	// Trace lists what the invocation did up to the fault, each thing once, in order.
	Trace []*Event

	cause        any // of an OutputFault
	batch        []*entry
	entry        *entry // nil under EXECUTE
	errorsBefore int    // how many errors of any kind the run had before
}

// HasRun reports whether an if$ or while$ ran a function literal before the fault.
func (f *Failure) HasRun(code *bstscope.Node) bool {
	return slices.ContainsFunc(f.Trace, func(e *Event) bool { return e.Kind == Ran && e.Node == code })
}

// FieldOrigin returns the token that pushed the missing field, or nil if the fault is about none.
func (f *Failure) FieldOrigin() *bstscope.Node {
	for _, n := range f.Origins {
		if n != nil && n.Symbol != nil && n.Symbol.Name == f.Fault.Field {
			return n
		}
	}
	return nil
}

// An OutputFault is something wrong in what a run wrote, of which BibTeX says nothing.
type OutputFault[Cause comparable] struct {
	Cause Cause
	Key   string // of the entry whose output shows it
}

// A Query tells a search what to look for.
type Query[Cause comparable] struct {
	Proposals []Proposal
	// Blame returns the cause of a complaint, or the zero Cause if it is of no interest.
	Blame func(*Failure) Cause
	// Examine is given each run that comes to its end, with its provenance.
	// If it is nil, provenance is not tracked, which is faster.
	Examine func(*vm.Result) []OutputFault[Cause]
}

// An Event is something that can happen at a token.
type Event struct {
	Node *bstscope.Node
	Kind EventKind
	// Harmless is set if it also happens in an invocation that ends without a fault.
	Harmless bool

	invocation int  // the last in which it happened
	seen       bool // in any invocation
}

// An EventKind tells the events of one token apart.
type EventKind uint8

// The kinds of event.
const (
	Reached   EventKind = iota // the token was reached
	Ran                        // an if$ or while$ ran the function literal
	Absent                     // the field was missing
	NoRounds                   // the while$ never ran its body
	kindCount = iota
)

// A Witness is a minimal database for one cause.
type Witness[Cause comparable] struct {
	Cause   Cause
	Failure *Failure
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
	// Harmless holds the function literals that have run in an invocation without a fault.
	Harmless map[*bstscope.Node]bool
}

// Search finds a witness for each cause that the query names. The error is the context's.
func Search[Cause comparable](ctx context.Context, scope *bstscope.Scope, program *vm.Program, q Query[Cause]) (Outcome[Cause], error) {
	t := newTracer(ctx, scope, program)
	if q.Examine != nil {
		t.examine = func(result *vm.Result) {
			for _, fault := range q.Examine(result) {
				t.failures = append(t.failures, &Failure{cause: fault.Cause, batch: t.batch, entry: t.byKey[fault.Key]})
			}
		}
	}
	blame := func(f *Failure) Cause {
		if f.Fault == nil {
			return f.cause.(Cause)
		}
		return q.Blame(f)
	}
	generator := newGenerator(scope)
	failures := newExplorer(t, generator).explore(q.Proposals)
	t.onNewEvent = nil
	t.steps = 0

	const maxAttempts = 4 // failures to shrink for one cause
	var witnesses []Witness[Cause]
	var none Cause
	attempts := map[Cause]int{none: maxAttempts}
	for _, failure := range failures {
		cause := blame(failure)
		attempts[cause]++
		if attempts[cause] > maxAttempts || len(witnesses) == maxWitnesses {
			continue
		}
		s := shrinker{tracer: t, generator: generator, matches: func(f *Failure) bool { return blame(f) == cause }}
		if s.shrink(failure) {
			attempts[cause] = maxAttempts
			w := Witness[Cause]{Cause: cause, Failure: s.failure, Profile: s.profile()}
			w.Database = databaseText(s.withoutEarlierErrors())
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
