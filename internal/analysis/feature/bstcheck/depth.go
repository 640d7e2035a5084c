package bstcheck

import (
	"fmt"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/feature/bstcheck/ledger"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
	"bibls/internal/vm/builtin"
	"bibls/syntax/bst"
)

// checkStack reports faults of type and of depth. A slip often shows as both, and
// in many functions, so they are traced to their culprits together.
func (r *report) checkStack() {
	findings := r.typeFindings()
	faulty := map[*bstscope.Symbol]bool{}
	for _, f := range findings {
		faulty[f.function] = faulty[f.function] || f.Severity == diag.Error
	}
	roots := r.roots()
	forks := slices.DeleteFunc(slices.Clone(r.Forks), func(fork *infer.Fork) bool { return !fork.Suspect })
	unbalanced := slices.DeleteFunc(slices.Clone(roots), func(root *bstscope.Symbol) bool { return !r.isUnbalanced(root) })
	var culprits []ledger.Culprit
	if len(findings)+len(forks)+len(unbalanced) > 0 {
		culprits = ledger.Blame(r.Result, roots, faulty)
	}
	var blamed []*finding
	for _, c := range culprits {
		errors, suspicions := countErrors(findings)+len(unbalanced), len(forks)
		if len(c.Roots)+len(c.Controls) > 1 || faulty[c.Function] {
			findings = slices.DeleteFunc(findings, func(f *finding) bool { return c.Callers[f.function] })
		}
		unbalanced = slices.DeleteFunc(unbalanced, func(root *bstscope.Symbol) bool { return slices.Contains(c.Roots, root) })
		forks = slices.DeleteFunc(forks, func(fork *infer.Fork) bool { return slices.Contains(c.Controls, fork.At) })
		if certain := countErrors(findings)+len(unbalanced) < errors; !faulty[c.Function] && (certain || len(forks) < suspicions) {
			blamed = append(blamed, r.culprit(c).certainIf(certain))
		}
	}
	for _, root := range unbalanced {
		blamed = append(blamed, r.unbalancedRoot(root))
	}
	seen := map[*bstscope.Node]bool{}
	for _, fork := range forks {
		if !seen[fork.At] {
			seen[fork.At], blamed = true, append(blamed, r.uneven(fork))
		}
	}
	r.findings = slices.Concat(r.findings, findings, blamed)
}

func countErrors(findings []*finding) (count int) {
	for _, f := range findings {
		if f.Severity == diag.Error {
			count++
		}
	}
	return count
}

// roots returns the functions that must leave the stack as they found it. A style
// that calls call.type$ from a function may pass values to its entry types and
// back; then neither side can be judged alone.
func (r *report) roots() (roots []*bstscope.Symbol) {
	var types, wrappers []*bstscope.Symbol
	for _, symbol := range r.Scope.Declared() {
		switch {
		case symbol.Kind != bstscope.Function || !infer.IsRoot(symbol):
		case symbol.EntryType || symbol.Name == bstscope.DefaultType:
			types = append(types, symbol)
		case r.Balance(symbol).Dispatches:
			wrappers = append(wrappers, symbol)
		default:
			roots = append(roots, symbol)
		}
	}
	isEven := func(f *bstscope.Symbol) bool {
		b := r.Balance(f)
		return b.Taker == nil && slices.Equal(b.Changes, []int{0})
	}
	direct := slices.ContainsFunc(r.Scope.Runs, func(run bstscope.Run) bool { return run.Target.Names(builtin.CallType) })
	if direct || slices.ContainsFunc(types, isEven) {
		return slices.Concat(roots, types, wrappers)
	}
	return roots
}

func (r *report) isUnbalanced(root *bstscope.Symbol) bool {
	b := r.Balance(root)
	return len(b.Changes) > 0 && (b.AlwaysTakes || !slices.Contains(b.Changes, 0))
}

func rootWords(root *bstscope.Symbol) string {
	if root.EntryType {
		return "the entry type " + code(root.Name)
	}
	return code(root.Name)
}

// unbalancedRoot returns the finding for a root that is its own culprit.
func (r *report) unbalancedRoot(root *bstscope.Symbol) *finding {
	b := r.Balance(root)
	surplus := slices.Max(b.Changes)
	if b.AlwaysTakes || surplus < 0 {
		f := findingAt(stackUnderflow, b.Taker, "%s finds too few values: %s starts on an empty stack, and by here it pops more than it has pushed",
			code(b.Taker.Text), rootWords(root))
		f.at = nil
		return f
	}
	f := newFinding(stackLeftover, root.Span, "%s ends with %s left on the stack", rootWords(root), plural(surplus, "value"))
	f.function = root
	if n := r.unusedResult(root); n != nil {
		f.Span = head(n)
		f.Message += "; nothing takes the one that is pushed here"
	}
	return f
}

