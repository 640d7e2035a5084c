// Package texpath finds databases, styles and TeX sources as kpathsea, the
// search library of TeX Live, does.
//
// A search path comes from an environment variable such as BSTINPUTS. It is a
// list of elements, each a folder or a pattern of folders. An extra separator
// stands for the default path, which is also used when the variable is unset:
// the one in texmf.cnf, or else the current folder and the installation. This
// package searches all but the installation's indexed trees, and asks kpsewhich
// about those, so a job whose files are local starts no other program and needs no TeX.
package texpath

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"bibls/internal/analysis/model/source"
)

// A Kind is a kind of file that has a search path of its own.
type Kind int

// The kinds of file.
const (
	Database     Kind = iota // .bib, along BIBINPUTS
	Style                    // .bst, along BSTINPUTS
	Source                   // .tex, along TEXINPUTS
	CharacterSet             // .csf, named in full, along BSTINPUTS
)

var kinds = [...]struct {
	format, program string
	variables       []string
}{
	Database:     {"bib", "bibtex", []string{"BIBINPUTS", "TEXBIB"}},
	Style:        {"bst", "bibtex", []string{"BSTINPUTS"}},
	Source:       {"tex", "latex", []string{"TEXINPUTS"}},
	CharacterSet: {"bst", "bibtex8", []string{"BSTINPUTS"}},
}

// program returns the name under which files of a kind are searched for.
func (f *Finder) program(kind Kind) string {
	if kind == Source || f.Program == "" {
		return kinds[kind].program
	}
	return f.Program
}

// variables lists the variables that may hold the path of a kind, the strongest first.
func (f *Finder) variables(kind Kind) []string {
	var names []string
	for _, name := range kinds[kind].variables {
		names = append(names, spellings(name, f.program(kind))...)
	}
	return names
}

// spellings lists the names under which a program looks for a variable.
func spellings(name, program string) []string {
	return []string{name + "." + program, name + "_" + program, name}
}

// firstSet returns the first value that one of the variables has.
func firstSet(names []string, lookUp func(name string) string) string {
	for _, name := range names {
		if value := lookUp(name); value != "" {
			return value
		}
	}
	return ""
}

// FileNames returns the names that are tried for name, in order.
func (k Kind) FileNames(name string) []string {
	suffix := "." + kinds[k].format
	switch {
	case k == CharacterSet || strings.EqualFold(filepath.Ext(name), suffix):
		return []string{name}
	case k == Source:
		return []string{name + suffix, name}
	}
	return []string{name + suffix}
}

// A Finder searches along the paths in the process's environment. It remembers
// texmf.cnf and what kpsewhich said, and looks at the disk afresh each time. The zero value is
// ready to use, also concurrently.
type Finder struct {
	// Program, if set, takes the place of "bibtex" in names such as BSTINPUTS.bibtex.
	Program string

	answers    sync.Map // kpsewhich's arguments, joined → its output
	sources    sourceIndex
	readConfig sync.Once
	config     config
}

// Find looks for a file in dir, and then as [Finder.Search] does. The name may
// lack its extension.
func (f *Finder) Find(ctx context.Context, kind Kind, name, dir string) (path string, ok bool) {
	if path, ok := f.lookIn([]string{dir}, kind.FileNames(name)); ok {
		return path, true
	}
	return f.Search(ctx, kind, name, dir)
}

// Search finds the file that a TeX program started in dir would open.
func (f *Finder) Search(ctx context.Context, kind Kind, name, dir string) (path string, ok bool) {
	names := kind.FileNames(name)
	if isAnchored(name) {
		return f.lookIn([]string{dir}, names)
	}
	for _, element := range f.elements(ctx, kind) {
		if element == installation {
			path, ok = f.findInstalled(ctx, kind, name)
		} else {
			path, ok = f.lookIn(folders(ctx, element, dir), names)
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
	_, ok := f.lookIn(dirs, kind.FileNames(name))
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
		files[i] = File{source.Stem(path), path}
	}
	slices.SortStableFunc(files, func(a, b File) int { return strings.Compare(a.Name, b.Name) })
	return slices.CompactFunc(files, func(a, b File) bool { return a.Name == b.Name })
}

// elements returns the search path of a kind.
func (f *Finder) elements(ctx context.Context, kind Kind) []string {
	e := f.expander(ctx, f.program(kind))
	elements := e.elements(firstSet(f.variables(kind), os.Getenv))
	configured := firstSet(f.variables(kind), f.configured)
	if configured == "" {
		return elements
	}
	return replaceDefault(elements, withInstallation(e.expand(configured), kind))
}

// withInstallation leaves to kpsewhich the trees of texmf.cnf from the first
// indexed one on. It cannot search a relative one, since it runs in another folder.
func withInstallation(configured []string, kind Kind) []string {
	var elements []string
	installed := false
	for _, element := range configured {
		isIndexed := strings.HasPrefix(element, indexed)
		switch {
		case !isIndexed && !filepath.IsAbs(element):
			elements = append(elements, element)
		case kind == Source: // a document loads many files, and each would walk the user's trees again
		case isIndexed && !installed:
			elements = append(elements, installation)
			installed = true
		case !installed:
			elements = append(elements, element)
		}
	}
	if kind == Source {
		return append(elements, installation)
	}
	return elements
}

func (f *Finder) expander(ctx context.Context, program string) *expander {
	return &expander{windows: runtime.GOOS == "windows", variable: func(name string) string {
		if name == "progname" {
			return program
		}
		value := f.setting(name, program)
		if value == "" && f.config == nil {
			return f.kpsewhich(ctx, Style, "-var-value="+name)
		}
		return value
	}}
}

// configured returns a variable of texmf.cnf.
func (f *Finder) configured(name string) string {
	f.readConfig.Do(func() { f.config = readConfig() })
	return f.config[name]
}

func (f *Finder) setting(name, program string) string {
	names := spellings(name, program)
	return cmp.Or(firstSet(names, os.Getenv), firstSet(names, f.configured))
}

// Setting returns a variable as BibTeX sees it, not expanded: that of the
// environment, or else of texmf.cnf. NAME_bibtex overrides NAME. It starts no program.
func (f *Finder) Setting(name string) string { return f.setting(name, f.program(Style)) }

// Variable is [Finder.Setting] with the variables in the value expanded. If no
// texmf.cnf is found, it asks kpsewhich.
func (f *Finder) Variable(ctx context.Context, name string) string {
	return expandTilde(f.expander(ctx, f.program(Style)).variables("${" + name + "}"))
}

// isAnchored reports whether name says where it is, so that no path applies.
func isAnchored(name string) bool {
	first, _, nested := strings.Cut(filepath.ToSlash(name), "/")
	return filepath.IsAbs(name) || nested && (first == "" || first == "." || first == "..")
}
