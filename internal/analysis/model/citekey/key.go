// Package citekey follows citation keys through the databases and documents of
// a project: it finds, searches and renames them.
//
// A key is declared at the head of an entry or, in biblatex, in its ids field.
// It is used in fields such as crossref, and in the citations of fields and
// documents. Package database says which keys a field holds.
package citekey

import (
	"slices"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

// A Key is a key at one place in a file.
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

// Lookup finds the declaration of a key or alias in a project.
func Lookup(project *workspace.Project, key string) (Declaration, bool) {
	db := project.Database()
	entry, ok := db.Resolve(key)
	if !ok {
		return Declaration{}, false
	}
	span := entry.Item().Key
	for _, alias := range db.Links(entry, database.Alias) {
		if alias.Key == key && entry.Key() != key {
			span = alias.Span
			break
		}
	}
	return Declaration{project, entry, entry.Locate(span)}, true
}

// Declarations returns what the key names in each of its projects, each entry once.
func (k Key) Declarations() []Declaration {
	var all []Declaration
	for _, project := range k.Projects {
		found, ok := Lookup(project, k.Text)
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
		places = append(places, declaration.At.InHost())
	}
	return places
}

// IsDuplicate reports whether the key heads an entry that is never used, since an earlier one has the same key.
func (k Key) IsDuplicate() bool {
	for entry := range k.Projects[0].Database().EntriesInAnyCase(k.Text) {
		if entry.Locate(entry.Item().Key) == k.At {
			return !slices.Contains(k.Definition(), k.At)
		}
	}
	return false
}

// WithProjectsOf adds those projects of a file that are not in the list yet.
func WithProjectsOf(snapshot *workspace.Snapshot, projects []*workspace.Project, file *source.File) []*workspace.Project {
	return withProjects(projects, snapshot.Projects(file))
}

func withProjects(projects, more []*workspace.Project) []*workspace.Project {
	for _, project := range more {
		if !slices.ContainsFunc(projects, func(known *workspace.Project) bool { return known.ID == project.ID }) {
			projects = append(slices.Clip(projects), project)
		}
	}
	return projects
}
