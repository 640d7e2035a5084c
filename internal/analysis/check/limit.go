package check

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

// An editor gets at most maxShown findings for a file. Of these, nearestShown
// are chosen by nearness alone, so that what was just typed always gets its due.
const (
	maxShown     = 1000
	nearestShown = 100
)

// Shown is [File] for an editor. It returns, sorted, the most severe findings
// and those nearest to focus, and one that says how many were left out.
func Shown(ctx context.Context, snapshot *workspace.Snapshot, file *source.File, depth ide.Depth, focus int) (findings []diag.Diagnostic, complete bool) {
	r := ide.WholeFile(snapshot, file)
	r.Excerpt = &ide.Excerpt{Focus: focus, Most: maxShown}
	findings, complete = run(ctx, r, depth)
	return limit(findings, focus), complete
}

func limit(findings []diag.Diagnostic, focus int) []diag.Diagnostic {
	omitted := 0
	for i := range findings {
		omitted += findings[i].Omitted
	}
	if omitted > 0 {
		findings = slices.DeleteFunc(findings, func(finding diag.Diagnostic) bool { return finding.Omitted > 0 })
	}
	if len(findings) < maxShown || len(findings)+omitted == maxShown {
		Sort(findings)
		return findings
	}
	// A rank holds severity, distance and index, from the high bits down.
	const indexBits, distanceBits = 28, 32
	ranks := make([]uint64, len(findings))
	for i := range findings {
		distance := max(findings[i].Span.Start-focus, focus-findings[i].Span.End, 0)
		ranks[i] = uint64(distance)<<indexBits | uint64(i)
	}
	moveSmallestFirst(ranks, nearestShown)
	for i := nearestShown; i < len(ranks); i++ {
		ranks[i] |= uint64(findings[ranks[i]%(1<<indexBits)].Severity) << (indexBits + distanceBits)
	}
	moveSmallestFirst(ranks[nearestShown:], maxShown-1-nearestShown)

	shown := append(make([]diag.Diagnostic, 0, maxShown), diag.Diagnostic{
		Rule: diag.TooMany, Severity: diag.TooMany.Severity,
		Message: fmt.Sprintf("%d more findings are not shown; `bibls check` lists them all", omitted+len(findings)-(maxShown-1)),
	})
	chosen := ranks[:maxShown-1]
	for i := range chosen {
		chosen[i] %= 1 << indexBits
	}
	slices.Sort(chosen)
	for _, index := range chosen {
		shown = append(shown, findings[index])
	}
	Sort(shown)
	return shown
}

// moveSmallestFirst moves the n smallest of distinct values to the front, in linear time.
func moveSmallestFirst(values []uint64, n int) {
	for len(values) > 1 {
		// Ranks fall and then rise along a file, which defeats any fixed choice of pivot.
		pivot, smaller := values[rand.IntN(len(values))], 0
		for i, value := range values {
			if value < pivot {
				values[i], values[smaller] = values[smaller], value
				smaller++
			}
		}
		switch {
		case smaller > n:
			values = values[:smaller]
		case smaller < n:
			values, n = values[smaller:], n-smaller
		default:
			return
		}
	}
}
