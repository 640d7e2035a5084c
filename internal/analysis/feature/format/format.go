// Package format formats databases and styles. It parses its own output,
// and returns nothing that does not mean the same as the input.
package format

import (
	"context"
	"fmt"
	"slices"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/bibfmt"
	"bibls/internal/syntax/bstfmt"
	"bibls/internal/syntax/diff"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A formatter formats files under one project's settings.
type formatter struct {
	dialect bib.Dialect
	options bibfmt.Options
}

func formatterFor(snapshot *workspace.Snapshot, file *source.File) formatter {
	f := formatter{options: snapshot.Settings(file.Path).Format}
	if file.Kind == source.Bib {
		f.dialect = snapshot.Project(file).Dialect
	}
	return f
}

// Edits is the formatting feature of databases and styles, for a file or a part of it.
func Edits(_ context.Context, r ide.Request) ([]syntax.Edit, error) {
	return formatterFor(r.Snapshot, r.File).minimalEdits(r.File, r.Span)
}

// maxNarrowed is the most changed items whose edits are narrowed down to single
// tokens. Beyond that editors are quicker with one edit for each item.
const maxNarrowed = 2000

// minimalEdits is like edits, but leaves every token that need not change alone.
func (f formatter) minimalEdits(file *source.File, span syntax.Span) ([]syntax.Edit, error) {
	edits, _, err := f.edits(file, span)
	if len(edits) > maxNarrowed {
		return edits, nil
	}
	var least []syntax.Edit
	for _, edit := range edits {
		least = append(least, diff.Tokens(file.Text.Slice(edit.Span), edit.New, edit.Span.Start)...)
	}
	return least, err
}

// edits returns the edits that format the items in a span, and the text
// that they give. Only the whole file is sorted.
func (f formatter) edits(file *source.File, span syntax.Span) ([]syntax.Edit, string, error) {
	whole := syntax.Span{End: file.Text.Len()}
	text, edits := f.layout(file)
	if span != whole {
		edits = slices.DeleteFunc(edits, func(edit syntax.Edit) bool { return !selects(span, edit.Span) })
		text = source.Change{File: file, Edits: edits}.Apply()
	} else if file.Kind == source.Bib && len(f.options.Sort) > 0 {
		sorted := bibfmt.Sort(withText(file, text).Bib(f.dialect), f.options.Sort, collate)
		sorted, _ = f.layout(withText(file, sorted)) // the gaps depend on the new neighbours
		if sorted != text {
			text = sorted
			edits = []syntax.Edit{{Span: whole, New: sorted}}
		}
	}
	if len(edits) == 0 {
		return nil, text, nil
	}
	if err := f.verify(file, text, edits); err != nil {
		return nil, "", fmt.Errorf("%s is left as it is, because %w", file.Name(), err)
	}
	return edits, text, nil
}

// selects reports whether a selection or a cursor takes in a part of a piece of the file.
func selects(selection, piece syntax.Span) bool {
	if selection.Len() == 0 {
		return piece.Touches(selection.Start)
	}
	return selection.Start < piece.End && piece.Start < selection.End
}

func withText(file *source.File, text string) *source.File {
	return source.New(file.Path, file.Kind, text)
}

func (f formatter) layout(file *source.File) (string, []syntax.Edit) {
	if file.Kind == source.Bib {
		return bibfmt.Layout(file.Bib(f.dialect), f.options)
	}
	edits := bstfmt.Layout(file.Bst(), f.options.Level())
	return source.Change{File: file, Edits: edits}.Apply(), edits
}

func (f formatter) verify(before *source.File, text string, edits []syntax.Edit) error {
	if before.Kind == source.Bib {
		return bibfmt.Verify(before.Bib(f.dialect), text, edits)
	}
	return bstfmt.Verify(before.Bst(), withText(before, text).Bst())
}
