package check

import (
	"context"
	"slices"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/diff"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// CanCleanUp reports, at the cost of a quick check, whether a span lies in an entry of an open file that has a safe fix.
func CanCleanUp(ctx context.Context, snapshot *workspace.Snapshot, file *source.File, span syntax.Span) bool {
	entry, ok := entryAt(snapshot, file, span.Start)
	if !ok || span.End > entry.End {
		return false
	}
	return len(safeEdits(ctx, snapshot, file, entry, ide.Quick)) > 0
}

// CleanUp returns the change that applies the safe fixes of the entry at an
// offset, and then those that these make possible, until none is left.
func CleanUp(ctx context.Context, snapshot *workspace.Snapshot, file *source.File, offset int) source.Change {
	const maxRounds = 20 // in case two fixes undo each other
	original, ok := entryAt(snapshot, file, offset)
	if !ok {
		return source.Change{File: file}
	}
	fixed, entry := file, original
	for range maxRounds {
		edits := safeEdits(ctx, snapshot, fixed, entry, ide.Deep)
		if len(edits) == 0 {
			break
		}
		slices.Reverse(edits) // so that none moves the next
		fixed = fixed.Edit(edits...)
		entry.End = original.End + fixed.Text.Len() - file.Text.Len()
		snapshot = snapshot.WithDatabase(fixed)
	}
	return source.Change{File: file, Edits: diff.Tokens(file.Text.Slice(original), fixed.Text.Slice(entry), original.Start)}
}

func entryAt(snapshot *workspace.Snapshot, file *source.File, offset int) (syntax.Span, bool) {
	if file.Kind != source.Bib || !file.Open || file.Text.Len() == 0 {
		return syntax.Span{}, false
	}
	tree := file.Bib(snapshot.Project(file).Dialect)
	i := tree.IndexAt(offset)
	if i > 0 && tree.Start(i) == offset && tree.Item(i).Kind != bib.Entry {
		i-- // pasting leaves the cursor just after the entry
	}
	return syntax.Span{End: len(tree.Item(i).Text)}.Shift(tree.Start(i)), tree.Item(i).Kind == bib.Entry
}

// safeEdits returns, sorted, one round of an entry's safe fixes.
func safeEdits(ctx context.Context, snapshot *workspace.Snapshot, file *source.File, entry syntax.Span, depth ide.Depth) []syntax.Edit {
	inside := syntax.Span{Start: entry.Start + len("@"), End: entry.End} // the entry is neither moved nor removed
	change, _ := joinFixesIn(ctx, snapshot, file, meeting(ctx, snapshot, file, inside, depth), inside)
	return change.Edits
}
