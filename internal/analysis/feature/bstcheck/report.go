package bstcheck

import (
	"fmt"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
	"bibls/internal/analysis/model/source"
	"bibls/syntax"
)

// A finding is a diagnostic with what ties it to a run of the style.
type finding struct {
	diag.Diagnostic
	// function holds the finding, if any does.
	function *bstscope.Symbol
	// at is the token that a failing run has passed. If it is nil, any call of function fails.
	at     *bstscope.Node
	fork   *infer.Fork
	hazard *infer.Hazard
	slip   slip
	// faint is set for a suspicion that is not shown: it is weak, or runs have cleared it.
	faint bool
	// foreseen is set for a proven finding that was a static one.
	foreseen bool
}

// A slip is a field that a function does not test, however often it uses it.
type slip struct{ function, field string }

// A remedy works out the fixes for a finding. It is the Detail of a diagnostic.
type remedy func() []diag.Fix

// A report holds the findings that need no run of the style.
type report struct {
	*infer.Result
	file     *source.File
	findings []*finding
	// meant holds the names that a misspelt or repeated one stands for.
	meant map[string]bool
	// refused is set if BibTeX would skip a part of the style while loading it.
	refused bool
}

func staticReport(file *source.File) *report {
	return source.Derived(file, func() *report {
		r := &report{Result: infer.Of(file), file: file, meant: map[string]bool{}}
		r.checkSyntax()
		r.checkOrder()
		r.checkDuplicates()
		r.refused = len(r.findings) > 0
		r.checkUndefined()
		r.checkStack()
		r.checkFormats()
		r.checkHazards()
		r.checkCommands()
		r.checkUnused()
		return r
	})
}

func newFinding(rule *diag.Rule, span syntax.Span, format string, args ...any) *finding {
	return &finding{Diagnostic: diag.Diagnostic{Rule: rule, Severity: rule.Severity, Span: span, Message: fmt.Sprintf(format, args...)}}
}

// findingAt returns a finding on a token, or on the opening brace of a block.
func findingAt(rule *diag.Rule, n *bstscope.Node, format string, args ...any) *finding {
	f := newFinding(rule, head(n), format, args...)
	f.function, f.at = n.In, n
	return f
}

func (r *report) add(f *finding) *finding {
	r.findings = append(r.findings, f)
	return f
}

// certainIf makes a finding an error, or else a suspicion.
func (f *finding) certainIf(certain bool) *finding {
	if f.Severity = diag.Information; certain {
		f.Severity = diag.Error
	}
	return f
}

func (r *report) relate(f *finding, span syntax.Span, format string, args ...any) {
	const most = 20
	if len(f.Related) < most {
		related := diag.Related{Location: source.Location{File: r.file, Span: span}, Message: fmt.Sprintf(format, args...)}
		f.Related = append(slices.Clip(f.Related), related)
	}
}

// keyword returns the span of a command's name.
func (r *report) keyword(item int) syntax.Span {
	return r.Scope.File.Item(item).Keyword.Shift(r.Scope.File.Start(item))
}

func (r *report) line(span syntax.Span) int { return r.file.Text.LineAt(span.Start) + 1 }
