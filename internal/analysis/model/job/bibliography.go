package job

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

// A Bibliography is one of a document's reference lists.
type Bibliography struct {
	// Name is unique in the document.
	Name    string
	Project *workspace.Project
}

// Bibliographies returns the lists that a file belongs to in its likeliest document, in that document's order.
func Bibliographies(snapshot *workspace.Snapshot, file *source.File) []Bibliography {
	projects := snapshot.Projects(file)
	var all []Bibliography
	count := map[string]int{}
	for _, list := range projects[0].Reading.Bibliographies {
		name := cmp.Or(list.Name, "main")
		count[name]++
		if count[name] > 1 { // as for a family of multibib in several chapters
			name = fmt.Sprintf("%s-%d", name, count[name])
		}
		if i := slices.IndexFunc(projects, func(p *workspace.Project) bool { return p.Bibliography == list }); i >= 0 {
			all = append(all, Bibliography{name, projects[i]})
		}
	}
	return all
}

// chooseBibliography sets the project to the subject's list with a name, or by default its likeliest.
func (j *Job) chooseBibliography(name string) error {
	j.Project = j.Snapshot.Project(j.Subject)
	var names []string
	for _, list := range Bibliographies(j.Snapshot, j.Subject) {
		names = append(names, list.Name)
		if list.Name == name || name == "" && list.Project == j.Project {
			j.Project = list.Project
			j.Bibliography = list.Name
		}
	}
	switch {
	case name != "" && len(names) == 0:
		return fmt.Errorf("%s belongs to no document, so it has no bibliography %q", j.Subject.Name(), name)
	case name != "" && j.Bibliography == "":
		return fmt.Errorf("%s has no bibliography %q: it has %s", j.Subject.Name(), name, strings.Join(names, ", "))
	case len(names) < 2:
		j.Bibliography = ""
		return nil
	}
	j.Bibliographies = names
	if name == "" {
		j.notice("%s has %d bibliographies: %s. This is %s.",
			j.Project.Document.Name(), len(names), strings.Join(names, ", "), j.Bibliography)
	}
	return nil
}
