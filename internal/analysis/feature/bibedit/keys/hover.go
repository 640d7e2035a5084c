package keys

import (
	"context"
	"slices"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/catalog"
	"bibls/internal/analysis/model/job"
	"bibls/internal/syntax/markdown"
)

// Hover shows the entry as each of its projects' styles prints it. It returns nil if there is no entry.
func (k Key) Hover(ctx context.Context) (*ide.Hover, error) {
	if k.isRepeated() {
		first := k.Declarations()[0]
		return &ide.Hover{Span: k.At.Span, Doc: ide.Doc{}.Text("This entry is never used: the one at " + Where(first.At) + " has its key.")}, nil
	}
	var shown []ide.Doc
	for _, project := range k.Projects {
		found, ok := Lookup(k.Snapshot, project, k.Text)
		if !ok || len(shown) == maxShown {
			continue
		}
		doc, err := k.describe(ctx, found)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(shown, doc) {
			shown = append(shown, doc)
		}
	}
	if len(shown) == 0 {
		return nil, nil
	}
	hover := &ide.Hover{Span: k.At.Span}
	for _, doc := range shown {
		hover.Doc = hover.Doc.Add(doc)
	}
	return hover, nil
}

// maxShown bounds the forms in one hover, for a database that serves many documents.
const maxShown = 3

// describe falls back on the title and names where the style prints nothing.
func (k Key) describe(ctx context.Context, found Declaration) (ide.Doc, error) {
	printed, err := job.Entry(ctx, found.Project, found.Entry.Key())
	if printed == nil {
		db := found.Project.Database()
		return outline(found.Entry, catalog.WorkOf(db, found.Entry).Inheriting(db, found.Entry)), err
	}
	doc := ide.Doc{Markdown: printed.Markdown(), Plain: printed.Text()}
	if printed.Raw {
		doc = ide.Doc{}.Code("", printed.Text())
	}
	return doc.Prose("Style: " + markdown.Escape(printed.Caption)), err
}
