// Package toolchain finds out which programs build a document, from what its
// author has told editors and latexmk. It reads those files as text, and runs nothing.
package toolchain

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"bibls/internal/analysis/model/source"
)

// Files are where the settings are read from.
type Files interface {
	// File returns the buffer for a path, or else the file on disk.
	File(path string) (*source.File, error)
}

// A Setting is a magic comment, or an assignment in a latexmkrc.
type Setting struct {
	// Name is in lower case: "tex program" or "bib program" for a comment, and "$pdf_mode" for a variable.
	Name string
	// Value is without its quotes.
	Value string
	File  *source.File
}

// Settings returns the magic comments of a main file, and then the assignments
// of the nearest latexmkrc. Those under a condition count like any other.
func Settings(files Files, main *source.File) []Setting {
	var settings []Setting
	if main.Kind != source.Bib && main.Kind != source.Bst { // These stand for a document where there is none.
		settings = source.Derived(main, func() comments { return readComments(main) })
	}
	if rc := findLatexmkrc(files, main); rc != nil {
		variables := source.Derived(rc, func() assignments { return readAssignments(rc) })
		settings = append(settings[:len(settings):len(settings)], variables...)
	}
	return settings
}

type (
	comments    []Setting
	assignments []Setting
)

var (
	magicComment = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?i)^\s*%+\s*(?:!\s*(tex|bib|lw)\s+(?:ts-)?([\w-]+)\s*=|(arara):|(tex-engine):)\s*(.*?)\s*$`)
	})
	assignment = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(\$\w+)\s*=\s*(?:'([^']*)'|"([^"]*)"|q[q]?[{(/]([^})/]*)|(\w+))`)
	})
)

// readComments reads the comments at the start of a file, and those at its end, where Emacs keeps its own.
func readComments(file *source.File) comments {
	const linesRead = 40 // at either end
	var found comments
	count := file.Text.LineCount()
	for n := 0; n < count; n++ {
		if n == linesRead {
			n = max(n, count-linesRead)
		}
		line := file.Text.Slice(file.Text.Line(n))
		if !strings.Contains(line, "%") {
			continue
		}
		if match := magicComment().FindStringSubmatch(line); match != nil {
			name := strings.TrimSpace(match[1] + " " + match[2] + match[3] + match[4])
			found = append(found, Setting{strings.ToLower(name), match[5], file})
		}
	}
	return found
}

func readAssignments(rc *source.File) assignments {
	var found assignments
	for line := range strings.Lines(rc.Text.String()) {
		code, _, _ := strings.Cut(line, "#")
		for _, match := range assignment().FindAllStringSubmatch(code, -1) {
			found = append(found, Setting{strings.ToLower(match[1]), strings.Join(match[2:], ""), rc})
		}
	}
	return found
}

var latexmkrcNames = []string{"latexmkrc", ".latexmkrc"}

// findLatexmkrc looks beside the main file, and in the two folders above, from which latexmk may be started.
func findLatexmkrc(files Files, main *source.File) *source.File {
	if !main.OnDisk() {
		return nil
	}
	dir := filepath.Dir(main.Path)
	for range 3 {
		for _, name := range latexmkrcNames {
			if rc, err := files.File(filepath.Join(dir, name)); err == nil {
				return rc
			}
		}
		dir = filepath.Dir(dir)
	}
	return nil
}

// Reads reports whether a file of this name can bear on how a document is built.
func Reads(path string) bool {
	return slices.Contains(latexmkrcNames, filepath.Base(path)) || filepath.Ext(path) == ".csf"
}
