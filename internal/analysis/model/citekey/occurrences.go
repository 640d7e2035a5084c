package citekey

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"bibls/internal/analysis/model/catalog"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

// An Occurrence is a place that declares or uses a key.
type Occurrence struct {
	At       source.Location
	Declares bool
	// mention is set for a key in the value of a field.
	mention *database.Mention
}

// An occurrenceSet holds one occurrence for each place.
type occurrenceSet map[source.Location]Occurrence

func (s occurrenceSet) has(o Occurrence) bool { return s[o.At].At == o.At }

// sorted returns the occurrences by file and offset.
func (s occurrenceSet) sorted() []Occurrence {
	return slices.SortedFunc(maps.Values(s), func(a, b Occurrence) int {
		return cmp.Or(strings.Compare(a.At.File.Path, b.At.File.Path), a.At.Span.Start-b.At.Span.Start, a.At.Span.End-b.At.Span.End)
	})
}

// Occurrences returns where the entry is named: by this key, or by another of its keys.
func (k Key) Occurrences(thisFileOnly bool) []Occurrence {
	projects := k.Projects
	keys := []string{k.Text}
	for _, declaration := range k.Declarations() {
		keys = append(keys, declaration.Project.Database().Keys(declaration.Entry)...)
		projects = WithProjectsOf(k.Snapshot, projects, declaration.At.File)
		if !thisFileOnly {
			projects = withProjects(projects, k.Snapshot.Children(declaration.At.File))
		}
	}
	slices.Sort(keys)
	var only *source.File
	if thisFileOnly {
		only = k.At.File
	}
	found := occurrenceSet{}
	for _, key := range slices.Compact(keys) {
		for _, project := range projects {
			for _, o := range occurrencesIn(k.Snapshot, project, key, only) {
				o.At = o.At.InHost()
				found[o.At] = o
			}
		}
	}
	return found.sorted()
}

// occurrencesIn returns the occurrences of a key in a project or, if only is set, in that file of it.
func occurrencesIn(snapshot *workspace.Snapshot, project *workspace.Project, key string, only *source.File) []Occurrence {
	var found []Occurrence
	db := project.Database()
	if entry, ok := db.Entry(key); ok {
		found = append(found, Occurrence{At: entry.Locate(entry.Item().Key), Declares: true})
	}
	for _, file := range project.Databases {
		if only != nil && file != only {
			continue
		}
		for _, item := range catalog.Mentioning(snapshot, db, file, key) {
			found = append(found, occurrencesInItem(db, item, key)...)
		}
	}
	for _, citation := range writtenKeys(project) {
		if db.SameKey(citation.Key, key) {
			found = append(found, Occurrence{At: citation.Location})
		}
	}
	// An .aux file is generated, so there is nothing to show or change in it.
	return slices.DeleteFunc(found, func(o Occurrence) bool { return o.At.File.Kind == source.Aux || only != nil && o.At.File != only })
}

func occurrencesInItem(db *database.Database, item database.Ref, key string) []Occurrence {
	var found []Occurrence
	for _, mention := range db.Mentions(item) {
		if !db.SameKey(mention.Key, key) {
			continue
		}
		at := item.Locate(mention.Span)
		if mention.Kind == database.Cite && mention.Written.File != nil {
			at = mention.Written // a citation in a @string counts there, and not at each use of the string
		}
		found = append(found, Occurrence{At: at, Declares: mention.Kind == database.Alias, mention: new(mention)})
	}
	return found
}
