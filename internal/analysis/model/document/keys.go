package document

import (
	"bibls/internal/analysis/model/source"
	"bibls/syntax"
)

// A KeyIndex knows the places of a document where keys are typed. Only editing
// asks it, so a reader may put that work off until then.
type KeyIndex interface {
	// ListAt returns the list of keys around an offset in one of the document's Sources.
	ListAt(file *source.File, offset int) (KeyList, bool)
	// Mentions returns the keys that are named but not cited: by \defcitealias, say, or in a branch that is switched off.
	Mentions() []Citation
}

// A KeyList is the keys of one citation, which may be half typed.
type KeyList struct {
	Keys []Citation
	// Bibliography is the one that the list cites from, or nil if that is not known.
	Bibliography *Bibliography
}

// At returns the key under a cursor, and the list's other keys. Between keys, as
// after the comma of `\cite{a,`, the key is empty and stands at the cursor.
func (l KeyList) At(file *source.File, offset int) (key Citation, others []string) {
	key.Location = source.Location{File: file, Span: syntax.Span{Start: offset, End: offset}}
	for _, listed := range l.Keys {
		if key.Key == "" && listed.Location.File == file && listed.Location.Span.Touches(offset) {
			key = listed
		} else {
			others = append(others, listed.Key)
		}
	}
	return key, others
}
