package bstcheck

import (
	"slices"
	"strings"

	"bibls/internal/analysis/bstcheck/infer"
	"bibls/internal/analysis/bstcheck/witness"
	"bibls/internal/analysis/bstscope"
	"bibls/internal/analysis/diag"
	"bibls/internal/vm"
	"bibls/internal/vm/builtin"
	"bibls/syntax/bst"
)

// A judge names the cause of a fault at run time: one of the static findings if
// the failing turn went through it, or else a new one.
type judge struct {
	*report
	errorAt   map[*bstscope.Node]*finding
	errorIn   map[*bstscope.Symbol]*finding // any error in the function
	always    map[*bstscope.Symbol]*finding // where each call is at fault
	suspectAt map[*bstscope.Node]*finding
	branches  map[*bstscope.Node]*infer.Fork
	// incomplete holds the functions from which BibTeX drops a name.
	incomplete map[*bstscope.Symbol]bool
	made       map[*bstscope.Node]*finding
}

func newJudge(r *report) *judge {
	j := &judge{
		report: r, errorAt: map[*bstscope.Node]*finding{}, errorIn: map[*bstscope.Symbol]*finding{},
		always: map[*bstscope.Symbol]*finding{}, suspectAt: map[*bstscope.Node]*finding{},
		branches: map[*bstscope.Node]*infer.Fork{}, incomplete: map[*bstscope.Symbol]bool{}, made: map[*bstscope.Node]*finding{},
	}
	for _, f := range r.findings {
		switch derails := f.Rule != badFormat && f.Rule != noEntry; {
		case f.at == nil && f.function != nil:
			j.always[f.function] = f
		case f.Severity == diag.Error && derails && f.function != nil:
			j.errorAt[f.at], j.errorIn[f.function] = f, f
		case f.at != nil:
			j.suspectAt[f.at] = f
		}
	}
	for _, fork := range r.Forks {
		if j.branches[fork.Code[1]] = fork; !fork.IsLoop {
			j.branches[fork.Code[0]] = fork
		}
	}
	for _, n := range r.Scope.Unresolved {
		j.incomplete[n.In] = true
	}
	return j
}

// once returns the finding on a token, which it makes if there is none yet.
func (j *judge) once(at *bstscope.Node, build func() *finding) *finding {
	if f := j.suspectAt[at]; f != nil {
		return f
	}
	if j.made[at] == nil {
		j.made[at] = build()
	}
	return j.made[at]
}

// blame returns the cause of an incident, or nil if it follows from a name that
// is reported as undefined.
func (j *judge) blame(in *witness.Incident) *finding {
	if in.At == nil || slices.ContainsFunc(in.Trail, func(e *witness.Event) bool { return len(j.incomplete) > 0 && j.incomplete[e.Node.In] }) {
		return nil
	}
	for _, cause := range []func(*witness.Incident) *finding{
		j.byKind, j.byHazard, j.byError, j.byLiteral, j.bySuspicion, j.byFork, j.byField,
	} {
		if f := cause(in); f != nil {
			return f
		}
	}
	return j.byPlace(in)
}

// byKind blames the faults that do not depend on what else is on the stack.
func (j *judge) byKind(in *witness.Incident) *finding {
	switch in.Fault.Kind {
	case vm.NoEntry:
		for _, e := range in.Trail {
			if f := j.suspectAt[e.Node]; f != nil && f.Rule == noEntry {
				return f
			}
		}
		return j.once(in.At, func() *finding { return j.withoutEntry(in.At, in.At) })
	case vm.BadFormat:
		at := in.At
		if n := len(in.Origins); n > 0 && in.Origins[n-1] != nil && in.Origins[n-1].Kind == bst.String {
			at = in.Origins[n-1]
		}
		if f := j.suspectAt[at]; f != nil && f.Rule == badFormat {
			return f
		}
	default:
	}
	return nil
}

// fieldOrigin returns the token that pushed the missing field of an incident, or nil.
func fieldOrigin(in *witness.Incident) *bstscope.Node {
	for _, n := range in.Origins {
		if n != nil && n.Symbol != nil && n.Symbol.Name == in.Fault.Field {
			return n
		}
	}
	return nil
}

// byHazard blames a missing field on the static suspicion that foresaw its way.
func (j *judge) byHazard(in *witness.Incident) *finding {
	origin := fieldOrigin(in)
	if origin == nil {
		return nil
	}
	if f := j.suspectAt[origin]; f != nil && f.hazard != nil {
		return f
	}
	for _, e := range slices.Backward(in.Trail) {
		if f := j.suspectAt[e.Node]; f != nil && f.hazard != nil && f.hazard.Field == origin.Symbol &&
			slices.ContainsFunc(in.Fault.Chain, func(frame vm.Frame) bool { return frame.Token == f.hazard.Use.Span }) {
			return f
		}
	}
	return nil
}

// byError blames the first certain error that the turn went through or is inside.
func (j *judge) byError(in *witness.Incident) *finding {
	for _, e := range in.Trail {
		if f := j.errorAt[e.Node]; f != nil {
			return f
		}
		if f := j.always[e.Node.In]; f != nil && f.Severity == diag.Error {
			return f
		}
	}
	if f := j.errorIn[in.At.In]; f != nil {
		return f
	}
	return nil
}

