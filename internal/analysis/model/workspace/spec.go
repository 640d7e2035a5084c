package workspace

import (
	"fmt"
	"slices"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/document/latex"
	"bibls/internal/analysis/model/document/markup"
	"bibls/internal/analysis/model/source"
)

// A spec is one bibliography of a document, before its databases and style are looked up.
type spec struct {
	*document.Bibliography
	document *document.Document
	id       string
}

// emptySpec returns the spec of a file that no document names.
func emptySpec(file *source.File) *spec {
	return &spec{Bibliography: new(document.Bibliography), document: &document.Document{Main: file}, id: file.Path}
}

// A reading is a document's specs, which hold until the disk or one of the buffers that they come from changes.
type reading struct {
	main    *source.File
	buffers []*source.File
	specs   []*spec
}

// specsOf returns the bibliographies of a main file. There is at least one.
func (s *Snapshot) specsOf(main *source.File) []*spec {
	return s.layout.documents.get(main, func() []*spec {
		if earlier, ok := s.view.inputs.readings.Load(main.Path); ok && s.stillHolds(earlier.(*reading), main) {
			return earlier.(*reading).specs
		}
		r := &reading{main: main}
		read := readDocument(documentFiles{s, &r.buffers}, main)
		for i, bibliography := range read.Bibliographies {
			r.specs = append(r.specs, &spec{bibliography, read, fmt.Sprintf("%s#%d", main.Path, i)})
		}
		s.view.inputs.readings.Store(main.Path, r)
		return r.specs
	})
}

func (s *Snapshot) stillHolds(r *reading, main *source.File) bool {
	return r.main == main && !slices.ContainsFunc(r.buffers, func(buffer *source.File) bool { return s.buffers[buffer.Path] != buffer })
}

// readDocument hands a main file to the reader of its language.
func readDocument(files document.Files, main *source.File) *document.Document {
	if main.Kind.IsMarkup() {
		return markup.Read(files, main)
	}
	return latex.Read(files, main)
}
