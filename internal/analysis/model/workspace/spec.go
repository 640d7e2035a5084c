package workspace

import (
	"fmt"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/document/latex"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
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

// specsOf returns the bibliographies of a main file. There is at least one.
func (s *Snapshot) specsOf(main *source.File) []*spec {
	return s.layout.documents.get(main, func() []*spec {
		read := s.readDocument(main)
		var specs []*spec
		for i, bibliography := range read.Bibliographies {
			specs = append(specs, &spec{bibliography, read, fmt.Sprintf("%s#%d", main.Path, i)})
		}
		return specs
	})
}

// readDocument hands a main file to the reader of its language.
func (s *Snapshot) readDocument(main *source.File) *document.Document {
	return latex.Read(documentFiles{s}, main)
}

// documentFiles are a snapshot's files as a reader sees them.
type documentFiles struct{ *Snapshot }

func (f documentFiles) Find(kind texpath.Kind, name, dir string) string {
	return f.find(kind, name, dir)
}

func (f documentFiles) Aux(main *source.File) *source.File { return f.auxOf(main) }
