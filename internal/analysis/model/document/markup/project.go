package markup

import (
	"path/filepath"
	"slices"
	"strings"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
	"bibls/internal/syntax/outline"
	"bibls/internal/syntax/pandoc"
)

// readMarkdown reads a file under the metadata of its project. The index of a book stands for all its chapters.
func (r *reader) readMarkdown(main *source.File) {
	dir := r.files.Dir(main.Path)
	r.findRoot(dir)
	r.read(main, dir)
	if IsAboutProject(main.Path) {
		return
	}
	r.inheritMetadata(dir)
	if !IsIndex(main.Path) {
		return
	}
	for _, name := range r.chapters(dir) {
		if source.KindOf(name) != source.Markdown {
			continue // the title of a part
		}
		chapter, err := r.files.File(source.Join(dir, name))
		if err != nil {
			r.addUnread(source.Location{File: main}, "cannot read the chapter "+name, true)
			continue
		}
		r.read(chapter, r.files.Dir(chapter.Path))
		r.inheritMetadata(r.files.Dir(chapter.Path))
	}
}

// IsIndex reports whether a file has the name that the first file of a book has.
func IsIndex(path string) bool { return strings.HasPrefix(filepath.Base(path), "index.") }

// IsAboutProject reports whether a file is a README.md or the like, to which the project's databases do not apply.
func IsAboutProject(path string) bool {
	name := strings.TrimSuffix(strings.ToUpper(filepath.Base(path)), ".MD")
	return slices.Contains([]string{"README", "CHANGELOG", "NEWS", "CONTRIBUTING", "LICENSE", "CODE_OF_CONDUCT"}, name)
}

// metadata returns the named YAML file of a folder and what it says, or nil.
func (r *reader) metadata(dir, name string) (*source.File, *pandoc.Metadata) {
	for _, extension := range []string{".yml", ".yaml"} {
		if file, err := r.files.File(filepath.Join(dir, name+extension)); err == nil {
			return file, source.Derived(file, func() *pandoc.Metadata { return pandoc.ParseMetadata(file.Text.String()) })
		}
	}
	return nil, nil
}

func (r *reader) findRoot(dir string) {
	for _, above := range ancestors(dir) {
		if file, _ := r.metadata(above, "_quarto"); file != nil {
			r.root = above
			return
		}
	}
}

// inheritMetadata adds what a Quarto project says for the files of a folder.
func (r *reader) inheritMetadata(dir string) {
	if r.root == "" {
		return
	}
	r.addMetadata(r.metadata(r.root, "_quarto"))
	for _, above := range ancestors(dir) {
		if source.IsWithin(above, r.root) {
			r.addMetadata(r.metadata(above, "_metadata"))
		}
	}
}

func (r *reader) addMetadata(file *source.File, metadata *pandoc.Metadata) {
	if file == nil || r.seen[file] {
		return
	}
	r.seen[file] = true
	r.document.Support = append(r.document.Support, file)
	r.bibliography.OtherKeys = r.bibliography.OtherKeys || metadata.OtherKeys
	for _, name := range metadata.Names {
		if name.Kind != outline.Database {
			r.cited = append(r.cited, placedName{name, source.Location{File: file, Span: name.Span}})
			continue
		}
		// Editors do not show findings in the YAML file, so they stand at the start of the document.
		at := source.Location{File: r.document.Main}
		r.addDatabase(document.FileRef{Name: name.Text, Dir: filepath.Dir(file.Path), At: at, By: file.Name()})
	}
}

// chapters returns the names of the files of the book whose index is in dir.
func (r *reader) chapters(dir string) []string {
	if _, quarto := r.metadata(dir, "_quarto"); quarto != nil {
		return quarto.Chapters
	}
	_, bookdown := r.metadata(dir, "_bookdown")
	switch {
	case bookdown != nil && len(bookdown.Chapters) > 0:
		return bookdown.Chapters
	case bookdown != nil || strings.Contains(r.document.Main.Text.String(), "bookdown::"):
		isLeftOut := func(path string) bool { return strings.HasPrefix(filepath.Base(path), "_") }
		return slices.DeleteFunc(texpath.Glob("*.[Rr]md", dir), isLeftOut)
	}
	return nil
}

// crossReferenceKinds start the labels of Quarto, as in fig-moss, and of pandoc-crossref, as in fig:moss.
var crossReferenceKinds = strings.Fields("fig tbl sec eq lst thm lem cor prp cnj def exm exr sol rem alg tip nte wrn imp cau")

func isCrossReference(key, separator string) bool {
	kind, _, found := strings.Cut(key, separator)
	return found && slices.Contains(crossReferenceKinds, strings.ToLower(kind))
}

func (r *reader) isQuarto() bool {
	return r.root != "" || strings.EqualFold(filepath.Ext(r.document.Main.Path), ".qmd")
}
