package check

import (
	"context"
	"slices"
	"sort"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/feature/configcheck"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax"
)

// Fixes returns the possible fixes for one of a file's findings.
func Fixes(ctx context.Context, snapshot *workspace.Snapshot, file *source.File, finding diag.Diagnostic) []diag.Fix {
	fixes := languages.Of(file.Kind).Fixes
	if fixes == nil || finding.Rule == &configcheck.BadSetting.Rule { // not the language's own rule
		return nil
	}
	return fixes(ctx, ide.WholeFile(snapshot, file), finding)
}

// FixAll joins the safe fixes that lie within a file, and counts them. Of two
// that collide it takes the first, so another round may find more to do.
func FixAll(ctx context.Context, snapshot *workspace.Snapshot, file *source.File) (change source.Change, count int) {
	findings, _ := File(ctx, snapshot, file, ide.Deep)
	Sort(findings)
	return JoinFixes(ctx, snapshot, file, findings)
}

// JoinFixes is [FixAll] for some of a file's findings, which are sorted.
func JoinFixes(ctx context.Context, snapshot *workspace.Snapshot, file *source.File, findings []diag.Diagnostic) (source.Change, int) {
	return joinFixesIn(ctx, snapshot, file, findings, syntax.Span{End: file.Text.Len()})
}

// joinFixesIn takes only the fixes that change nothing outside a span.
func joinFixesIn(
	ctx context.Context, snapshot *workspace.Snapshot, file *source.File, findings []diag.Diagnostic, span syntax.Span,
) (source.Change, int) {
	isOutside := func(e syntax.Edit) bool { return e.Span.Start < span.Start || e.Span.End > span.End }
	change, count := source.Change{File: file}, 0
	for _, finding := range findings {
		if ctx.Err() != nil {
			return source.Change{File: file}, 0
		}
		for _, fix := range Fixes(ctx, snapshot, file, finding) {
			if !fix.Safe || len(fix.Changes) != 1 || fix.Changes[0].File != file || slices.ContainsFunc(fix.Changes[0].Edits, isOutside) {
				continue
			}
			edits := fix.Changes[0].Edits
			if !slices.ContainsFunc(edits, func(e syntax.Edit) bool { return collides(change.Edits, e.Span) }) {
				for _, edit := range edits {
					change.Edits = slices.Insert(change.Edits, after(change.Edits, edit.Span.Start), edit)
				}
				count++
			}
			break
		}
	}
	return change, count
}

// after returns the index of the first of the sorted edits that starts after offset.
func after(edits []syntax.Edit, offset int) int {
	return sort.Search(len(edits), func(i int) bool { return edits[i].Span.Start > offset })
}

// collides reports whether a span overlaps one of the sorted edits, or starts where one does.
func collides(edits []syntax.Edit, span syntax.Span) bool {
	i := after(edits, span.Start)
	hitsPrevious := i > 0 && (edits[i-1].Span.End > span.Start || edits[i-1].Span.Start == span.Start)
	hitsNext := i < len(edits) && edits[i].Span.Start < span.End
	return hitsPrevious || hitsNext
}
