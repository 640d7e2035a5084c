package keys

import (
	"cmp"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/catalog"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/match"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// A Hit is an entry that a search found.
type Hit struct {
	Database         *database.Database
	Entry            database.Ref
	score, relevance int
}

// A Relevance orders entries that match equally well, the highest first. A negative one rules an entry out.
type Relevance func(entry database.Ref) int

// Search returns the best entries of some projects for a query. Only may name the one file to search.
func Search(snapshot *workspace.Snapshot, projects []*workspace.Project, only *source.File, query string, limit int, relevance Relevance) []Hit {
	best := match.NewBest(limit, func(a, b Hit) int { return cmp.Or(b.score-a.score, b.relevance-a.relevance) })
	prepared := match.NewQuery(query)
	searched := map[*source.File]bool{}
	for _, project := range projects {
		db := project.Database()
		for _, file := range project.Databases {
			if searched[file] || only != nil && file != only {
				continue
			}
			searched[file] = true
			catalog.Search(snapshot, db, file, prepared, func(entry database.Ref, score int) {
				if hit := (Hit{db, entry, score, relevance(entry)}); hit.relevance >= 0 {
					best.Add(hit)
				}
			})
		}
	}
	return best.Values
}

// Work returns what the entry is known by.
func (h Hit) Work() catalog.Work {
	return catalog.WorkOf(h.Database, h.Entry).Inheriting(h.Database, h.Entry)
}

// Complete proposes keys in place of a span of the request's file, searching for
// the text from its start to the cursor. Editors cannot search as this does, so
// the list is always marked incomplete.
func Complete(r ide.Request, projects []*workspace.Project, replace syntax.Span, relevance Relevance) ide.Completions {
	line := r.File.Text.Line(r.File.Text.LineAt(r.Offset()))
	replace = syntax.Span{Start: max(replace.Start, line.Start), End: min(replace.End, line.End)}
	typed := r.File.Text.Slice(syntax.Span{Start: replace.Start, End: r.Offset()})
	list := ide.Completions{Incomplete: true}
	offered := map[string]bool{}
	for _, hit := range Search(r.Snapshot, projects, nil, typed, match.Limit, relevance) {
		key, work := hit.Entry.Key(), hit.Work()
		if offered[key] {
			continue
		}
		offered[key] = true
		summary := work.String()
		list.Items = append(list.Items, ide.Completion{
			Label: key, Kind: ide.KindEntry, Detail: summary, Doc: outline(hit.Entry, work),
			Replace: replace, Filter: match.Filter(typed, key+" "+summary),
		})
	}
	return list
}

// Citable is the Relevance for a citation command. It leaves out @xdata, and the keys already listed.
func Citable(listed []string) Relevance {
	return func(entry database.Ref) int {
		item := entry.Item()
		if scan.EqualFold(item.Slice(item.Type), "xdata") {
			return -1
		}
		for _, key := range listed {
			if key == item.Slice(item.Key) {
				return -1
			}
		}
		return 0
	}
}

// outline describes an entry without running a style.
func outline(entry database.Ref, work catalog.Work) (doc ide.Doc) {
	const longestNames = 300
	names := work.Names
	if len(names) > longestNames {
		names = catalog.Work{Names: names}.Byline()
	}
	item := entry.Item()
	for _, text := range []string{work.Title, names} {
		if text != "" {
			doc = doc.Text(render.Plain(text))
		}
	}
	return doc.Text("@" + scan.Lower(item.Slice(item.Type)) + " at " + Where(entry.Locate(item.Key)))
}
