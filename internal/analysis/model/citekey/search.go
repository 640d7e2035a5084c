package citekey

import (
	"cmp"
	"slices"

	"bibls/internal/analysis/model/catalog"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/match"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// A Slot is a place where a key is being typed.
type Slot struct {
	// Span holds what is there of the key, which may be nothing.
	Span syntax.Span
	// Projects are those whose entries may be named there.
	Projects  []*workspace.Project
	Relevance Relevance
	// Enclose, if set, returns a key with the delimiters that the place still lacks.
	Enclose func(key string) string
}

// A Relevance orders entries that match equally well, the highest first. A negative one rules an entry out.
type Relevance func(entry database.Ref) int

// Citable is the Relevance for a citation. It rules out @xdata, and the keys already listed.
func Citable(listed []string) Relevance {
	return func(entry database.Ref) int {
		if HasType(entry, "xdata") || slices.Contains(listed, entry.Key()) {
			return -1
		}
		return 0
	}
}

// HasType is for a Relevance, which sees every entry: unlike [database.Ref.Type], it does not allocate.
func HasType(entry database.Ref, name string) bool {
	item := entry.Item()
	return scan.EqualFold(item.Slice(item.Type), name)
}

// A Hit is an entry that a search found.
type Hit struct {
	Entry            database.Ref
	db               *database.Database
	score, relevance int
}

// Work returns what the entry is known by.
func (h Hit) Work() catalog.Work { return catalog.FullWorkOf(h.db, h.Entry) }

// A Query asks for the entries whose key, names, year and title match a text.
type Query struct {
	Text  string
	Limit int
	// Only, if set, is the one file to search.
	Only      *source.File
	Relevance Relevance
}

// Search returns the best entries of some projects, the best first.
func Search(snapshot *workspace.Snapshot, projects []*workspace.Project, query Query) []Hit {
	best := match.NewBest(query.Limit, func(a, b Hit) int { return cmp.Or(b.score-a.score, b.relevance-a.relevance) })
	prepared := match.NewQuery(query.Text)
	searched := map[*source.File]bool{}
	for _, project := range projects {
		db := project.Database()
		for _, file := range project.Databases {
			if searched[file] || query.Only != nil && file != query.Only {
				continue
			}
			searched[file] = true
			catalog.Search(snapshot, db, file, prepared, func(entry database.Ref, score int) {
				if relevance := query.Relevance(entry); relevance >= 0 {
					best.Add(Hit{entry, db, score, relevance})
				}
			})
		}
	}
	return best.Values
}
