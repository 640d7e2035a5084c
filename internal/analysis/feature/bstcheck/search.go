package bstcheck

import (
	"context"
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/feature/bstcheck/printed"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/witness"
	"bibls/internal/vm"
	"bibls/syntax"
)

// search looks for witnesses. It returns the findings that have one and, marked
// as hidden, the uneven branches that have both run without harm.
func (r *report) search(ctx context.Context, document *printed.Document) ([]*finding, error) {
	b := newBlamer(r, document)
	query := witness.Query[*finding]{Blame: b.blame, Group: func(f *finding) string { return f.group }}
	if len(r.Scope.Unresolved) == 0 { // else BibTeX drops a token, and the output lacks its part
		query.Examine = b.examine
	}
	for _, u := range r.Untested {
		p := witness.Proposal{Fields: u.Example}
		if u.Root.EntryType {
			p.Type = u.Root.Name
		}
		query.Proposals = append(query.Proposals, p)
	}
	program := vm.CompileFor(r.engine.Engine, r.file.Name(), r.file.Text.String())
	outcome, err := witness.Search(ctx, r.Scope, program, query)
	if err != nil {
		return nil, err
	}
	var found []*finding
	for _, w := range outcome.Witnesses {
		found = append(found, r.withWitness(w))
	}
	for _, f := range outcome.Repeats {
		repeat := *f
		repeat.hidden = false
		found = append(found, repeat.possible())
	}
	for _, f := range r.findings {
		if f.Severity == diag.Error && r.isSwitchedOff(f, outcome.Reached) {
			found = append(found, f.unreachable())
		}
		harmless := f.fork != nil && outcome.Harmless[f.fork.Code[0]] && outcome.Harmless[f.fork.Code[1]]
		if harmless && !slices.ContainsFunc(found, f.sameAs) {
			cleared := *f
			cleared.hidden = true
			found = append(found, &cleared)
		}
	}
	return found, nil
}

// isSwitchedOff reports whether a finding stands in code that has never run, in a function
// that has, and whose branches depend on nothing but the style's own integer variables.
func (s *style) isSwitchedOff(f *finding, reached map[*bstscope.Node]bool) bool {
	if f.at == nil || f.function == nil || reached[f.at] || f.rule != stackType || !reached[&f.function.Body.Body[0]] {
		return false
	}
	holdsData := func(symbol *bstscope.Symbol) bool {
		return symbol.Kind.PerEntry() || symbol.Kind == bstscope.GlobalString || symbol.Builtin != nil && symbol.Builtin.NeedsEntry
	}
	return len(s.Effect(f.function).In) == 0 && !slices.ContainsFunc(s.Scope.Reach(f.function), holdsData)
}

// unreachable returns a copy of an error, as a possible fault.
func (f *finding) unreachable() *finding {
	copied := *f
	copied.Message += " (no entry was found that makes this code run)"
	copied.unreached = true
	return copied.possible()
}

// withWitness returns a copy of the finding that a witness proves. The cause of a
// complaint becomes a warning that tells what happens, unless it was an error already.
func (s *style) withWitness(w witness.Witness[*finding]) *finding {
	f := *w.Cause
	f.Witness = w.Database
	if f.static && f.Severity == diag.Error {
		return &f
	}
	if w.Failure.Fault == nil { // found in the output
		f.Message = w.Failure.Message + entryWords(w.Profile)
		return &f
	}
	f.Severity = diag.Warning
	f.hidden = false
	f.Message = witnessMessage(&f, w) + entryWords(w.Profile)
	fault := w.Failure.Fault
	f.Related = slices.DeleteFunc(slices.Clone(f.Related), func(r diag.Related) bool { return isInChain(fault, r.Location.Span) })
	for i, frame := range fault.Chain {
		if i == 0 {
			s.relate(&f, frame.Token, "%s", fault.Text)
		} else {
			s.relate(&f, frame.Token, "called from %s", code(frame.Function))
		}
	}
	return &f
}

// isInChain reports whether a token is the one that failed, or a call that led to it.
func isInChain(fault *vm.Message, token syntax.Span) bool {
	return slices.ContainsFunc(fault.Chain, func(frame vm.Frame) bool { return frame.Token == token })
}

// witnessMessage says what is wrong, and what comes of it.
func witnessMessage(f *finding, w witness.Witness[*finding]) string {
	if f.rule.reword != nil {
		if words := f.rule.reword(f, w); words != "" {
			return words
		}
	}
	if f.Message == "" { // no cause is known, so the run's own words must do
		return w.Failure.Fault.Text + callWords(w.Failure.Fault)
	}
	return f.Message + ", so " + faultWords(w.Failure)
}

// faultWords says what fails, and in which function.
func faultWords(failure *witness.Failure) string {
	if failure.Fault.Kind == vm.Leftover || failure.At.In == nil {
		return failure.Fault.Text
	}
	// The text starts with the name of the built-in.
	return strings.Replace(failure.Fault.Text, " ", " in "+code(failure.At.In.Name)+" ", 1)
}

// callWords names the calls that lead to a fault whose cause lies in one of them.
func callWords(fault *vm.Message) string {
	var callers []string
	for i := len(fault.Chain) - 2; i > 0; i-- { // without the command and the failing function
		callers = append(callers, code(fault.Chain[i].Function))
	}
	if len(callers) == 0 {
		return ""
	}
	return "; look at what " + list(callers, "and") + " pushed before the call"
}
