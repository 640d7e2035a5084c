// Package witness looks for small databases on which a style fails.
//
// It has two stages. Exploring runs the style on made-up entries, in batches, and
// collects a failure for each different fault. It starts with the caller's
// proposals and with a full and a bare entry of each type. Whenever an entry comes
// to an if$ with a branch that no entry has taken, it is varied in the fields that
// the style has just read, with the constants that it has just used. Seeded random
// entries fill the rest of the budget. Some of these entries are then run with provenance,
// for their output. Last, the branches that are still untaken are tried under
// the options that a control entry can set.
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

// Budgets, in steps unless they say otherwise. Those for a whole stage are
// multiplied by the tracer's scale.
const (
	exploreSteps = 8_000_000
	outputSteps  = 2_500_000
	optionSteps  = 1_500_000
	shrinkSteps  = 9_000_000
	finishSteps  = 2 * shrinkSteps // past shrinkSteps, witnesses are still made, but not made smaller
	minorSteps   = 1_500_000       // to shrink all minor faults
	batchSize    = 12              // entries
	randomCount  = 400             // entries
	maxFailures  = 400
	maxWitnesses = 60
	maxEntries   = 5 // in a witness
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
	// Fault is BibTeX's complaint, or the message that stopped an endless loop.
	// It is nil for an OutputFault, and so are At, Origins and Trace.
	Fault *vm.Message
	// Message is that of an OutputFault.
	Message string
	// At is the token that failed. For a leftover it is the command's argument.
	At *bstscope.Node
	// Origins holds the tokens that pushed the operands of At, or what is left
	// over, the top one last. One that is not known is nil.
	Origins []*bstscope.Node
	// Trace lists what the invocation did up to the fault, each thing once, in order.
	Trace []*Event

	// Calls lists the functions that the invocation has returned from, once for each change in depth.
	Calls []*Call

	cause        any                          // of an OutputFault
	minor        bool                         // of an OutputFault
	records      map[*bstscope.Symbol]*record // those of the tracer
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
	Cause   Cause
	Key     string // of the entry whose output shows it; empty under EXECUTE
	Message string
	// Minor faults get their witnesses last, from a small budget.
	Minor bool
}

// A Query tells a search what to look for.
type Query[Cause comparable] struct {
	Proposals []Proposal
	// Blame returns the cause of a complaint, or the zero Cause if it is of no interest.
	Blame func(*Failure) Cause
	// Examine is given each run that comes to its end, with its provenance.
	// If it is nil, provenance is not tracked, which is faster.
	Examine func(*Run) []OutputFault[Cause]
	// Group, if set, names the group of a cause, or returns "". One witness does for a whole group.
	Group func(Cause) string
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
	// Others counts the further entries that it takes, apart from a crossref parent and Control.
	Others int
	// Control is the entry whose options it takes. Its Type is empty if there is none.
	Control vm.Entry
	// NoEntry is set for a fault under EXECUTE.
	NoEntry bool
}

// An Outcome is what a search has shown.
type Outcome[Cause comparable] struct {
	Witnesses []Witness[Cause]
	// Repeats holds the causes that have shown too, in a group that has its witness.
	Repeats []Cause
	// Harmless holds the function literals that have run in an invocation without a fault.
	Harmless map[*bstscope.Node]bool
	// Reached holds the tokens that some run has come to.
	Reached map[*bstscope.Node]bool
}

// Search finds a witness for each cause that the query names. The error is the context's.
func Search[Cause comparable](ctx context.Context, scope *bstscope.Scope, program *vm.Program, q Query[Cause]) (Outcome[Cause], error) {
	t := newTracer(ctx, scope, program)
	if q.Examine != nil {
		t.examine = func(run *Run) {
			for _, fault := range q.Examine(run) {
				t.failures = append(t.failures, &Failure{
					Message: fault.Message, cause: fault.Cause, minor: fault.Minor, batch: t.batch, entry: t.byKey[fault.Key],
				})
			}
		}
	}
	generator := newGenerator(scope)
	failures := newExplorer(t, generator).explore(q.Proposals)
	t.onNewEvent = nil
	outcome := q.prove(t, generator, failures)
	outcome.Harmless = t.nodesWith(func(e *Event) bool { return e.Kind == Ran && e.Harmless })
	outcome.Reached = t.nodesWith(func(e *Event) bool { return e.Kind == Reached && e.seen })
	return outcome, ctx.Err()
}

func (q Query[Cause]) causeOf(f *Failure) Cause {
	if f.Fault == nil {
		return f.cause.(Cause)
	}
	return q.Blame(f)
}

// prove shrinks failures until each cause has a witness, the gravest first.
func (q Query[Cause]) prove(t *tracer, g *generator, failures []*Failure) (outcome Outcome[Cause]) {
	const maxAttempts = 4 // failures to shrink for one cause
	var none Cause
	attempts := map[Cause]int{none: maxAttempts}
	proven := map[string]bool{} // by group
	examine := t.examine
	t.steps = 0
	minorStart := 0 // the step at which the minor faults began
	slices.SortStableFunc(failures, func(a, b *Failure) int { return a.rank() - b.rank() })
	for _, failure := range failures {
		if len(outcome.Witnesses) == maxWitnesses || failure.minor && t.steps-minorStart > minorSteps*t.scale {
			break
		}
		cause := q.causeOf(failure)
		attempts[cause]++
		if attempts[cause] > maxAttempts {
			continue
		}
		group := ""
		if q.Group != nil {
			group = q.Group(cause)
		}
		t.examine = nil // a complaint needs no provenance
		if failure.Fault == nil {
			t.examine = examine
		}
		s := shrinker{tracer: t, generator: g, matches: func(f *Failure) bool { return q.causeOf(f) == cause }}
		switch {
		case proven[group]:
			attempts[cause] = maxAttempts
			outcome.Repeats = append(outcome.Repeats, cause)
		case s.shrink(failure):
			attempts[cause] = maxAttempts
			proven[group] = group != ""
			w := Witness[Cause]{Cause: cause, Failure: s.failure, Profile: s.profile()}
			w.Database = databaseText(s.withoutEarlierErrors())
			outcome.Witnesses = append(outcome.Witnesses, w)
		}
		if !failure.minor {
			minorStart = t.steps
		}
	}
	return outcome
}

// rank orders failures: complaints, then faults in the output, then minor ones.
func (f *Failure) rank() int {
	switch {
	case f.Fault != nil:
		return 0
	case !f.minor:
		return 1
	}
	return 2
}
