// Package outline holds what the scanners of Pandoc Markdown and Typst find in one file.
package outline

import "bibls/syntax"

// A Kind is what a name stands for.
type Kind uint8

// The kinds of name.
const (
	Citation  Kind = iota // a key; it is empty where one is still to be typed
	Reference             // a key, unless the document has such a label
	Possible              // a label that is handed to a function, which may cite it
	Label                 // a label that the document defines
	Word                  // a string in code, of which a function may make a label
	Database              // a file of references, in any format
	Include               // a file that is read at this place; it is empty if the name is computed
)

// A Name is a key, a label or a file's name, where it is written.
type Name struct {
	Kind Kind
	Text string
	Span syntax.Span
	// Group is the same for the keys of one citation.
	Group int
}

// A File is the outline of one file.
type File struct {
	// Names are in the order of the text.
	Names []Name
	// OtherKeys reports that the file defines references or labels that are not among Names.
	OtherKeys bool
}

// Add appends the name that stands in text from start to end.
func (f *File) Add(kind Kind, text string, start, end int) *Name {
	f.Names = append(f.Names, Name{Kind: kind, Text: text[start:end], Span: syntax.Span{Start: start, End: end}, Group: start})
	return &f.Names[len(f.Names)-1]
}
