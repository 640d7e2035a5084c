package bstcheck

import (
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstscope"
)

var stackLeftover = &rule{
	Rule: diag.Rule{
		Code: "stack-leftover", Severity: diag.Error,
		Summary: "A value is still on the stack when an entry or an `EXECUTE` ends.",
		Doc: "BibTeX prints the value, throws it away and counts an error. Often it is text that was meant to be " +
			"written. Join it to its neighbour with `*`, write it, or drop it with `pop$`.",
		Example: example(`cite$ duplicate$ write$ newline$`),
	},
	check: checkLeftover,
}

func checkLeftover(s *style) (found []*finding) {
	for _, second := range s.stack.unrun {
		found = append(found, s.unrunPair(second))
	}
	for _, fault := range s.stack.depths {
		switch {
		case !fault.underflow && fault.isRoot:
			found = append(found, s.rootLeftover(fault.Function).certainIf(fault.certain))
		case !fault.underflow:
			found = append(found, s.wrongEffect(fault.Cause, "a value is left over").certainIf(fault.certain))
		}
	}
	for _, run := range s.Scope.Runs {
		b := run.Target.Builtin()
		if b != nil && len(b.In) == 0 && len(b.Out) > 0 && !lacksEntry(run) {
			found = append(found, findingAt(run.Target, "%s leaves a value on the stack", code(b.Name)))
		}
	}
	return found
}

// unrunPair returns the finding for two function literals that stay on the stack.
func (s *style) unrunPair(second *bstscope.Node) *finding {
	f := findingAt(second, "this function literal and the one before it are never run; is an `if$` or `while$` missing after it?")
	f.Detail = s.addControl(second)
	return f
}

// addControl offers an if$ or a while$ after two function literals.
func (s *style) addControl(second *bstscope.Node) fixFunc {
	return func() []diag.Fix {
		return []diag.Fix{
			s.fix("Add the missing if$", insertion(second.Span.End, " if$")),
			s.fix("Add the missing while$", insertion(second.Span.End, " while$")),
		}
	}
}

func (s *style) rootLeftover(root *bstscope.Symbol) *finding {
	surplus := slices.Max(s.Balance(root).Changes)
	f := newFinding(root.Span, "%s ends with %s left on the stack", functionWords(root), plural(surplus, "value"))
	f.function = root
	if n := s.unusedResult(root); n != nil {
		f.Span = head(n)
		f.Message += "; nothing takes the one that is pushed here"
	}
	return f
}

// unusedResult returns the token that pushes a root's surplus value, or nil if the
// value comes from a function that may just have handed it on.
func (s *style) unusedResult(root *bstscope.Symbol) *bstscope.Node {
	out := s.Effect(root).Out
	if len(out) == 0 || out[0].Origin == nil {
		return nil
	}
	if callee := out[0].Origin.Symbol; callee != nil && callee.Kind == bstscope.Function && len(s.Effect(callee).In) > 0 {
		return nil
	}
	return out[0].Origin
}
