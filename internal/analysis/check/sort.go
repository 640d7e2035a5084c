package check

import (
	"cmp"
	"slices"

	"bibls/internal/analysis/diag"
)

// Sort orders findings by place, then by severity and code. Equal ones keep their order.
func Sort(findings []diag.Diagnostic) {
	// A finding is large, so this sorts indices and then moves each finding once.
	order := make([]int, len(findings))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int {
		a, b := &findings[i], &findings[j]
		if a.Span.Start != b.Span.Start {
			return a.Span.Start - b.Span.Start
		}
		return cmp.Or(cmp.Compare(a.Severity, b.Severity), cmp.Compare(a.Rule.Code, b.Rule.Code), i-j)
	})
	permute(findings, order)
}

// permute moves the finding at order[i] to i, one cycle of the permutation at a time. It overwrites order.
func permute(findings []diag.Diagnostic, order []int) {
	for start := range order {
		first, to := findings[start], start
		for order[to] != start {
			from := order[to]
			findings[to], order[to] = findings[from], to
			to = from
		}
		findings[to], order[to] = first, to
	}
}
