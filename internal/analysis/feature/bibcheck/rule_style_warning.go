package bibcheck

import (
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstprobe"
	"bibls/internal/analysis/model/values"
)

var styleWarning = &rule{
	Rule: diag.Rule{
		Code:     "style-warning",
		Severity: diag.Warning,
		Summary:  "The style warns about an entry, and no field that it lacks is the cause.",
		Doc:      "The message is the style's own, which BibTeX prints when the entry is cited.",
		Example:  "@book{moss, author = {Odo Velra}, title = {Moss}, publisher = {Weir}, year = 2031, volume = 1, number = 2}\n",
	},
	printed: checkWarnings,
}

func checkWarnings(r *styleRun) {
	for _, w := range r.warnings() {
		if len(w.Missing) == 0 {
			warning := values.Squeeze(strings.ReplaceAll(w.Warning, bstprobe.Key, r.key()))
			r.report(head(r.Item), "the style `%s` warns: %s", r.style.Name, warning)
		}
	}
}
