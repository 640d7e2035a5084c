package bstcheck

import (
	"cmp"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

// A report holds the static findings of a style: those that need no run of it.
type report struct {
	*style
	rules    []*rule    // sorted by code
	findings []*finding // sorted by place, then by code
}

func newReport(file *source.File, e workspace.Engine, rules []*rule) *report {
	r := &report{style: analyze(file, e), rules: slices.Clone(rules)}
	slices.SortFunc(r.rules, func(a, b *rule) int { return cmp.Compare(a.Code, b.Code) })
	for _, rule := range r.rules {
		if rule.check == nil {
			continue
		}
		for _, f := range rule.check(r.style) {
			f.static = true
			r.findings = append(r.findings, f.of(rule))
		}
	}
	slices.SortStableFunc(r.findings, func(a, b *finding) int { return a.Span.Start - b.Span.Start })
	return r
}

// canRun reports whether running the style can tell anything.
func (r *report) canRun() bool {
	stopsLoading := func(f *finding) bool { return f.rule.stopsLoading && f.Severity == diag.Error }
	return len(r.Scope.Runs) > 0 && !slices.ContainsFunc(r.findings, stopsLoading)
}

// diagnostics joins the static findings with those from a search, which replace
// their static form. A group is shown as its most severe finding, with a witness if any has one.
func (r *report) diagnostics(searched []*finding) (diagnostics []diag.Diagnostic) {
	all := slices.DeleteFunc(slices.Clone(r.findings), func(f *finding) bool { return slices.ContainsFunc(searched, f.sameAs) })
	all = slices.DeleteFunc(append(all, searched...), func(f *finding) bool { return f.hidden })
	slices.SortStableFunc(all, func(a, b *finding) int {
		return cmp.Or(cmp.Compare(a.Severity, b.Severity), min(len(b.Witness), 1)-min(len(a.Witness), 1), a.Span.Start-b.Span.Start)
	})
	var shown []*finding
	groups := map[[2]string]*finding{}
	for _, f := range all {
		key := [2]string{f.Rule.Code, f.group}
		if first := groups[key]; first != nil && f.group != "" {
			f.rule.merge(r.style, first, f)
			continue
		}
		copied := *f // merging must not change a cached finding
		groups[key] = &copied
		shown = append(shown, &copied)
	}
	for _, f := range shown {
		diagnostics = append(diagnostics, f.Diagnostic)
	}
	slices.SortStableFunc(diagnostics, func(a, b diag.Diagnostic) int { return a.Span.Start - b.Span.Start })
	return diagnostics
}
