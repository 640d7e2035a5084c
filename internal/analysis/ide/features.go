// Package ide defines what a language offers an editor, in bytes and plain Go
// types. The server converts; it knows nothing of what the results mean.
package ide

import (
	"context"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax"
)

// A Request asks about a span of a file. The span is empty for a cursor, and
// the whole text where the question is about the file.
type Request struct {
	Snapshot *workspace.Snapshot
	File     *source.File
	Span     syntax.Span
	// Triggered marks a completion that a typed punctuation mark asked for, not the user.
	Triggered bool
	// Excerpt, if set, allows a check to leave findings out.
	Excerpt *Excerpt
	// Bibliographies, if set, holds the IDs of the only projects that a check is about.
	Bibliographies []string
}

// An Excerpt says which of a file's findings are needed. A checker may give a
// count in place of the others: see [diag.Diagnostic.Omitted].
type Excerpt struct {
	// The Least findings that are nearest to the offset Focus are needed. So are the nearest
	// of each severity, as many as make up Most together with all that are more severe.
	Focus, Least, Most int
	// Severity gives the severity that the settings make of a finding's. If it is nil, none counts as more severe than another.
	Severity func(*diag.Rule, diag.Severity) diag.Severity
	// So are all that meet one of the Spans.
	Spans []syntax.Span
	// NearOnly lets a quick check of much new text stop after the syntax errors and
	// the screens around the focus. It then neither finds nor counts the rest.
	NearOnly bool
}

// WholeFile returns the request about all of a file.
func WholeFile(snapshot *workspace.Snapshot, file *source.File) Request {
	return Request{Snapshot: snapshot, File: file, Span: syntax.Span{End: file.Text.Len()}}
}

// Concerns reports whether the request is about a project.
func (r Request) Concerns(project *workspace.Project) bool {
	return r.Bibliographies == nil || slices.Contains(r.Bibliographies, project.ID)
}

// Offset returns the cursor.
func (r Request) Offset() int { return r.Span.Start }

// A Feature answers a request. The zero result means that there is nothing to
// say. An error is shown to the user, as the reason for a refusal.
type Feature[T any] func(ctx context.Context, r Request) (T, error)

// A Depth says how long a check may take.
type Depth uint8

const (
	// Quick runs on every keystroke. It repeats the deep findings that still hold.
	Quick Depth = iota
	// Deep finds everything, however long it takes, unless it is cancelled.
	Deep
)

// A Checker finds faults in one kind of file. Settings and ignore comments
// are applied afterwards, so it also reports the rules that are off, unless it
// asks the settings in order to save work.
type Checker struct {
	Rules []*diag.Rule
	// Check returns a slice that the caller may change, and whether a deep check would add nothing.
	Check func(ctx context.Context, r Request, depth Depth) (findings []diag.Diagnostic, complete bool)
	// Fixes returns the fixes for a finding that Check gave for the same request.
	Fixes func(ctx context.Context, r Request, finding diag.Diagnostic) []diag.Fix
}

// An Editor holds the editing features for one kind of file. Any may be nil.
type Editor struct {
	Hover      Feature[*Hover]
	Complete   Feature[Completions]
	Signature  Feature[*Signature]
	Definition Feature[[]source.Location]
	// Occurrences serves references, and highlights, for which thisFileOnly is set.
	Occurrences func(ctx context.Context, r Request, thisFileOnly bool) ([]Occurrence, error)
	// PrepareRename returns the name under the cursor, or nil.
	PrepareRename Feature[*syntax.Span]
	Rename        func(ctx context.Context, r Request, newName string) ([]source.Change, error)
	// RenameWarning says what a rename at the cursor may miss, or is "".
	RenameWarning Feature[string]
	Outline       Feature[[]Symbol]
	// Search returns at most limit of the file's symbols that match a workspace query, best first.
	Search func(ctx context.Context, r Request, query string, limit int) []Symbol
	Folds  Feature[[]Fold]
	// Selections returns the spans around the cursor, each inside the next.
	Selections Feature[[]syntax.Span]
	// Tokens returns those that meet the request's span, in order and without overlap.
	Tokens Feature[[]Token]
	Links  Feature[[]Link]
	Hints  Feature[[]Hint]
	// Refactor returns the changes on offer for the request's span.
	Refactor Feature[[]Refactoring]
	// Callable returns the function at the cursor. Callers and Callees are asked at its name.
	Callable Feature[*Symbol]
	Callers  Feature[[]Call]
	Callees  Feature[[]Call]
}

// A Language is all that the server offers for one kind of file.
type Language struct {
	Checker
	Editor
	// Format returns the smallest edits that format the items that meet the request's span.
	Format Feature[[]syntax.Edit]
	Lenses Feature[[]Lens]
}
