package bstcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstscope"
)

var stackUnderflow = &rule{
	Rule: diag.Rule{
		Code: "stack-underflow", Severity: diag.Error,
		Summary: "More is popped than was pushed.",
		Doc: "Each entry, and each `EXECUTE`, starts on an empty stack. Most styles keep one string on it from the " +
			"start of an entry to its end, so it turns out empty long after the mistake. " +
			"The finding stands on the function whose callers all miss a value.",
		Example: example(`cite$ * write$ newline$`),
	},
	check: checkUnderflow,
}

func checkUnderflow(s *style) (found []*finding) {
	for _, fault := range s.stack.depths {
		switch {
		case fault.underflow && fault.isRoot:
			found = append(found, s.rootUnderflow(fault.Function).certainIf(fault.certain))
		case fault.underflow:
			found = append(found, s.wrongEffect(fault.Cause, "a value is missing").certainIf(fault.certain))
		}
	}
	for _, run := range s.Scope.Runs {
		if b := run.Target.Builtin(); b != nil && len(b.In) > 0 {
			values := plural(len(b.In), "value")
			found = append(found, findingAt(run.Target, "%s needs %s, but %s starts on an empty stack", code(b.Name), values, run.Command))
		}
	}
	return found
}

func (s *style) rootUnderflow(root *bstscope.Symbol) *finding {
	pop := s.Balance(root).FirstPop
	f := findingAt(pop, "%s finds too few values: %s starts on an empty stack, and by here it pops more than it has pushed",
		code(pop.Text), functionWords(root))
	f.at = nil // every call fails, even one that takes another branch
	return f
}
