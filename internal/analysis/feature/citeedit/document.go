package citeedit

import (
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/citekey"
)

// Editor is the editing features of a document. Outside citations it says
// nothing, and leaves the text to a server for the document's own language.
var Editor = WithKeys(ide.Editor{}, keyInDocument, slotInDocument)

func keyInDocument(r ide.Request) (citekey.Key, bool) {
	key, _, ok := citationAt(r)
	return key, ok && key.Text != "" && key.Text != "*"
}

func slotInDocument(r ide.Request) (citekey.Slot, bool) {
	key, others, ok := citationAt(r)
	return citekey.Slot{Span: key.At.Span, Projects: key.Projects, Relevance: citekey.Citable(others)}, ok
}

// citationAt is [citekey.InDocument], unless the settings switch citations off.
func citationAt(r ide.Request) (key citekey.Key, others []string, ok bool) {
	if !r.Snapshot.Settings(r.File.Path).Citations {
		return citekey.Key{}, nil, false
	}
	return citekey.InDocument(r.Snapshot, r.File, r.Offset())
}
