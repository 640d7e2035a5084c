// Package stylecopy gives a project a copy of an installed style, to change as it likes.
//
// The copy has a new name, so that nobody takes it for the original. The name
// starts as the original's does, since the preview knows families of styles by that.
package stylecopy

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax"
)

// CanCopy reports whether a project has a document, and a style from outside its folders.
func CanCopy(snapshot *workspace.Snapshot, project *workspace.Project) bool {
	if project.Style == nil || project.Document == nil || !project.Document.OnDisk() {
		return false
	}
	isInside := source.IsWithin(project.Style.File.Path, snapshot.Dir(project.Document.Path))
	isNamedByPath := strings.Contains(project.Bibliography.Style.Name, "/")
	return !isInside && !isNamedByPath
}

// IsOffered reports whether a request is in a style that can be copied, or on its name in the document.
func IsOffered(r ide.Request) bool {
	if r.File.Kind != source.TeX && r.File.Kind != source.Bst {
		return false
	}
	project := r.Snapshot.Project(r.File)
	if !CanCopy(r.Snapshot, project) {
		return false
	}
	at := project.Bibliography.Style.At
	return r.File == project.Style.File || r.File == at.File && r.File.Text.LineAt(r.Offset()) == r.File.Text.LineAt(at.Span.Start)
}

// A Copy is a style that has been written beside the document.
type Copy struct {
	Name, Path string
	// Changes make the document use it. They are empty if something else names the style.
	Changes source.Changes
	// Message tells the user what was done, and what is left to do.
	Message string
}

// Write copies the style of a file's project, under a name that no style has yet.
func Write(snapshot *workspace.Snapshot, file *source.File) (*Copy, error) {
	project := snapshot.Project(file)
	if !CanCopy(snapshot, project) {
		return nil, fmt.Errorf("%s belongs to no document that uses an installed style", file.Name())
	}
	style := project.Style
	data, err := style.File.Encoding.Encode(style.File.Text.String())
	if err != nil {
		return nil, err
	}
	dir := snapshot.Dir(project.Document.Path)
	c := &Copy{Name: freeName(snapshot, style.Name, dir)}
	c.Path = filepath.Join(dir, c.Name+".bst")
	if err := source.WriteFile(c.Path, data); err != nil {
		return nil, err
	}
	c.Message = fmt.Sprintf("%s is copied to %s.bst.", style.Name, c.Name)
	ref := project.Bibliography.Style
	switch {
	case project.Settings.Style != "":
		c.Message += fmt.Sprintf(" To use it, set the style to %q in %s.", c.Name, project.Settings.StyleFrom.Name)
	case ref.At.File == nil || ref.At.File.Kind != source.TeX || ref.At.File.Text.Slice(ref.At.Span) != ref.Name:
		c.Message += fmt.Sprintf(" A class, a package or a macro names the style: to use the copy, make it name %s.", c.Name)
	default:
		c.Changes.Replace(ref.At, c.Name)
		keepCitationStyle(project, &c.Changes)
		slices.SortFunc(c.Changes[0].Edits, func(a, b syntax.Edit) int { return a.Span.Start - b.Span.Start })
	}
	return c, nil
}

func freeName(snapshot *workspace.Snapshot, original, dir string) string {
	name := original + "-custom"
	for number := 2; isTaken(snapshot, name, dir); number++ {
		name = fmt.Sprintf("%s-custom%d", original, number)
	}
	return name
}

// isTaken asks the disk as well, since the snapshot may not know of a new file yet.
func isTaken(snapshot *workspace.Snapshot, name, dir string) bool {
	_, notOnDisk := os.Lstat(filepath.Join(dir, name+".bst"))
	_, notFound := snapshot.FindStyle(name, dir)
	return notOnDisk == nil || notFound == nil
}
