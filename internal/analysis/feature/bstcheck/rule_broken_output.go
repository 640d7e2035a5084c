package bstcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/feature/bstcheck/printed"
)

var brokenOutput = &rule{
	Rule: diag.Rule{
		Code: "broken-output", Severity: diag.Warning,
		Summary: "The style writes text that LaTeX stops on or misreads.",
		Doc: "That is a brace or a `$` without its partner, a bare `&`, `#`, `_` or `^`, or a `]` that ends the label of " +
			"`\\bibitem` early. Where the style belongs to a document, it is also a command that nothing defines. " +
			"BibTeX says nothing, and LaTeX names a line of the .bbl. The finding stands on the string " +
			"that holds the character, so for a forgotten brace it stands on the partner.",
		Example: example(`"\bibitem{" cite$ * "} \textbf{Anon." * write$ newline$`),
	},
	examine: (*printed.Output).Broken,
	merge:   mergeAsRelated,
}
