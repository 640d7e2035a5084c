package bstcheck

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/witness"
	"bibls/internal/vm"
	"bibls/syntax"
)

// search looks for witnesses. It returns the findings that have one and, marked
// as hidden, the uneven branches that have both run without harm.
func (r *report) search(ctx context.Context) ([]*finding, error) {
	b := newBlamer(r)
	query := witness.Query[*finding]{Blame: b.blame}
	if slices.ContainsFunc(r.rules, func(rule *rule) bool { return rule.examine != nil }) {
		query.Examine = b.examine
	}
	for _, u := range r.Untested {
		p := witness.Proposal{Fields: u.Example}
		if u.Root.EntryType {
			p.Type = u.Root.Name
		}
		query.Proposals = append(query.Proposals, p)
	}
	program := vm.Compile(r.file.Name(), r.file.Text.String())
	outcome, err := witness.Search(ctx, r.Scope, program, query)
	if err != nil {
		return nil, err
	}
	var found []*finding
	for _, w := range outcome.Witnesses {
		found = append(found, r.withWitness(w))
	}
	for _, f := range r.findings {
		harmless := f.fork != nil && outcome.Harmless[f.fork.Code[0]] && outcome.Harmless[f.fork.Code[1]]
		if harmless && !slices.ContainsFunc(found, f.sameAs) {
			cleared := *f
			cleared.hidden = true
			found = append(found, &cleared)
		}
	}
	return found, nil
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
		f.Message += ", " + profileWords(w.Profile)
		return &f
	}
	f.Severity = diag.Warning
	f.hidden = false
	f.Message = witnessMessage(&f, w)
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

func witnessMessage(f *finding, w witness.Witness[*finding]) string {
	entry := profileWords(w.Profile)
	if f.Message == "" { // no cause is known, so the run's own words must do
		return entry + ", this " + strings.TrimPrefix(w.Failure.Fault.Text, "this ") + callWords(w.Failure.Fault)
	}
	if f.rule.reword != nil {
		if words := f.rule.reword(f, w); words != "" {
			return entry + ", " + words
		}
	}
	return f.Message + ": " + entry + ", " + faultWords(w.Failure)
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

// profileWords describes a witness, as in "for a @book with `editor` and without `year`".
func profileWords(p witness.Profile) string {
	if p.NoEntry {
		return "under EXECUTE"
	}
	words := "for an entry"
	if p.Type != "" {
		words = "for " + article("@"+p.Type)
	}
	var with, without []string
	for _, field := range p.With {
		const tooManyToSpell = 4
		switch names := strings.Count(field.Value, " and ") + 1; {
		case field.Value == "":
			with = append(with, code(field.Name))
		case field.Value == "{}":
			with = append(with, "an empty "+code(field.Name))
		case names >= tooManyToSpell:
			with = append(with, plural(names, "name")+" in "+code(field.Name))
		default:
			with = append(with, code(field.Name+" = "+field.Value))
		}
	}
	for _, field := range p.Without {
		without = append(without, code(field))
	}
	if len(with) > 0 {
		words += " with " + list(with, "and")
	}
	if len(with) > 0 && len(without) > 0 {
		words += " but"
	}
	if len(without) > 0 {
		words += " without " + list(without, "or")
	}
	if p.Others > 0 {
		words += ", in a list of " + strconv.Itoa(p.Others+1) + " entries"
	}
	return words
}
