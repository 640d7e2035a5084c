package analysis

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"bibls/internal/analysis/check"
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/exclude"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/spell"
)

// A Selection narrows what a check reports and fixes. The zero value selects everything.
type Selection struct {
	// Cited selects the documents among the paths and what they cite, with the
	// parents and strings that those entries need. A database among the paths
	// gives those of its entries that its documents cite.
	Cited bool
	// MinSeverity is the mildest severity to select, as in a [Finding].
	MinSeverity string
	// Rules are the diagnostic codes to select. One that is off by default is switched on.
	Rules []string
	// Exclude holds patterns as in .gitignore, which start in the current folder.
	// They do not apply to a file that is named.
	Exclude []string
}

// applySelection validates a selection, and prepares the run for it.
func (r *checkRun) applySelection(s Selection) error {
	r.selection = s
	r.mildest = diag.Hint
	if s.MinSeverity != "" {
		r.mildest = config.ParseSeverity(s.MinSeverity)
	}
	if r.mildest == 0 || r.mildest == diag.Off {
		return fmt.Errorf("min-severity: must be error, warning, information or hint, not %q", s.MinSeverity)
	}
	dir, _ := os.Getwd() // without one, the patterns match nothing
	r.excluded = exclude.Parse(dir, s.Exclude)
	return errors.Join(exclude.Validate(s.Exclude), r.enableRules(s.Rules))
}

// enableRules switches on those of the rules that are off by default. A bibls.toml still overrides that.
func (r *checkRun) enableRules(codes []string) error {
	severities := map[string]any{}
	for _, code := range codes {
		rule := languages.Rule(code)
		if rule == nil {
			if near, ok := spell.Nearest(code, slices.Values(languages.Codes())); ok {
				return fmt.Errorf("rule: no diagnostic code is %q; did you mean %s?", code, near)
			}
			return fmt.Errorf("rule: no diagnostic code is %q", code)
		}
		if rule.Severity == diag.Off {
			severities[code] = diag.Information.String()
		}
	}
	r.workspace.Configure(config.NewLayer("the command line", "", map[string]any{"rules": severities}, codes))
	return nil
}

func (r *checkRun) isExcluded(path string) bool {
	return r.excluded.Cover(path) || r.workspace.Snapshot().IsExcluded(path)
}

// addCited notes the documents that a file belongs to, and for a document adds its parts and databases.
// It reports whether there is any.
func (r *checkRun) addCited(file *source.File) (found bool) {
	for _, project := range r.workspace.Snapshot().Projects(file) {
		if project.Document == nil {
			continue
		}
		found = true
		r.bibliographies = append(r.bibliographies, project.ID)
		if file.Kind == source.Bib {
			continue
		}
		for _, part := range slices.Concat(project.Sources, project.Databases) {
			if part.OnDisk() && part.Kind != source.Aux && !r.isExcluded(part.Path) {
				r.addFile(part.Path, r.name(part))
			}
		}
	}
	return found
}

// findings returns the selected findings of a file, sorted.
func (r *checkRun) findings(ctx context.Context, file *source.File) []diag.Diagnostic {
	request := ide.WholeFile(r.workspace.Snapshot(), file)
	request.Bibliographies = r.bibliographies
	findings, _ := check.Run(ctx, request, ide.Deep)
	if r.selection.Cited && file.Kind == source.Bib {
		findings = check.OnlyCited(findings, request)
	}
	rules := r.selection.Rules
	findings = slices.DeleteFunc(findings, func(finding diag.Diagnostic) bool {
		return finding.Severity > r.mildest || len(rules) > 0 && !slices.Contains(rules, finding.Rule.Code)
	})
	check.Sort(findings)
	return findings
}
