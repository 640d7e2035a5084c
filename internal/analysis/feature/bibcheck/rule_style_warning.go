package bibcheck

import (
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstprobe"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/values"
)

var styleWarning = &diag.Rule{
	Code:     "style-warning",
	Severity: diag.Warning,
	Summary:  "The style warns about an entry, and no field that it lacks is the cause.",
	Doc:      "The message is the style's own, which BibTeX prints when the entry is cited.",
	Example:  "@book{moss, author = {Odo Velra}, title = {Moss}, publisher = {Weir}, year = 2031, volume = 1, number = 2}\n",
}

// checkWarnings reports the style's warnings, as missing fields where they are that.
func (h *hearing) checkWarnings() {
	complaints, runs := h.style.Explain(h.ctx, h.given, h.outcome.Warnings)
	h.effort += runs
	var missing []schema.Requirement
	for _, c := range complaints {
		if len(c.Missing) > 0 {
			missing = append(missing, c.Missing)
			continue
		}
		warning := values.Squeeze(strings.ReplaceAll(c.Warning, bstprobe.Key, h.key()))
		h.report(styleWarning, head(h.item), "the style `%s` warns: %s", h.style.Name, warning)
	}
	h.reportMissing(missing, "the style "+quote(h.style.Name)+" requires")
}
