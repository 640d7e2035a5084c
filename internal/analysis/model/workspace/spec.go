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
	// whole is the last reading that went through the whole document. It may be this one.
	whole *reading
}

// specsOf returns the bibliographies of a main file. There is at least one.
func (s *Snapshot) specsOf(main *source.File) []*spec {
	return s.layout.documents.get(main, func() []*spec {
		stored, _ := s.view.inputs.readings.Load(main.Path)
		earlier, _ := stored.(*reading)
		if earlier != nil && earlier.main == main && len(s.editedSince(earlier)) == 0 {
			return earlier.specs
		}
		r, read := s.reread(earlier, main)
		if read == nil {
			r = &reading{main: main}
			r.whole = r
			files := documentFiles{s, &r.buffers}
			files.note(main)
			read = readDocument(files, main)
		}
		for i, bibliography := range read.Bibliographies {
			r.specs = append(r.specs, &spec{bibliography, read, fmt.Sprintf("%s#%d", main.Path, i)})
		}
		s.view.inputs.readings.Store(main.Path, r)
		return r.specs
	})
}

// editedSince returns those buffers of a reading that have another version now.
func (s *Snapshot) editedSince(r *reading) []*source.File {
	return slices.DeleteFunc(slices.Clone(r.buffers), func(buffer *source.File) bool { return s.buffers[buffer.Path] == buffer })
}

// reread follows the edits to one buffer since the last whole reading. The document is nil if it cannot.
func (s *Snapshot) reread(earlier *reading, main *source.File) (*reading, *document.Document) {
	if earlier == nil {
		return nil, nil
	}
	whole := earlier.whole
	edited, rereader := s.editedSince(whole), whole.specs[0].document.Rereader
	if len(edited) != 1 || rereader == nil {
		return nil, nil
	}
	from, to := edited[0], s.buffers[edited[0].Path]
	if main != whole.main && (from != whole.main || to != main) {
		return nil, nil
	}
	r := &reading{main: main, buffers: slices.Clone(whole.buffers), whole: whole}
	r.buffers[slices.Index(r.buffers, from)] = to
	return r, rereader.Reread(documentFiles{s, &r.buffers}, from, to)
}

// readDocument hands a main file to the reader of its language.
func readDocument(files document.Files, main *source.File) *document.Document {
	if main.Kind.IsMarkup() {
		return markup.Read(files, main)
	}
	return latex.Read(files, main)
}
