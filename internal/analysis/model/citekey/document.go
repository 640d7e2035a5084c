package citekey

import (
	"slices"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

// InDocument returns the key at an offset of a document, and the other keys of
// the same citation. The key is empty where one is still to be typed. Ok is
// false outside a citation.
func InDocument(snapshot *workspace.Snapshot, file *source.File, offset int) (key Key, others []string, ok bool) {
	projects := snapshot.Projects(file)
	for _, project := range projects {
		if project.Reading.Keys == nil {
			continue
		}
		list, ok := project.Reading.Keys.ListAt(file, offset)
		if !ok {
			continue
		}
		citesElsewhere := func(other *workspace.Project) bool {
			return other.Reading == project.Reading && list.Bibliography != nil && other.Bibliography != list.Bibliography
		}
		cited, others := list.At(file, offset)
		citing := slices.DeleteFunc(slices.Clone(projects), citesElsewhere)
		return Key{Snapshot: snapshot, Projects: citing, Text: cited.Key, At: cited.Location}, others, true
	}
	return Key{}, nil, false
}

// writtenKeys returns the keys that stand in the text of a project's document, cited or not.
func writtenKeys(project *workspace.Project) []workspace.Citation {
	if project.Reading.Keys == nil {
		return nil
	}
	all := slices.Concat(project.Citations, project.Reading.Keys.Mentions())
	return slices.DeleteFunc(all, func(c workspace.Citation) bool { return c.Indirect })
}
