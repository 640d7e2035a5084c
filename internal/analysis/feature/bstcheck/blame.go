package bstcheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/feature/bstcheck/balance"
	"bibls/internal/analysis/feature/bstcheck/printed"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
	"bibls/internal/analysis/model/witness"
)

// A blamer names the cause of each failure at run time: a static finding that the
// run went through, or else a new one. The same cause is always the same pointer,
// which is how the search tells that a smaller entry still shows it.
type blamer struct {
	*report
	document *printed.Document
	byRule   map[*rule]map[*bstscope.Node]*finding // the findings on tokens, from all of a rule's hooks
	// errorAt and errorIn hold the errors that spoil the stack, by token and by function.
	errorAt map[*bstscope.Node]*finding
	errorIn map[*bstscope.Symbol]*finding
	// everyCall holds the findings about a function as a whole.
	everyCall map[*bstscope.Symbol]*finding
	// causeAt holds the other findings on tokens, and the new ones.
	causeAt map[*bstscope.Node]*finding
	// forkOf holds the uneven if$ or while$ that a branch or a loop's body belongs to.
	forkOf map[*bstscope.Node]*infer.Fork
	// shortCallIn holds, by function, the first call in it that was found to lack a value.
	shortCallIn map[*bstscope.Symbol]*finding
	// incomplete holds the functions from which BibTeX drops an undefined name.
	incomplete map[*bstscope.Symbol]bool
}

func newBlamer(r *report, document *printed.Document) *blamer {
	b := &blamer{
		document:    document,
		report:      r,
		byRule:      map[*rule]map[*bstscope.Node]*finding{},
		errorAt:     map[*bstscope.Node]*finding{},
		errorIn:     map[*bstscope.Symbol]*finding{},
		everyCall:   map[*bstscope.Symbol]*finding{},
		causeAt:     map[*bstscope.Node]*finding{},
		forkOf:      map[*bstscope.Node]*infer.Fork{},
		shortCallIn: map[*bstscope.Symbol]*finding{},
		incomplete:  map[*bstscope.Symbol]bool{},
	}
	for _, rule := range r.rules {
		b.byRule[rule] = map[*bstscope.Node]*finding{}
	}
	for _, f := range r.findings {
		if f.at != nil {
			b.byRule[f.rule][f.at] = f
		}
		switch {
		case f.at == nil && f.function != nil:
			b.everyCall[f.function] = f
		case f.Severity == diag.Error && !f.rule.keepsStack && f.function != nil:
			b.errorAt[f.at] = f
			b.errorIn[f.function] = f
		case f.at != nil:
			b.causeAt[f.at] = f
		}
	}
	for _, fork := range slices.Concat(balance.Forks(r.Result), r.Forks) {
		b.forkOf[fork.Code[1]] = fork
		if !fork.IsLoop {
			b.forkOf[fork.Code[0]] = fork
		}
	}
	for _, n := range r.Scope.Unresolved {
		b.incomplete[n.In] = true
	}
	return b
}

// blame returns the cause of a failure, or nil if it follows from a name that is
// reported as undefined. What no rule claims is taken for a stack fault.
func (b *blamer) blame(failure *witness.Failure) *finding {
	isIncomplete := func(e *witness.Event) bool {
		return b.incomplete[e.Node.In] || e.Node.Symbol != nil && b.incomplete[e.Node.Symbol]
	}
	if failure.At == nil || slices.ContainsFunc(failure.Trace, isIncomplete) {
		return nil
	}
	for _, rule := range b.rules {
		if rule.blame == nil {
			continue
		}
		switch f := rule.blame(b.style, b.byRule[rule], failure); {
		case f == nil:
		case f.static:
			return f
		default:
			return b.internFor(rule, f)
		}
	}
	if !failure.Fault.Kind.IsStyleFault() {
		return nil
	}
	return b.blameStack(failure)
}

// examine asks every rule about the output of a run.
func (b *blamer) examine(run *witness.Run) (faults []witness.OutputFault[*finding]) {
	output := printed.Read(b.Scope, run, b.document)
	for _, rule := range b.rules {
		if rule.examine == nil {
			continue
		}
		for _, fault := range rule.examine(output) {
			f := findingAt(fault.At, "%s", fault.Message)
			f.group = fault.Group
			cause := b.internFor(rule, f)
			faults = append(faults, witness.OutputFault[*finding]{Cause: cause, Key: fault.Key, Message: fault.Message, Minor: fault.Minor})
		}
	}
	return faults
}

// internFor returns the finding that a rule has on a new finding's token, or else records the new one.
func (b *blamer) internFor(r *rule, f *finding) *finding {
	own := b.byRule[r]
	if own[f.at] == nil {
		own[f.at] = f.of(r)
	}
	return own[f.at]
}

// intern returns the cause that is known on a new finding's token, or else records that finding.
func (b *blamer) intern(r *rule, f *finding) *finding {
	if b.causeAt[f.at] == nil {
		b.causeAt[f.at] = f.of(r)
	}
	return b.causeAt[f.at]
}
