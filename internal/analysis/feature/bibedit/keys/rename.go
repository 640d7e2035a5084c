package keys

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// PrepareRename returns the key's span, or the reason why no new name would do.
func (k Key) PrepareRename() (*syntax.Span, error) {
	declarations := k.Declarations()
	switch {
	case k.isRepeated():
	case len(declarations) == 0:
		return nil, fmt.Errorf("no entry has the key `%s`", k.Text)
	default:
		if err := Changeable(declarations[0].At.File); err != nil {
			return nil, err
		}
	}
	return &k.At.Span, nil
}

// Rename gives the key a new name wherever it stands. An entry that repeats an
// earlier one's key is renamed alone: nothing refers to it.
func (k Key) Rename(name string) ([]source.Change, error) {
	if _, err := k.PrepareRename(); err != nil {
		return nil, err
	}
	var found places
	projects := k.Projects
	if k.isRepeated() {
		found.add(k.At, ide.Declaration, false)
	} else {
		found, projects = k.connected()
	}
	for _, project := range projects {
		if err := k.refuse(project, name, found); err != nil {
			return nil, err
		}
	}
	var changes Changes
	for _, place := range found.list {
		if place.indirect {
			return nil, fmt.Errorf("the key is put together from strings at %s: write it out there first", Where(place.Location))
		}
		changes.Replace(place.Location, name)
	}
	return changes.Checked()
}

// connected returns the places that must change together, and the projects of
// their files. A place may serve several projects, and each of those brings
// in all of its own.
func (k Key) connected() (found places, projects []*workspace.Project) {
	projects = k.Projects
	own := make([]places, 0, len(projects))
	for grown := true; grown; {
		grown = false
		for i := 0; i < len(projects); i++ {
			if i == len(own) {
				own = append(own, places{})
				own[i].gather(k.Snapshot, projects[i], k.Text, nil)
			}
			if i >= len(k.Projects) && !slices.ContainsFunc(own[i].list, func(p place) bool { return found.seen[p.Location] }) {
				continue
			}
			for _, p := range own[i].list {
				found.add(p.Location, p.Role, p.indirect)
				projects = WithProjectsOf(k.Snapshot, projects, p.Location.File)
			}
			grown, own[i] = grown || len(own[i].list) > 0, places{}
		}
	}
	return found, projects
}

// isRepeated reports whether the cursor is on the head of an entry that the key never names.
func (k Key) isRepeated() bool {
	isHead := false
	for entry := range k.Projects[0].Database().EntriesInAnyCase(k.Text) {
		isHead = isHead || entry.Locate(entry.Item().Key) == k.At
	}
	return isHead && !slices.Contains(k.Definition(), k.At)
}

// refuse says why a project cannot take the new name, if it cannot.
func (k Key) refuse(project *workspace.Project, name string, renamed places) error {
	if err := checkSpelling(name, project.Dialect); err != nil {
		return err
	}
	if other, taken := Lookup(k.Snapshot, project, name); taken && !renamed.seen[other.At] {
		return fmt.Errorf("the key `%s` is taken by the entry at %s", name, Where(other.At))
	}
	if slices.Contains(project.OwnKeys, name) {
		return fmt.Errorf("the key `%s` is taken: %s defines it itself", name, project.Document.Name())
	}
	return nil
}

// checkSpelling refuses what would end a key in a database, or break a citation command.
func checkSpelling(key string, dialect bib.Dialect) error {
	if key == "" {
		return errors.New("a key cannot be empty")
	}
	forbidden := `,{}\#%~"`
	if dialect == bib.Biblatex {
		forbidden += "()="
	}
	for i, char := range key {
		switch {
		case unicode.IsSpace(char) || unicode.IsControl(char):
			return errors.New("a key cannot hold spaces or control characters")
		case strings.ContainsRune(forbidden, char):
			return fmt.Errorf("a key cannot hold the character `%c`", char)
		case i == 0 && (char == '*' || char == '['):
			return fmt.Errorf("a key cannot start with `%c`", char)
		}
	}
	return nil
}

// Where returns a place as a message names it.
func Where(at source.Location) string {
	return fmt.Sprintf("%s:%d", at.File.Name(), at.File.Text.LineAt(at.Span.Start)+1)
}

// Changeable refuses a file that a TeX distribution installed, unless the user has it open.
func Changeable(file *source.File) error {
	if !file.Open && strings.Contains(filepath.ToSlash(file.Path), "/texmf-dist/") {
		return fmt.Errorf("%s belongs to the TeX installation: copy it into the project to change it", file.Name())
	}
	return nil
}

// Changes gathers edits by file.
type Changes []source.Change

// Replace adds one edit.
func (c *Changes) Replace(at source.Location, text string) {
	i := slices.IndexFunc(*c, func(change source.Change) bool { return change.File == at.File })
	if i < 0 {
		i, *c = len(*c), append(*c, source.Change{File: at.File})
	}
	(*c)[i].Edits = append((*c)[i].Edits, syntax.Edit{Span: at.Span, New: text})
}

// Checked returns the changes if all of their files are [Changeable].
func (c Changes) Checked() ([]source.Change, error) {
	for _, change := range c {
		if err := Changeable(change.File); err != nil {
			return nil, err
		}
	}
	return c, nil
}