// byLiteral blames a function literal that has strayed from its own function.
func (j *judge) byLiteral(in *witness.Incident) *finding {
	if in.At.Names(builtin.If) || in.At.Names(builtin.While) {
		return nil
	}
	for _, n := range slices.Backward(in.Origins) {
		if n == nil || !n.IsCode() || n.In == in.At.In || n.Symbol != nil && n.Symbol.Kind.Type() != 0 {
			continue
		}
		if next := n.Neighbour(1); next != nil && next.IsCode() {
			n = next
		}
		return j.once(n, func() *finding {
			if isSecondOfPair(n) {
				return j.stray(n)
			}
			return findingAt(stackLeftover, n, "this function literal is never run, and stays on the stack")
		})
	}
	return nil
}

// bySuspicion blames a function that is suspected of the wrong effect.
func (j *judge) bySuspicion(in *witness.Incident) *finding {
	for _, e := range in.Trail {
		if f := j.always[e.Node.In]; f != nil && !e.Harmless {
			return f
		}
	}
	return nil
}

// byFork blames the uneven if$ or while$ that fits the fault best.
func (j *judge) byFork(in *witness.Incident) *finding {
	var best *witness.Event
	var bestScore int
	for _, e := range in.Trail {
		if score := j.forkScore(e, in.Fault.Kind); score > 0 && score >= bestScore {
			best, bestScore = e, score
		}
	}
	switch {
	case best == nil:
		return nil
	case best.Kind == witness.NoRounds:
		return j.once(best.Node, func() *finding {
			return findingAt(unbalancedBranches, best.Node, "only the first round of this `while$` pushes its result, so there is none when the loop ends at once")
		})
	}
	fork := j.branches[best.Node]
	return j.once(fork.At, func() *finding { return j.uneven(fork) })
}

// forkScore rates an event as the cause of a fault. Zero rules it out.
func (j *judge) forkScore(e *witness.Event, kind vm.Kind) int {
	var surplus, score int
	switch fork := j.branches[e.Node]; {
	case e.Kind == witness.NoRounds && j.Openings[e.Node] != 0:
		surplus, score = -j.Openings[e.Node], 1
	case e.Kind != witness.Ran || fork == nil:
		return 0
	case fork.IsLoop || e.Node == fork.Code[0]:
		surplus = fork.Change
	default:
		surplus = -fork.Change
	}
	if fork := j.branches[e.Node]; fork != nil && fork.Suspect {
		score++
	}
	if !e.Harmless {
		score += 4
	}
	switch {
	case kind == vm.Leftover && surplus > 0, kind == vm.EmptyStack && surplus < 0:
		if score > 0 {
			score += 2
		}
	case kind == vm.Leftover || kind == vm.EmptyStack || e.Harmless:
		return 0
	}
	return score
}

// byField blames a missing field on the token that pushed it.
func (j *judge) byField(in *witness.Incident) *finding {
	origin := fieldOrigin(in)
	if origin == nil {
		return nil
	}
	use := in.At
	for _, frame := range in.Fault.Chain {
		if n := j.Scope.NodeAt(frame.Token.Start); n != nil && n.In == origin.In {
			use = n
			break
		}
	}
	return j.once(origin, func() *finding { return j.unguarded(origin, use, in.Fault.Field) })
}

// byPlace is the last resort: it blames the token at which the fault shows.
func (j *judge) byPlace(in *witness.Incident) *finding {
	at, rule := in.At, stackType
	switch in.Fault.Kind {
	case vm.EmptyStack:
		rule = stackUnderflow
	case vm.BadFormat:
		rule = badFormat
	case vm.Leftover:
		if rule = stackLeftover; len(in.Origins) > 0 && in.Origins[0] != nil {
			at = in.Origins[0]
		}
	default:
	}
	return j.once(at, func() *finding {
		f := findingAt(rule, at, "")
		if at != in.At {
			f.Message = "nothing takes the value that is pushed here"
		}
		return f
	})
}

// proven returns a finding as its witness bears it out.
func (r *report) proven(w witness.Witness[*finding]) *finding {
	f := *w.Cause
	f.Witness, f.foreseen = w.Database, slices.Contains(r.findings, w.Cause)
	if f.Severity == diag.Error && f.foreseen {
		return &f
	}
	f.Severity, f.faint = diag.Warning, false
	fault, entry := w.Incident.Fault, profileWords(w.Profile)
	switch at := w.Incident.At; {
	case f.Message == "":
		f.Message = entry + ", this " + strings.TrimPrefix(fault.Text, "this ")
	case f.Rule == maybeMissing || f.Rule == noEntry:
		f.Message = entry + ", " + f.Message
	case fault.Kind == vm.Leftover || at.In == nil:
		f.Message += ": " + entry + ", " + fault.Text
	default:
		f.Message += ": " + entry + ", " + strings.Replace(fault.Text, " ", " in "+code(at.In.Name)+" ", 1)
	}
	for i, frame := range fault.Chain {
		if i == 0 {
			r.relate(&f, frame.Token, "%s", fault.Text)
		} else {
			r.relate(&f, frame.Token, "called from %s", frame.Function)
		}
	}
	return &f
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
		switch field.Value {
		case "":
			with = append(with, code(field.Name))
		case "{}":
			with = append(with, "an empty "+code(field.Name))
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
		words += " beside " + plural(p.Others, "other")
	}
	return words
}
