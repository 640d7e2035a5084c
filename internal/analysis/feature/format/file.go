package format

import (
	"fmt"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/bibfmt"
	"bibls/syntax"
	"bibls/syntax/bst"
)

// Defaults returns the options that hold when nothing is set.
func Defaults() bibfmt.Options { return bibfmt.Defaults() }

// Knows reports whether files of a kind can be formatted.
func Knows(kind source.Kind) bool { return kind == source.Bib || kind == source.Bst }

// GuessKind tells a style from a database by its text.
func GuessKind(file *source.File) source.Kind {
	for _, item := range file.Bst().All() {
		if item.Kind != bst.Trivia {
			if item.Err == nil && len(item.Groups) > 0 {
				return source.Bst
			}
			break
		}
	}
	return source.Bib
}

// A Result is a whole file, formatted.
type Result struct {
	Text    string
	Changed bool
	// Broken are the faults of the items that were left as they are, with spans in the original.
	Broken []syntax.Error
}

// File formats a database or a style. It refuses while the file's bibls.toml has
// a fault, since the layout would not be the one that was asked for.
func File(snapshot *workspace.Snapshot, file *source.File) (Result, error) {
	if !Knows(file.Kind) {
		return Result{}, fmt.Errorf("cannot format %s: it is not a .bib or .bst file", file.Name())
	}
	if settings := snapshot.ConfigFile(file.Path); settings != nil {
		if faults := snapshot.ReadConfig(settings).Problems; len(faults) > 0 {
			line, _ := settings.Position(faults[0].Span.Start)
			return Result{}, fmt.Errorf("cannot format %s: %s:%d: %s", file.Name(), source.ShortPath(settings.Path), line, faults[0].Message)
		}
	}
	f := formatterFor(snapshot, file)
	edits, text, err := f.edits(file, syntax.Span{End: file.Text.Len()})
	return Result{text, len(edits) > 0, f.broken(file)}, err
}

func (f formatter) broken(file *source.File) []syntax.Error {
	var faults []syntax.Error
	add := func(fault *syntax.Error, start func(int) int, i int) {
		if fault != nil {
			faults = append(faults, syntax.Error{Span: fault.Span.Shift(start(i)), Message: fault.Message})
		}
	}
	if file.Kind == source.Bst {
		tree := file.Bst()
		for i, item := range tree.All() {
			add(item.Err, tree.Start, i)
		}
		return faults
	}
	tree := file.Bib(f.dialect)
	for i, item := range tree.All() {
		add(item.Err, tree.Start, i)
	}
	return faults
}
