package bibcheck

import (
	"context"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A fixer works out the fixes of one finding, in the item where it stands.
type fixer struct {
	snapshot *workspace.Snapshot
	project  *workspace.Project // the one with the finding
	db       *database.Database
	ref      database.Ref
	item     *bib.Item
}

// fixes returns the fixes of a diagnostic that check has given.
func fixes(_ context.Context, r ide.Request, d diag.Diagnostic) []diag.Fix {
	projects := r.Snapshot.Projects(r.File)
	project := projects[0]
	if in, ok := d.Detail.(inProject); ok {
		d.Detail = in.detail
		i := slices.IndexFunc(projects, func(p *workspace.Project) bool { return p.ID == in.projectID })
		project = projects[max(0, i)]
	}
	f, ok := d.Detail.(*finding)
	if !ok || f.fixes == nil {
		return nil
	}
	db := project.Database()
	itemStart := d.Span.Start - f.Span.Start
	ref := db.Ref(r.File.Path, r.File.Bib(db.Dialect).IndexAt(itemStart))
	all := f.fixes(&fixer{snapshot: r.Snapshot, project: project, db: db, ref: ref, item: ref.Item()})
	if len(all) > 0 {
		all[0].Preferred = true
	}
	return all
}

// Whether a fix may be applied without asking.
const (
	safe  = true
	guess = false
)

// fix returns a fix whose edits are relative to the finding's item.
func (x *fixer) fix(title string, isSafe bool, edits ...syntax.Edit) diag.Fix {
	fix := diag.Fix{Title: title, Safe: isSafe}
	addEdits(&fix, x.ref, edits...)
	return fix
}

// addEdits adds edits that are relative to any item.
func addEdits(fix *diag.Fix, in database.Ref, edits ...syntax.Edit) {
	for _, edit := range edits {
		addEdit(fix, in.Locate(edit.Span), edit.New)
	}
}

// addEdit adds an edit at a place in any file, unless the fix has it already.
func addEdit(fix *diag.Fix, at source.Location, text string) {
	i := slices.IndexFunc(fix.Changes, func(c source.Change) bool { return c.File == at.File })
	if i < 0 {
		i = len(fix.Changes)
		fix.Changes = append(fix.Changes, source.Change{File: at.File})
	}
	if edit := (syntax.Edit{Span: at.Span, New: text}); !slices.Contains(fix.Changes[i].Edits, edit) {
		fix.Changes[i].Edits = append(fix.Changes[i].Edits, edit)
	}
}

// singleFix returns the fixes of a finding that has just one, known in advance.
func singleFix(title string, isSafe bool, edits ...syntax.Edit) func(*fixer) []diag.Fix {
	return func(x *fixer) []diag.Fix { return []diag.Fix{x.fix(title, isSafe, edits...)} }
}
