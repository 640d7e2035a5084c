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

// An editor gets at most maxShown findings for a file, since VS Code underlines no more than that. Of these, nearestShown
// are chosen by nearness alone, so that a hint on what was just typed is not lost.
const (
	maxShown     = 500
	nearestShown = 100
)

// TooMany is the rule of the finding that [Shown] puts in place of those it leaves out.
var TooMany = &diag.Rule{
	Code:     "too-many-findings",
	Severity: diag.Information,
	Summary:  "The file has more findings than the editor is sent.",
	Doc: "Editors grow slow under thousands of diagnostics, so the server sends the most severe and those nearest the cursor, " +
		"and says here how many it left out. `bibls check` lists them all. " +
		"This is not a rule that settings can change: it goes away once you have mended the rest, or turned off the rule that fires most.",
}

// Shown is [File] for an editor. It returns, sorted, the most severe findings
// and those nearest to focus, and one that says how many were left out.
// A file that the settings exclude has none.
func Shown(ctx context.Context, snapshot *workspace.Snapshot, file *source.File, depth ide.Depth, focus int) ([]diag.Diagnostic, bool) {
	return shownOf(ctx, ide.WholeFile(snapshot, file), depth, ide.Excerpt{Focus: focus})
}

// ShownNear is a quick [Shown] that may leave out what is new and far from the focus, except syntax errors.
func ShownNear(ctx context.Context, snapshot *workspace.Snapshot, file *source.File, focus int) ([]diag.Diagnostic, bool) {
	return shownOf(ctx, ide.WholeFile(snapshot, file), ide.Quick, ide.Excerpt{Focus: focus, NearOnly: true})
}

func shownOf(ctx context.Context, r ide.Request, depth ide.Depth, excerpt ide.Excerpt) ([]diag.Diagnostic, bool) {
	if r.Snapshot.IsExcluded(r.File.Path) {
		return nil, true
	}
	excerpt.Least, excerpt.Most = nearestShown, maxShown
	r.Excerpt = &excerpt
	findings, complete := Run(ctx, r, depth)
	return limit(findings, excerpt.Focus), complete
}

func limit(findings []diag.Diagnostic, focus int) []diag.Diagnostic {
	omitted := 0
	for i := range findings {
		omitted += findings[i].Omitted
	}
	if omitted > 0 {
		findings = slices.DeleteFunc(findings, func(finding diag.Diagnostic) bool { return finding.Omitted > 0 })
	}
	if omitted > 0 || len(findings) > maxShown {
		all := len(findings) + omitted
		findings = keep(findings, focus, maxShown-1) // one place goes to the finding of TooMany
		message := fmt.Sprintf("%d more findings are not shown; `bibls check` lists them all", all-len(findings))
		findings = slices.Insert(findings, 0, diag.Diagnostic{Rule: TooMany, Severity: TooMany.Severity, Message: message})
	}
	Sort(findings)
	return findings
}

// keep cuts findings down to n, in their order and in place.
func keep(findings []diag.Diagnostic, focus, n int) []diag.Diagnostic {
	if len(findings) <= n {
		return findings
	}
	for i, index := range choose(findings, focus, n) {
		findings[i] = findings[index]
	}
	return findings[:n]
}

// choose returns the sorted indices of n findings: first the nearest to focus, then the most severe.
func choose(findings []diag.Diagnostic, focus, n int) []uint64 {
	// A rank packs severity, distance and index into one number, from the high bits
	// down, so that comparing two of many thousands of findings is one instruction.
	const indexBits, distanceBits = 28, 32
	const indexMask = 1<<indexBits - 1
	ranks := make([]uint64, len(findings))
	for i := range findings {
		distance := max(findings[i].Span.Start-focus, focus-findings[i].Span.End, 0)
		ranks[i] = uint64(distance)<<indexBits | uint64(i)
	}
	moveSmallestFirst(ranks, nearestShown)
	for i := nearestShown; i < len(ranks); i++ {
		ranks[i] |= uint64(findings[ranks[i]&indexMask].Severity) << (indexBits + distanceBits)
	}
	moveSmallestFirst(ranks[nearestShown:], n-nearestShown)
	chosen := ranks[:n]
	for i := range chosen {
		chosen[i] &= indexMask
	}
	slices.Sort(chosen)
	return chosen
}

// moveSmallestFirst moves the n smallest of distinct values to the front, in linear time. This is quickselect.
func moveSmallestFirst(values []uint64, n int) {
	for len(values) > 1 {
		// Ranks fall and then rise along a file, which defeats any fixed choice of pivot.
		pivot := values[rand.IntN(len(values))]
		smaller := 0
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
			values = values[smaller:]
			n -= smaller
		default:
			return
		}
	}
}
