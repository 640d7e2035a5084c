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
	// Broken are the errors of the items that were left as they are, with spans in the original.
	Broken []syntax.Error
}

// File formats a database or a style. It refuses while the file's bibls.toml has
// an error, since the layout would not be the one that was asked for.
func File(snapshot *workspace.Snapshot, file *source.File) (Result, error) {
	if !Knows(file.Kind) {
		return Result{}, fmt.Errorf("cannot format %s: it is not a .bib or .bst file", file.Name())
	}
	if settings := snapshot.ConfigFile(file.Path); settings != nil {
		if findings := snapshot.ReadConfig(settings).Problems; len(findings) > 0 {
			line, _ := settings.Position(findings[0].Span.Start)
			path := source.ShortPath(settings.Path)
			return Result{}, fmt.Errorf("cannot format %s: %s:%d: %s", file.Name(), path, line, findings[0].Message)
		}
	}
	f := formatterFor(snapshot, file)
	edits, text, err := f.edits(file, syntax.Span{End: file.Text.Len()})
	return Result{text, len(edits) > 0, f.broken(file)}, err
}

// PassesPlainly reports whether a file that [File] would change is formatted under a plainer reading: with a legacy
// encoding taken byte by byte, or in its evident dialect. Some sound entries seem broken then, and stay.
// The first release read files so, and what it has formatted must still pass a check.
func PassesPlainly(snapshot *workspace.Snapshot, file *source.File) bool {
	usual := formatterFor(snapshot, file)
	plain, bytewise := usual, file.Bytewise()
	if file.Kind == source.Bib {
		plain.dialect = snapshot.Project(file).EvidentDialect(bytewise)
	}
	return bytewise != file && usual.keeps(bytewise) || plain.dialect != usual.dialect && plain.keeps(bytewise)
}

func (f formatter) keeps(file *source.File) bool {
	edits, _, err := f.edits(file, syntax.Span{End: file.Text.Len()})
	return err == nil && len(edits) == 0
}

// broken returns the syntax errors of a file, with spans in the file.
func (f formatter) broken(file *source.File) []syntax.Error {
	var errors []syntax.Error
	start := 0
	add := func(text string, err *syntax.Error) {
		if err != nil {
			errors = append(errors, syntax.Error{Span: err.Span.Shift(start), Message: err.Message})
		}
		start += len(text)
	}
	if file.Kind == source.Bst {
		for _, item := range file.Bst().All() {
			add(item.Text, item.Err)
		}
	} else {
		for _, item := range file.Bib(f.dialect).All() {
			add(item.Text, item.Err)
		}
	}
	return errors
}
