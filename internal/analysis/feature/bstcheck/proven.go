package bstcheck

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/feature/bstcheck/witness"
	"bibls/internal/analysis/model/infer"
	"bibls/internal/vm"
)

// proven returns a finding as its witness bears it out.
func (r *report) proven(w witness.Witness[*finding]) *finding {
	f := *w.Cause
	f.Witness, f.foreseen = w.Database, slices.Contains(r.findings, w.Cause)
	if f.Severity == diag.Error && f.foreseen {
		return &f
	}
	f.Severity, f.faint = diag.Warning, false
	fault, entry := w.Incident.Fault, profileWords(w.Profile)
	switch taken := branchTaken(f.fork, w.Incident); {
	case f.Message == "":
		f.Message = entry + ", this " + strings.TrimPrefix(fault.Text, "this ") + callWords(fault)
	case f.Rule == stackType && f.at == w.Incident.At:
		f.Message = entry + ", this " + fault.Text
	case f.Rule == maybeMissing && slices.Equal(w.Profile.Without, []string{f.at.Text}):
		f.Message = entry + ", this field" + strings.TrimPrefix(f.Message, code(f.at.Text))
	case f.Rule == maybeMissing || f.Rule == noEntry:
		f.Message = entry + ", " + f.Message
	case taken >= 0:
		f.Message = fmt.Sprintf("%s, %s, so %s", entry, branchWords(f.fork, taken), faultWords(w.Incident))
	default:
		f.Message = fmt.Sprintf("%s: %s, %s", f.Message, entry, faultWords(w.Incident))
	}
	f.Related = slices.DeleteFunc(slices.Clone(f.Related), func(known diag.Related) bool {
		return slices.ContainsFunc(fault.Chain, func(frame vm.Frame) bool { return frame.Token == known.Location.Span })
	})
	for i, frame := range fault.Chain {
		if i == 0 {
			r.relate(&f, frame.Token, "%s", fault.Text)
		} else {
			r.relate(&f, frame.Token, "called from %s", code(frame.Function))
		}
	}
	return &f
}

// branchTaken returns which branch of an if$ an incident's turn took, 0 or 1. It
// returns -1 if the turn took both, or if there is no such fork.
func branchTaken(fork *infer.Fork, in *witness.Incident) int {
	if fork == nil || fork.IsLoop {
		return -1
	}
	var ran [2]bool
	for i, code := range fork.Code {
		ran[i] = slices.ContainsFunc(in.Trail, func(e *witness.Event) bool { return e.Kind == witness.Ran && e.Node == code })
	}
	if ran[0] == ran[1] {
		return -1
	}
	return slices.Index(ran[:], true)
}

// faultWords says what fails in an incident, and in which function.
func faultWords(in *witness.Incident) string {
	if in.Fault.Kind == vm.Leftover || in.At.In == nil {
		return in.Fault.Text
	}
	return strings.Replace(in.Fault.Text, " ", " in "+code(in.At.In.Name)+" ", 1)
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
		if words += " with " + list(with, "and"); len(without) > 0 {
			words += " but"
		}
	}
	if len(without) > 0 {
		words += " without " + list(without, "or")
	}
	if p.Others > 0 {
		words += ", in a list of " + strconv.Itoa(p.Others+1) + " entries"
	}
	return words
}
