package check

import (
	"context"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
)

// inParts returns the findings in the databases that stand inside a document, at their places there.
func inParts(ctx context.Context, r ide.Request, depth ide.Depth) (findings []diag.Diagnostic, complete bool) {
	var parts []*source.File
	for _, project := range r.Snapshot.Projects(r.File) {
		for _, database := range project.Databases {
			if database.Host == r.File && !slices.Contains(parts, database) {
				parts = append(parts, database)
			}
		}
	}
	complete = true
	for _, part := range parts {
		found, isComplete := File(ctx, r.Snapshot, part, depth)
		complete = complete && isComplete
		for _, finding := range found {
			finding.Span = source.Location{File: part, Span: finding.Span}.InHost().Span
			finding.Related = slices.Clone(finding.Related)
			for i, related := range finding.Related {
				finding.Related[i].Location = related.Location.InHost()
			}
			findings = append(findings, finding)
		}
	}
	return findings, complete
}
