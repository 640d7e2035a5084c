package bstcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/feature/bstcheck/printed"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/witness"
)

// rules lists every rule. The order does not matter.
var rules = []*rule{
	badFormat, brokenOutput, commandOrder, duplicateName, endlessLoop, maybeMissing, noEntry, oddOutput, runError,
	stackLeftover, stackType, stackUnderflow, syntaxError, unbalancedBranches, undefinedName, unusedName,
}

// A rule is one kind of finding: its code, its documentation and its behaviour.
// Any of the functions may be nil. They need not say which rule a finding belongs
// to, since their caller fills that in.
type rule struct {
	diag.Rule

	// check returns the findings that need no run of the style.
	check func(s *style) []*finding
	// examine returns the faults in the output of one run in the search for witnesses.
	// The search shrinks the entries for as long as the same token is blamed, and
	// adds the words that describe the entry to the message.
	examine func(output *printed.Output) []printed.Fault
	// blame is asked about each complaint of BibTeX in the search. If the failure
	// is this rule's, it returns the cause: a finding from check, which it gets by
	// token in own, or a new one. The search then shrinks the entries to a witness.
	blame func(s *style, own map[*bstscope.Node]*finding, failure *witness.Failure) *finding
	// reword returns the message for a finding that has got a witness, to precede
	// the words that describe the entry. If it returns "", a general wording is used.
	reword func(f *finding, w witness.Witness[*finding]) string
	// merge adds a finding to the one that is shown for its group.
	merge func(s *style, shown, other *finding)

	// stopsLoading is set if BibTeX skips a part of a style that has such an error.
	stopsLoading bool
	// keepsStack is set if the stack is as it should be after such an error, so
	// that it is not the cause of later failures.
	keepsStack bool
}

// mergeAsRelated is the merge of a rule whose findings have no fixes.
func mergeAsRelated(s *style, shown, other *finding) { s.relate(shown, other.Span, "here too") }

// keepMessage is the reword of a rule whose messages say all.
func keepMessage(f *finding, _ witness.Witness[*finding]) string { return f.Message }

// example wraps the body of an entry type in the smallest style that runs it.
func example(body string) string {
	return "ENTRY {title} {} {}\nFUNCTION {misc}\n{ " + body + " }\nREAD\nITERATE {call.type$}\n"
}
