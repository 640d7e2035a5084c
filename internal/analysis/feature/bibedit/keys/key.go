package keys

import (
	"cmp"
	"slices"
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/tex"
	"bibls/syntax/bib"
)

// A Key is a key under the cursor.
type Key struct {
	Snapshot *workspace.Snapshot
	// Projects are those in which the key is read there, the likeliest first.
	Projects []*workspace.Project
	Text     string
	At       source.Location
}

// A Declaration is the place that gives an entry a key.
type Declaration struct {
	Project *workspace.Project
	Entry   database.Ref
	At      source.Location
}

// Lookup finds the entry that a key names in a project.
func Lookup(snapshot *workspace.Snapshot, project *workspace.Project, key string) (found Declaration, ok bool) {
	db := project.Database()
	if entry, ok := db.Entry(key); ok {
		return Declaration{project, entry, entry.Locate(entry.Item().Key)}, true
	}
	if db.Dialect != bib.Biblatex {
		return Declaration{}, false
	}
	for _, file := range project.Databases {
		eachMention(snapshot, db, file, func(entry database.Ref, mention Mention) {
			if !ok && mention.Alias && mention.Key == key {
				found, ok = Declaration{project, entry, entry.Locate(mention.Span)}, true
			}
		})
	}
	return found, ok
}

// Declarations returns what the key names in each of its projects, each entry once.
func (k Key) Declarations() []Declaration {
	var all []Declaration
	for _, project := range k.Projects {
		found, ok := Lookup(k.Snapshot, project, k.Text)
		if ok && !slices.ContainsFunc(all, func(d Declaration) bool { return d.At == found.At }) {
			all = append(all, found)
		}
	}
	return all
}

// Definition returns the places of the key's declarations.
func (k Key) Definition() []source.Location {
	var places []source.Location
	for _, declaration := range k.Declarations() {
		places = append(places, declaration.At)
	}
	return places
}

// Occurrences returns where the entry is named: by this key, or by another of its keys.
func (k Key) Occurrences(thisFileOnly bool) []ide.Occurrence {
	declarations := k.Declarations()
	projects, names := k.Projects, []string{k.Text}
	for _, declaration := range declarations {
		names = append(names, declaration.names()...)
		projects = WithProjectsOf(k.Snapshot, projects, declaration.At.File)
	}
	var only *source.File
	if thisFileOnly {
		only = k.At.File
	}
	var found places
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		for _, project := range projects {
			found.gather(k.Snapshot, project, name, only)
		}
	}
	return found.occurrences()
}

// names returns all keys of the declared entry.
func (d Declaration) names() []string {
	names := []string{d.Entry.Key()}
	for _, mention := range inItem(d.Project.Database(), d.Entry) {
		if mention.Alias {
			names = append(names, mention.Key)
		}
	}
	return names
}

// WithProjectsOf adds those projects of a file that are not in the list yet.
func WithProjectsOf(snapshot *workspace.Snapshot, projects []*workspace.Project, file *source.File) []*workspace.Project {
	for _, project := range snapshot.Projects(file) {
		if !slices.ContainsFunc(projects, func(known *workspace.Project) bool { return known.ID == project.ID }) {
			projects = append(slices.Clip(projects), project)
		}
	}
	return projects
}

// places is a set of the places of a key, in the order of their finding.
type places struct {
	list []place
	seen map[source.Location]bool
}

type place struct {
	ide.Occurrence
	indirect bool
}

func (p *places) add(at source.Location, role ide.Role, indirect bool) {
	if p.seen == nil {
		p.seen = map[source.Location]bool{}
	}
	if !p.seen[at] {
		p.seen[at] = true
		p.list = append(p.list, place{ide.Occurrence{Location: at, Role: role}, indirect})
	}
}

func (p *places) occurrences() []ide.Occurrence {
	var all []ide.Occurrence
	for _, place := range p.list {
		all = append(all, place.Occurrence)
	}
	slices.SortStableFunc(all, func(a, b ide.Occurrence) int {
		return cmp.Or(strings.Compare(a.Location.File.Path, b.Location.File.Path), a.Location.Span.Start-b.Location.Span.Start)
	})
	return all
}

// gather adds the places of a key in one project, or in only one of its files.
// An .aux file is written by LaTeX, and so has no places to show or change.
func (p *places) gather(snapshot *workspace.Snapshot, project *workspace.Project, key string, only *source.File) {
	wanted := func(file *source.File) bool { return file.Kind != source.Aux && (only == nil || file == only) }
	db := project.Database()
	if entry, ok := db.Entry(key); ok && wanted(entry.File()) {
		p.add(entry.Locate(entry.Item().Key), ide.Declaration, false)
	}
	for _, file := range project.Databases {
		if !wanted(file) {
			continue
		}
		eachMention(snapshot, db, file, func(ref database.Ref, mention Mention) {
			switch {
			case !db.SameKey(mention.Key, key):
			case mention.Alias:
				p.add(ref.Locate(mention.Span), ide.Declaration, mention.Indirect)
			default:
				p.add(ref.Locate(mention.Span), ide.Use, mention.Indirect)
			}
		})
	}
	for _, citation := range slices.Concat(project.Citations, documentMentions(project)) {
		if db.SameKey(citation.Key, key) && wanted(citation.Location.File) {
			p.add(citation.Location, ide.Use, false)
		}
	}
}

// documentMentions returns the keys that a document names without citing them.
func documentMentions(project *workspace.Project) []workspace.Citation {
	var mentions []workspace.Citation
	for _, file := range project.Sources {
		for _, fact := range file.TeX().Facts {
			if fact.Kind != tex.Mention {
				continue
			}
			for _, name := range fact.Names {
				mentions = append(mentions, workspace.Citation{Key: name.Text, Location: source.Location{File: file, Span: name.Span}})
			}
		}
	}
	return mentions
}