// unusedResult returns the token that pushes a root's surplus value, or nil if the
// value comes from a function that may just have handed it on.
func (r *report) unusedResult(root *bstscope.Symbol) *bstscope.Node {
	if out := r.Effect(root).Out; len(out) > 0 && out[0].Origin != nil {
		if n := out[0].Origin; n.Symbol == nil || n.Symbol.Kind != bstscope.Function || len(r.Effect(n.Symbol).In) == 0 {
			return n
		}
	}
	return nil
}

func (r *report) culprit(c ledger.Culprit) *finding {
	if slices.Contains(c.Roots, c.Function) && r.isUnbalanced(c.Function) {
		return r.unbalancedRoot(c.Function)
	}
	rule, outcome := stackLeftover, "a value is left over in "
	if c.Surplus < 0 {
		rule, outcome = stackUnderflow, "the stack runs dry in "
	}
	var victims []string
	for _, root := range c.Roots {
		victims = append(victims, code(root.Name))
	}
	if len(victims) == 0 {
		outcome = "branches turn uneven in "
		for _, n := range c.Controls {
			victims = append(victims, code(n.In.Name))
		}
	}
	effect := r.Effect(c.Function)
	f := newFinding(rule, c.Function.Span, "%s has the effect %s, which is %s than its callers expect, so %s%s",
		code(c.Function.Name), effect, moreOrFewer(c.Surplus), outcome, list(slices.Compact(victims), "and"))
	f.function = c.Function
	if taker := r.Balance(c.Function).Taker; c.Surplus < 0 && taker != nil {
		r.relate(f, taker.Span, "this is the first token to take a value from the caller")
	}
	for _, v := range effect.Out {
		if c.Surplus > 0 && v.Origin != nil {
			r.relate(f, head(v.Origin), "it leaves %s", valueWords(v))
		}
	}
	for _, use := range c.Function.Uses {
		r.relate(f, use.Span, "called here")
	}
	return f
}

// uneven returns the suspicion for a fork.
func (r *report) uneven(fork *infer.Fork) *finding {
	f := findingAt(unbalancedBranches, fork.At, "each round of %s leaves %s than it found", controlWords(fork), moreOrFewer(fork.Change))
	if !fork.IsLoop {
		f.Message = branchWords(fork, 0)
		r.relate(f, head(fork.Code[0]), "the first branch")
		r.relate(f, head(fork.Code[1]), "the second branch")
	}
	f.fork = fork
	return f.certainIf(false)
}

// controlWords names a fork, which may lie in a function that runs its arguments.
func controlWords(fork *infer.Fork) string {
	switch {
	case fork.At.Names(builtin.If) || fork.At.Names(builtin.While):
		return "this " + code(fork.At.Text)
	case fork.IsLoop:
		return "a `while$` in " + code(fork.At.Text)
	default:
		return "an `if$` in " + code(fork.At.Text)
	}
}

// branchWords compares branch 0 or 1 of an uneven if$ with the other.
func branchWords(fork *infer.Fork, branch int) string {
	ordinals, changes := [2]string{"first", "second"}, [2]int{fork.Change, -fork.Change}
	return fmt.Sprintf("the %s branch of %s leaves %s than the %s",
		ordinals[branch], controlWords(fork), moreOrFewer(changes[branch]), ordinals[1-branch])
}

// checkCommands checks what EXECUTE, ITERATE and REVERSE ask of their functions.
func (r *report) checkCommands() {
	seen := map[*bstscope.Node]bool{}
	for _, run := range r.Scope.Runs {
		switch symbol := run.Target.Symbol; {
		case symbol == nil:
		case symbol.Kind == bstscope.Builtin:
			r.checkBuiltinRun(run, symbol.Builtin)
		case symbol.Kind == bstscope.Function && run.Command == bst.Execute:
			if use := r.Balance(symbol).Entry; use.At != nil && !seen[use.At] {
				seen[use.At] = true
				r.relate(r.add(r.withoutEntry(use.At, use.Need).certainIf(use.Certain)), run.Target.Span, "run by this EXECUTE")
			}
		}
	}
}

func (r *report) withoutEntry(at, need *bstscope.Node) *finding {
	f := findingAt(noEntry, at, "%s needs a current entry, but there is none under EXECUTE", code(need.Text))
	if at != need {
		f.Message = fmt.Sprintf("%s uses %s, which needs a current entry, but there is none under EXECUTE", code(at.Text), code(need.Text))
		r.relate(f, need.Span, "needs an entry")
	}
	return f
}

func (r *report) checkBuiltinRun(run bstscope.Run, b *builtin.Function) {
	switch {
	case len(b.In) > 0:
		r.add(findingAt(stackUnderflow, run.Target, "%s needs %s, but %s starts on an empty stack", code(b.Name), plural(len(b.In), "value"), run.Command))
	case b.NeedsEntry && run.Command == bst.Execute:
		r.add(r.withoutEntry(run.Target, run.Target))
	case len(b.Out) > 0:
		r.add(findingAt(stackLeftover, run.Target, "%s leaves a value on the stack", code(b.Name)))
	}
}
