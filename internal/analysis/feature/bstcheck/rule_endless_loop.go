package bstcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/witness"
	"bibls/internal/vm"
)

var endlessLoop = &rule{
	Rule: diag.Rule{
		Code: "endless-loop", Severity: diag.Warning,
		Summary: "A `while$` does not end.",
		Doc: "BibTeX hangs without a word. Some way through the body leaves unchanged what the test looks at: a counter " +
			"is not counted down, a string is not shortened, or the character that would end the loop is not in the value.",
		Example: example(`{ title empty$ } { cite$ pop$ } while$`),
	},
	blame:  blameLoop,
	reword: keepMessage,
}

func blameLoop(_ *style, _ map[*bstscope.Node]*finding, failure *witness.Failure) *finding {
	if failure.Fault.Kind != vm.LimitExceeded {
		return nil
	}
	return findingAt(failure.At, "this loop does not end, so BibTeX hangs")
}
