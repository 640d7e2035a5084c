package citeedit

import (
	"context"
	"slices"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/catalog"
	"bibls/internal/analysis/model/citekey"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/job"
	"bibls/internal/analysis/model/render"
	"bibls/internal/syntax/markdown"
)

// maxHoverForms bounds the forms of an entry in one hover, for a database that serves many documents.
const maxHoverForms = 3

// hover shows the entry as each of its projects' styles prints and cites it.
func hover(ctx context.Context, r ide.Request, key citekey.Key) (*ide.Hover, error) {
	result := &ide.Hover{Span: key.At.Span}
	if key.IsDuplicate() {
		first := key.Declarations()[0]
		result.Doc = ide.Doc{}.Text("This entry is never used: the one at " + first.At.FileLine() + " has its key.")
		return result, nil
	}
	var shown []ide.Doc
	for _, project := range key.Projects {
		found, ok := citekey.Lookup(project, key.Text)
		if !ok || len(shown) == maxHoverForms {
			continue
		}
		printed, err := job.Entry(ctx, r.Snapshot, project, found.Entry.Key())
		if err != nil {
			return nil, err
		}
		if doc := describe(found, printed); !slices.Contains(shown, doc) {
			shown = append(shown, doc)
			result.Doc = result.Doc.Add(doc)
		}
	}
	if len(shown) == 0 {
		return nil, nil
	}
	return result, nil
}

// describe shows what the style printed or, if that is nothing, the title and names.
func describe(found citekey.Declaration, printed *job.Printed) ide.Doc {
	if printed == nil {
		return describeWork(found.Entry, catalog.FullWorkOf(found.Project.Database(), found.Entry))
	}
	doc := ide.Doc{Markdown: printed.Markdown(), Plain: printed.Text()}
	if printed.Raw {
		doc = ide.Doc{}.Code("", printed.Text())
	}
	if printed.Citation != "" {
		doc = doc.Add(citedAs(printed.Citation))
	}
	return doc.Prose("Style: " + markdown.Escape(printed.Caption))
}

// citedAs shows a citation such as [2] as code, since Neovim would show the backslashes that escape it.
func citedAs(citation string) ide.Doc {
	const lead = "Cited as "
	if markdown.Escape(citation) == citation {
		return ide.Doc{}.Text(lead + citation)
	}
	return ide.Doc{Markdown: lead + markdown.Code(citation), Plain: lead + citation}
}

// describeWork describes an entry without running a style.
func describeWork(entry database.Ref, work catalog.Work) (doc ide.Doc) {
	const maxNamesBytes = 300 // a longer list would fill the window, so it becomes "et al."
	names := work.Names
	if len(names) > maxNamesBytes {
		names = catalog.Work{Names: names}.Byline()
	}
	for _, text := range []string{work.Title, names} {
		if text != "" {
			doc = doc.Text(render.Plain(text))
		}
	}
	return doc.Text("@" + entry.Type() + " at " + entry.Locate(entry.Item().Key).FileLine())
}
