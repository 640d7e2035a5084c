// Package markup reads documents in Pandoc's Markdown and in Typst.
package markup

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/outline"
	"bibls/internal/syntax/pandoc"
	"bibls/internal/syntax/typst"
)

type reader struct {
	files        document.Files
	document     *document.Document
	bibliography *document.Bibliography
	// root is the folder of a Quarto project, or "".
	root string

	seen          map[*source.File]bool
	cited         []placedName
	labels, words map[string]bool
}

type placedName struct {
	outline.Name
	at source.Location
}

// Read returns the document that starts at a Markdown or Typst file.
func Read(files document.Files, main *source.File) *document.Document {
	r := &reader{
		files: files, bibliography: new(document.Bibliography),
		seen: map[*source.File]bool{}, labels: map[string]bool{}, words: map[string]bool{},
	}
	r.document = &document.Document{Main: main, Bibliographies: []*document.Bibliography{r.bibliography}}
	if main.Kind == source.Typst {
		r.bibliography.System = document.Typst
		r.read(main, files.Dir(main.Path))
	} else {
		r.bibliography.System = document.Pandoc
		r.readMarkdown(main)
	}
	r.addCitations()
	return r.document
}

func outlineOf(file *source.File) *outline.File {
	return source.Derived(file, func() *outline.File {
		if file.Kind == source.Typst {
			return typst.Parse(file.Text.String())
		}
		return pandoc.Parse(file.Text.String())
	})
}

// read adds a file and all that it includes. Its names start in dir.
func (r *reader) read(file *source.File, dir string) {
	if r.seen[file] {
		return
	}
	r.seen[file] = true
	r.document.Sources = append(r.document.Sources, file)
	found := outlineOf(file)
	r.bibliography.OtherKeys = r.bibliography.OtherKeys || found.OtherKeys
	for _, name := range found.Names {
		at := source.Location{File: file, Span: name.Span}
		switch name.Kind {
		case outline.Label:
			r.labels[name.Text] = true
		case outline.Word:
			r.words[name.Text] = true
		case outline.Database:
			r.addDatabase(document.FileRef{Name: name.Text, Dir: dir, At: at})
		case outline.Include:
			r.include(name.Text, dir, at)
		case outline.Possible:
			r.words[name.Text] = true
			r.cited = append(r.cited, placedName{name, at})
		default:
			r.cited = append(r.cited, placedName{name, at})
		}
	}
}

func (r *reader) include(name, dir string, at source.Location) {
	if name == "" {
		r.addUnread(at, "the name of this file is computed, so its citations are not known", false)
		return
	}
	file, err := r.files.File(r.pathOf(name, dir))
	switch {
	case err != nil:
		r.addUnread(at, fmt.Sprintf("cannot read the included file %q", name), true)
	case file.Kind == source.Typst && r.bibliography.System == document.Typst:
		r.read(file, r.files.Dir(file.Path))
	case file.Kind == source.Markdown:
		r.read(file, dir) // Quarto pastes the text, so its names start where the includer's do
	}
}

func (r *reader) addUnread(at source.Location, message string, absent bool) {
	r.document.Unread = append(r.document.Unread, document.Unread{At: at, Message: message, Absent: absent, HidesCitations: true})
}

// pathOf returns the path for a name. A leading slash stands for the project's
// root. Typst is told that on its command line, so the nearest folder that fits is taken.
func (r *reader) pathOf(name, dir string) string {
	if strings.HasPrefix(name, "/") {
		for _, root := range ancestors(r.files.Dir(r.document.Main.Path)) {
			path := filepath.Join(root, name)
			if (root == r.root || r.bibliography.System == document.Typst) && exists(path) {
				return path
			}
		}
	}
	return source.Join(dir, name)
}

// exists does not read the file, which may be a database whose encoding depends on this document.
func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// ancestors returns a folder and all above it.
func ancestors(dir string) []string {
	var all []string
	for ; dir != "" && !slices.Contains(all, dir); dir = filepath.Dir(dir) {
		all = append(all, dir)
	}
	return all
}

func (r *reader) addDatabase(ref document.FileRef) {
	if source.KindOf(ref.Name) != source.Bib || strings.Contains(ref.Name, "://") {
		r.bibliography.OtherKeys = true
		return
	}
	if strings.HasPrefix(ref.Name, "/") {
		ref.Name = r.pathOf(ref.Name, ref.Dir)
	}
	r.bibliography.Databases = append(r.bibliography.Databases, ref)
}

// addCitations tells the keys from the labels, which are all known only at the end.
func (r *reader) addCitations() {
	index := keyIndex{}
	for _, name := range r.cited {
		if name.Kind != outline.Citation && r.labels[name.Text] || r.isQuarto() && isCrossReference(name.Text, "-") {
			continue
		}
		citation := document.Citation{Key: name.Text, Location: name.at, Indirect: name.Text == "*", MayBeLabel: r.mayBeLabel(name.Name)}
		index[name.at.File] = append(index[name.at.File], groupedKey{citation, name.Group})
		if name.Text != "" {
			r.bibliography.Citations = append(r.bibliography.Citations, citation)
		}
	}
	r.document.Keys = index
}

// mayBeLabel reports whether a filter or a package may make a label of a name. Those
// of Typst use strings, as glossaries do, or other labels, as in fig:moss or listing:3.
func (r *reader) mayBeLabel(name outline.Name) bool {
	if name.Kind != outline.Reference {
		return name.Kind == outline.Possible
	}
	if r.bibliography.System == document.Pandoc {
		return isCrossReference(name.Text, "-") || isCrossReference(name.Text, ":")
	}
	before, after, _ := strings.Cut(name.Text, ":")
	return r.words[name.Text] || r.words[before] || r.labels[before] || after != "" && r.labels[after]
}
