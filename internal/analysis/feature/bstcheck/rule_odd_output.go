package bstcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/feature/bstcheck/printed"
)

var oddOutput = &rule{
	Rule: diag.Rule{
		Code: "odd-output", Severity: diag.Information,
		Summary: "The style writes text that a reader would take for a mistake.",
		Doc: "That is punctuation twice in a row, empty brackets, a word such as \"In\" with nothing after it, `others` " +
			"printed as a name, a field printed twice, a name without its von part, a value without its last character, " +
			"or one label for two entries. Most often a separator is written although its field is absent: " +
			"write it in the branch that prints the field. Entries that the style itself warns of are left out.",
		Example: example(`"\bibitem{" cite$ * "} Anon. (" * title empty$ 'skip$ { title * } if$ ")" * write$ newline$`),
	},
	examine: (*printed.Output).Odd,
	merge:   mergeAsRelated,
}
