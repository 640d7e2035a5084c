package bibcheck

import (
	"context"
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A fixer works out the fixes of one finding, in the item where it stands.
type fixer struct {
	// projects are all that the file serves, and project the one with the finding.
	projects []*workspace.Project
	project  *workspace.Project
	db       *database.Database
	ref      database.Ref
	item     *bib.Item
}

func fixes(_ context.Context, r ide.Request, d diag.Diagnostic) []diag.Fix {
	f, ok := d.Detail.(*finding)
	if !ok || f.fixes == nil {
		return nil
	}
	projects := r.Snapshot.Projects(r.File)
	project := projects[max(0, slices.IndexFunc(projects, func(p *workspace.Project) bool { return ledgerID(p) == f.ledger }))]
	db := project.Database()
	ref := db.Ref(r.File.Path, r.File.Bib(db.Dialect).IndexAt(d.Span.Start-f.span.Start))
	all := f.fixes(&fixer{projects: projects, project: project, db: db, ref: ref, item: ref.Item()})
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

func addEdit(fix *diag.Fix, at source.Location, text string) {
	i := slices.IndexFunc(fix.Changes, func(c source.Change) bool { return c.File == at.File })
	if i < 0 {
		i, fix.Changes = len(fix.Changes), append(fix.Changes, source.Change{File: at.File})
	}
	if edit := (syntax.Edit{Span: at.Span, New: text}); !slices.Contains(fix.Changes[i].Edits, edit) {
		fix.Changes[i].Edits = append(fix.Changes[i].Edits, edit)
	}
}

// offer returns the fixes of a finding that has just one, known in advance.
func offer(title string, isSafe bool, edits ...syntax.Edit) func(*fixer) []diag.Fix {
	return func(x *fixer) []diag.Fix { return []diag.Fix{x.fix(title, isSafe, edits...)} }
}

func replace(span syntax.Span, text string) syntax.Edit { return syntax.Edit{Span: span, New: text} }

func insert(at int, text string) syntax.Edit { return replace(syntax.Span{Start: at, End: at}, text) }

func remove(start, end int) syntax.Edit { return replace(syntax.Span{Start: start, End: end}, "") }

// removeItem deletes an item with the white space after it. If that would bring
// the next item onto a line with other text, the white space stays.
func removeItem(ref database.Ref) syntax.Edit {
	tree, end := ref.Tree(), len(ref.Item().Text)
	if ref.Index+1 < tree.Len() && strings.Trim(lineBefore(ref), " \t") == "" {
		end += scan.Spaces(tree.Item(ref.Index+1).Text, 0)
	}
	return remove(0, end)
}

// lineBefore returns the text between the start of an item's line and the item.
func lineBefore(ref database.Ref) string {
	text, start := ref.Tree().Text(), ref.Start()
	return text.Slice(syntax.Span{Start: text.Line(text.LineAt(start)).Start, End: start})
}

// caption returns the comment lines that stand right above an item, up to its @.
// Those at the top of a file are about the file, unless they silence a rule.
func caption(ref database.Ref) string {
	if ref.Index == 0 || ref.Tree().Item(ref.Index-1).Kind != bib.FreeText {
		return ""
	}
	lines := strings.SplitAfter(ref.Tree().Item(ref.Index-1).Text, ref.File().LineEnd())
	first := len(lines) - 1
	for first > 0 && (first > 1 || ref.Index == 1) && strings.HasPrefix(strings.TrimLeft(lines[first-1], " \t"), "%") {
		first--
	}
	text := strings.Join(lines[first:], "")
	if first == len(lines)-1 || first == 0 && !strings.Contains(text, "bibls:") {
		return ""
	}
	return text
}

// insertBefore puts text on a line of its own above an item and its caption.
func insertBefore(ref database.Ref, text string) syntax.Edit {
	return insert(-len(caption(ref)), text+ref.File().LineEnd())
}

// takeOut returns the text of an item with its caption, and the edit that removes both.
func takeOut(ref database.Ref) (string, syntax.Edit) {
	removal := removeItem(ref)
	removal.Span.Start = -len(caption(ref))
	return caption(ref) + ref.Item().Text, removal
}

// removeField deletes a field with the comma before it.
func removeField(item *bib.Item, f *bib.Field) syntax.Edit {
	before := strings.TrimRight(item.Text[:f.Name.Start], " \t\r\n")
	if len(item.Comments) == 0 {
		return remove(len(before)-1, f.Span().End)
	}
	// The comma before may stand ahead of a comment, so the one after goes.
	end := f.Span().End
	if next := scan.Spaces(item.Text, end); item.Text[next] == ',' {
		end = next + 1
	}
	return remove(f.Name.Start, end)
}

// appendFields adds fields, each a name and a value, after an entry's last.
func appendFields(ref database.Ref, fields [][2]string) syntax.Edit {
	if own := ref.Item().Fields; len(own) > 0 {
		return fieldsAfter(ref, &own[len(own)-1], fields)
	}
	return insertFields(ref.Item().Key.End, ref.File().LineEnd()+"  ", 0, fields)
}

// fieldsAfter adds fields after another, laid out as that is.
func fieldsAfter(ref database.Ref, f *bib.Field, fields [][2]string) syntax.Edit {
	text, gap, column := ref.Item().Text, " ", 0
	if before := strings.TrimRight(text[:f.Name.Start], " \t"); scan.IsLineEnd(before[len(before)-1]) {
		gap = ref.File().LineEnd() + text[len(before):f.Name.Start]
	}
	if f.Equals > f.Name.End+1 {
		column = f.Equals - f.Name.Start - 1
	}
	return insertFields(f.Span().End, gap, column, fields)
}

func insertFields(at int, gap string, column int, fields [][2]string) syntax.Edit {
	var text strings.Builder
	for _, f := range fields {
		text.WriteString("," + gap + f[0] + strings.Repeat(" ", max(0, column-len(f[0]))) + " = " + f[1])
	}
	return insert(at, text.String())
}

// parsesAsOne reports whether text is one item without a fault, white space aside.
func parsesAsOne(text string, dialect bib.Dialect) bool {
	tree := bib.Parse(syntax.NewText(strings.TrimSpace(text)), dialect)
	return tree.Len() == 1 && tree.Item(0).Err == nil
}

// meansTheSame reports whether the strings of a field mean the same in two places.
func meansTheSame(db *database.Database, f *bib.Field, here, there database.Ref) bool {
	item := here.Item()
	for _, part := range f.Value {
		if part.Kind != bib.Macro {
			continue
		}
		a, definedHere := db.String(item.Slice(part.Span), here)
		b, definedThere := db.String(item.Slice(part.Span), there)
		if definedHere != definedThere || a.Value != b.Value {
			return false
		}
	}
	return true
}
