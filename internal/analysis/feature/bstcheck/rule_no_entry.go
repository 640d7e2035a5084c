package bstcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/witness"
	"bibls/internal/vm"
	"bibls/syntax/bst"
)

var noEntry = &rule{
	Rule: diag.Rule{
		Code: "no-entry", Severity: diag.Error,
		Summary: "Code under `EXECUTE` uses an entry's data.",
		Doc: "Fields, entry variables, `cite$`, `type$`, `missing$` and `call.type$` work only under `ITERATE` and " +
			"`REVERSE`. To carry something from the entries to an `EXECUTE`, keep it in a global variable.",
		Example: "ENTRY {title} {} {}\nFUNCTION {start} { cite$ write$ newline$ }\nREAD\nEXECUTE {start}\n",
	},
	check:      checkEntryUse,
	blame:      blameEntryUse,
	reword:     keepMessage,
	keepsStack: true,
}

func checkEntryUse(s *style) (found []*finding) {
	seen := map[*bstscope.Node]bool{}
	for _, run := range s.Scope.Runs {
		switch symbol := run.Target.Symbol; {
		case lacksEntry(run):
			found = append(found, s.withoutEntry(run.Target, run.Target))
		case run.Command == bst.Execute && symbol != nil && symbol.Kind == bstscope.Function:
			if use := s.Balance(symbol).Entry; use.At != nil && !seen[use.At] {
				seen[use.At] = true
				f := s.withoutEntry(use.At, use.Consumer).certainIf(use.Certain)
				s.relate(f, run.Target.Span, "run by this EXECUTE")
				found = append(found, f)
			}
		}
	}
	return found
}

// lacksEntry reports whether a command is an EXECUTE of a built-in such as cite$.
// One that also takes values fails for lack of those first.
func lacksEntry(run bstscope.Run) bool {
	b := run.Target.Builtin()
	return run.Command == bst.Execute && b != nil && b.NeedsEntry && len(b.In) == 0
}

// withoutEntry returns the finding for a token that is, or leads to, one that needs an entry.
func (s *style) withoutEntry(at, consumer *bstscope.Node) *finding {
	const needs = "needs a current entry, but there is none under EXECUTE"
	if at == consumer {
		return findingAt(at, "%s %s", code(at.Text), needs)
	}
	f := findingAt(at, "%s uses %s, which %s", code(at.Text), code(consumer.Text), needs)
	s.relate(f, consumer.Span, "needs an entry")
	return f
}

func blameEntryUse(s *style, own map[*bstscope.Node]*finding, failure *witness.Failure) *finding {
	if failure.Fault.Kind != vm.NoEntry {
		return nil
	}
	for _, e := range failure.Trace {
		if f := own[e.Node]; f != nil {
			return f
		}
	}
	return s.withoutEntry(failure.At, failure.At)
}
