package bstcheck

import (
	"cmp"
	"fmt"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
	"bibls/syntax"
)

// A finding is a diagnostic with what ties it to a run of the style.
type finding struct {
	diag.Diagnostic
	rule *rule
	// function holds the finding, if any does.
	function *bstscope.Symbol
	// at is the token that a failing run has passed. If it is nil, any call of function fails.
	at *bstscope.Node
	// fork and untested are what inference found, if the finding is about one of them.
	fork     *infer.Fork
	untested *infer.UntestedField
	// group, unless empty, is the same for the findings of a rule that are shown as one.
	group string
	// hidden is set for a possible fault that is too unlikely to show without a
	// witness, or that the search has shown to be harmless.
	hidden bool
	// unreached is set for an error that counts as a possible fault, since no run comes to it.
	unreached bool
	// static is set if a rule's check made the finding, rather than the search.
	static bool
}

func newFinding(span syntax.Span, format string, args ...any) *finding {
	return &finding{Diagnostic: diag.Diagnostic{Span: span, Message: fmt.Sprintf(format, args...)}}
}

// findingAt returns a finding on a token, or on the opening brace of a block.
func findingAt(n *bstscope.Node, format string, args ...any) *finding {
	f := newFinding(head(n), format, args...)
	f.function, f.at = n.In, n
	return f
}

// of gives a finding its rule, and the rule's severity unless it has one.
func (f *finding) of(r *rule) *finding {
	f.rule, f.Rule = r, &r.Rule
	f.Severity = cmp.Or(f.Severity, r.Severity)
	return f
}

// possible marks a finding as a possible fault: information, until it has a witness.
func (f *finding) possible() *finding { return f.certainIf(false) }

// certainIf makes a finding an error, or else a possible fault.
func (f *finding) certainIf(certain bool) *finding {
	f.Severity = diag.Information
	if certain {
		f.Severity = diag.Error
	}
	return f
}

func (f *finding) sameAs(other *finding) bool { return f.Rule == other.Rule && f.Span == other.Span }
