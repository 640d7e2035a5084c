package citekey

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"bibls/internal/analysis/model/document/markup"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax/bib"
)

// CheckRenamable returns the reason why the key cannot be renamed, whatever the new name.
func (k Key) CheckRenamable() error {
	if k.IsDuplicate() {
		return nil
	}
	declarations := k.Declarations()
	if len(declarations) == 0 {
		return fmt.Errorf("no entry has the key `%s`", k.Text)
	}
	return declarations[0].At.File.CheckChangeable()
}

// Rename gives the key a new name wherever it stands. An entry that repeats an
// earlier one's key is renamed alone: nothing refers to it.
func (k Key) Rename(name string) ([]source.Change, error) {
	if err := k.CheckRenamable(); err != nil {
		return nil, err
	}
	found, projects := k.connected()
	for _, project := range projects {
		if err := checkNewName(project, name, found); err != nil {
			return nil, err
		}
	}
	var changes source.Changes
	for _, o := range found.sorted() {
		text, err := o.replacement(name)
		if err != nil {
			return nil, err
		}
		changes.Replace(o.At, text)
	}
	return changes.Checked()
}

// replacement returns the text that makes the occurrence name another key.
func (o Occurrence) replacement(key string) (string, error) {
	if o.mention == nil {
		return markup.Spell(o.At, key)
	}
	// A @string that holds a bare key is left alone, since other fields may use it as text.
	if o.mention.Written != o.At {
		return "", fmt.Errorf("the key is put together from strings at %s: write it out there first", o.At.FileLine())
	}
	text, ok := o.mention.Replacement(key)
	if !ok {
		return "", fmt.Errorf("the key cannot hold a `-`: biber would split the `xdata=` reference at %s", o.At.FileLine())
	}
	return text, nil
}

// connected returns the occurrences that must change together, and the projects
// of their files. These are the occurrences in the key's own projects and in
// any project that shares one of them, and so on.
func (k Key) connected() (occurrenceSet, []*workspace.Project) {
	if k.IsDuplicate() {
		return occurrenceSet{k.At: {At: k.At, Declares: true}}, k.Projects
	}
	found := occurrenceSet{}
	projects := k.Projects
	included := map[string]bool{}
	for grown := true; grown; {
		grown = false
		for i, project := range projects {
			if included[project.ID] {
				continue
			}
			own := occurrencesIn(k.Snapshot, project, k.Text, nil)
			if i >= len(k.Projects) && !slices.ContainsFunc(own, found.has) {
				continue
			}
			for _, o := range own {
				found[o.At] = o
				projects = WithProjectsOf(k.Snapshot, projects, o.At.File)
				if o.Declares {
					projects = withProjects(projects, k.Snapshot.Children(o.At.File))
				}
			}
			included[project.ID] = true
			grown = true
		}
	}
	return found, projects
}

// checkNewName says why a project cannot take the new name, if it cannot.
func checkNewName(project *workspace.Project, name string, renamed occurrenceSet) error {
	if err := checkSpelling(name, project.Dialect); err != nil {
		return err
	}
	if other, taken := Lookup(project, name); taken && !renamed.has(Occurrence{At: other.At}) {
		return fmt.Errorf("the key `%s` is taken by the entry at %s", name, other.At.FileLine())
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
