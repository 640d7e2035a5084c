// Package texpath finds databases, styles and TeX sources as kpathsea, the
// search library of TeX Live, does.
//
// A search path comes from an environment variable such as BSTINPUTS. It is a
// list of elements, each a folder or a pattern of folders. An extra separator
// stands for the default path, which is also used when the variable is unset:
// the current folder, then the installation. This package searches all but the
// installation itself, and asks kpsewhich about that, so a job whose files are
// local starts no other program and needs no TeX.
package texpath

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
)

// A Kind is a kind of file that has a search path of its own.
type Kind int

// The kinds of file.
const (
	Database Kind = iota // .bib, along BIBINPUTS
	Style                // .bst, along BSTINPUTS
	Source               // .tex, along TEXINPUTS
)

var kinds = [...]struct {
	format, program string
	variables       []string
}{
	Database: {"bib", "bibtex", []string{"BIBINPUTS", "TEXBIB"}},
	Style:    {"bst", "bibtex", []string{"BSTINPUTS"}},
	Source:   {"tex", "latex", []string{"TEXINPUTS"}},
}

// variables lists the variables that may hold the path, the strongest first.
func (k Kind) variables() []string {
	var names []string
	for _, name := range kinds[k].variables {
		names = append(names, spellings(name, kinds[k].program)...)
	}
	return names
}

// spellings lists the names under which a program looks for a variable.
func spellings(name, program string) []string {
	return []string{name + "." + program, name + "_" + program, name}
}

// firstSet returns the value of the first variable of the environment that has one.
func firstSet(names []string) string {
	for _, name := range names {
		if value := os.Getenv(name); value != "" {
			return value
		}
	}
	return ""
}

// Getenv returns a variable of the environment as BibTeX sees it: NAME_bibtex
// overrides NAME.
func Getenv(name string) string { return firstSet(spellings(name, "bibtex")) }

// FileNames returns the names that are tried for name, in order.
func (k Kind) FileNames(name string) []string {
	suffix := "." + kinds[k].format
	switch {
	case strings.EqualFold(filepath.Ext(name), suffix):
		return []string{name}
	case k == Source:
		return []string{name + suffix, name}
	}
	return []string{name + suffix}
}

// A Finder searches along the paths in the process's environment. It remembers
// what kpsewhich said, and looks at the disk afresh each time. The zero value is
// ready to use, also concurrently.
type Finder struct {
	answers sync.Map // kpsewhich's arguments, joined → its output
}

// Find looks for a file in dir, and then as [Finder.Search] does. The name may
// lack its extension.
func (f *Finder) Find(ctx context.Context, kind Kind, name, dir string) (path string, ok bool) {
	if path, ok := lookIn([]string{dir}, kind.FileNames(name)); ok {
		return path, true
	}
	return f.Search(ctx, kind, name, dir)
}

// Search finds the file that a TeX program started in dir would open.
func (f *Finder) Search(ctx context.Context, kind Kind, name, dir string) (path string, ok bool) {
	names := kind.FileNames(name)
	if isAnchored(name) {
		return lookIn([]string{dir}, names)
	}
	for _, element := range f.elements(ctx, kind) {
		if element == installation {
			path, ok = f.findInstalled(ctx, kind, name)
		} else {
			path, ok = lookIn(folders(ctx, element, dir), names)
		}
		if ok {
			return path, true
		}
	}
	return "", false
}

// IsOwn reports whether [Finder.Find] finds a file outside the installation.
func (f *Finder) IsOwn(ctx context.Context, kind Kind, name, dir string) bool {
	dirs := []string{dir}
	for _, element := range f.elements(ctx, kind) {
		if element != installation {
			dirs = append(dirs, folders(ctx, element, dir)...)
		}
	}
	_, ok := lookIn(dirs, kind.FileNames(name))
	return ok
}

// A File is a file found along a path.
type File struct {
	Name string // without folder and extension
	Path string
}

// List returns the files of a kind that [Finder.Find] can find by a plain name,
// sorted by name.
func (f *Finder) List(ctx context.Context, kind Kind, dir string) []File {
	paths := filesIn([]string{dir}, kind)
	for _, element := range f.elements(ctx, kind) {
		if element == installation {
			paths = append(paths, f.listInstalled(ctx, kind)...)
		} else {
			paths = append(paths, filesIn(folders(ctx, element, dir), kind)...)
		}
	}
	files := make([]File, len(paths))
	for i, path := range paths {
		files[i] = File{strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), path}
	}
	slices.SortStableFunc(files, func(a, b File) int { return strings.Compare(a.Name, b.Name) })
	return slices.CompactFunc(files, func(a, b File) bool { return a.Name == b.Name })
}

// elements returns the search path of a kind.
func (f *Finder) elements(ctx context.Context, kind Kind) []string {
	e := expander{windows: runtime.GOOS == "windows", variable: func(name string) string { return f.Variable(ctx, name) }}
	return e.elements(firstSet(kind.variables()))
}

// Variable returns a variable of the environment, or else of the installation's
// texmf.cnf, or else nothing.
func (f *Finder) Variable(ctx context.Context, name string) string {
	if value := Getenv(name); value != "" {
		return value
	}
	return f.kpsewhich(ctx, Style, "-var-value="+name)
}

// isAnchored reports whether name says where it is, so that no path applies.
func isAnchored(name string) bool {
	first, _, nested := strings.Cut(filepath.ToSlash(name), "/")
	return filepath.IsAbs(name) || nested && (first == "" || first == "." || first == "..")
}
