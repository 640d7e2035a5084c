package bibcheck

import (
	"context"
	"slices"
	"strings"
	"unicode"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstprobe"
	"bibls/internal/analysis/model/values"
)

var styleWarning = &rule{
	Rule: diag.Rule{
		Code:     "style-warning",
		Severity: diag.Warning,
		Summary:  "The style warns about an entry, and no field that it lacks is the cause.",
		Doc: "The message is the style's own, which BibTeX prints when the entry is cited. Where it names fields that exclude " +
			"each other, such as `volume` and `number`, a fix removes one of them, first the one that the style does not print.",
		Example: "@book{moss, author = {Odo Velra}, title = {Moss}, publisher = {Weir}, year = 2031, volume = 1, number = 2}\n",
	},
	printed: checkWarnings,
}

func checkWarnings(r *styleRun) {
	for _, w := range r.warnings() {
		if len(w.Missing) == 0 {
			warning := values.Squeeze(strings.ReplaceAll(w.Warning, bstprobe.Key, r.key()))
			r.report(head(r.Item), "the style `%s` warns: %s", r.style.Name, warning).
				fixes = conflictFixes(r.style, r.input, w.Warning)
		}
	}
}

// conflictFixes offers to remove each field that a warning names, if the style then drops the warning and gives no new one.
func conflictFixes(style *bstprobe.Style, input bstprobe.Entry, warning string) func(*fixer) []diag.Fix {
	return func(x *fixer) []diag.Fix {
		ctx := context.Background() // a run on one entry has a small budget of steps
		before := style.Run(ctx, input)
		isNew := func(given string) bool { return given == warning || !slices.Contains(before.Warnings, given) }
		words := strings.FieldsFunc(strings.ToLower(warning), func(char rune) bool { return !unicode.IsLetter(char) })
		var unprinted, printed []diag.Fix
		for _, f := range input.Fields {
			written := x.item.Field(f.Name)
			if written == nil || !slices.Contains(words, f.Name) {
				continue
			}
			after := style.Run(ctx, input.With(f.Name, ""))
			if !after.Finished || slices.ContainsFunc(after.Warnings, isNew) {
				continue
			}
			removal := removeField(x.item, written)
			if after.Output == before.Output {
				unprinted = append(unprinted, x.fix("Remove "+f.Name+", which the style does not print", guess, removal))
			} else {
				printed = append(printed, x.fix("Remove "+f.Name, guess, removal))
			}
		}
		return append(unprinted, printed...)
	}
}
