// Package analysis checks and previews the files on disk, with the same results
// that the language server gives for an editor's buffers.
//
// The implementation lives in internal/analysis: model says what the files
// mean, feature has the checkers and the preview, and check applies the settings.
package analysis

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"bibls/internal/analysis/check"
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

// CheckOptions override what the documents and bibls.toml say. The zero value overrides nothing.
type CheckOptions struct {
	// Style is a style's name or path.
	Style string
	// Dialect is "bibtex" or "biblatex".
	Dialect string
	// Fix applies the safe fixes to the files first.
	Fix bool
}

// A Report is the result of a check.
type Report struct {
	// Findings are in the order of the files, and in each by place.
	Findings []Finding
	// Files is the number of files checked, and Fixed that of fixes applied.
	Files, Fixed int
}

// A Place is a range in a file. Lines and columns count from 1, columns in
// characters, and the end is exclusive.
type Place struct {
	File      string `json:"file"`
	Line      int    `json:"line"`
	Column    int    `json:"column"`
	EndLine   int    `json:"endLine"`
	EndColumn int    `json:"endColumn"`
}

// A Finding is one diagnostic.
type Finding struct {
	Place
	// Severity is "error", "warning", "information" or "hint".
	Severity string `json:"severity"`
	Code     string `json:"code"`
	Message  string `json:"message"`
	// Witness is a small database on which BibTeX shows a style's fault.
	Witness string `json:"witness,omitempty"`
	Related []Note `json:"related,omitempty"`
	// SourceLine is the text of the line on which the finding starts.
	SourceLine string `json:"-"`
}

// A Note is another place that a finding involves.
type Note struct {
	Place
	Message string `json:"message"`
}

// Check checks files, and the files under folders. An .aux file stands for the
// databases that it names. A file that cannot be read or written does not keep
// the others from being checked: the report then comes with an error.
func Check(ctx context.Context, paths []string, options CheckOptions) (Report, error) {
	w, err := languages.NewWorkspace(map[string]any{"style": options.Style, "dialect": options.Dialect})
	if err != nil {
		return Report{}, err
	}
	run := &checkRun{workspace: w, names: map[string]string{}}
	for _, path := range paths {
		run.failures = append(run.failures, run.add(ctx, path))
	}
	if err := run.requireStyle(options.Style); err != nil {
		return Report{}, err
	}
	if options.Fix {
		for _, path := range run.paths {
			run.failures = append(run.failures, run.fix(ctx, path))
		}
	}
	for _, path := range run.paths {
		run.failures = append(run.failures, run.check(ctx, path))
	}
	return run.report, errors.Join(append(run.failures, ctx.Err())...)
}

// A checkRun is the state of one call of Check.
type checkRun struct {
	workspace *workspace.Workspace
	paths     []string
	names     map[string]string // how the caller would spell each of the paths
	report    Report
	failures  []error
}

// add adds the files that one of the caller's paths stands for.
func (r *checkRun) add(ctx context.Context, given string) error {
	path, err := filepath.Abs(given)
	if err != nil {
		return err
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		r.workspace.AddRoot(path)
		r.workspace.Scan(ctx, path, nil)
		for _, file := range workspace.FilesUnder(path) {
			if source.KindOf(file) != source.Aux {
				relative, _ := filepath.Rel(path, file) // both are absolute
				r.addFile(file, filepath.Join(given, relative))
			}
		}
		return nil
	}
	file, err := r.workspace.Snapshot().File(path)
	switch {
	case err != nil:
		return renamed(err, given)
	case file.Kind == source.Other:
		return fmt.Errorf("cannot check %s: it is not a .bib, .bst, .tex or .aux file, or bibls.toml", given)
	case file.Kind == source.TeX || file.Kind == source.Aux:
		// A document that is named counts for the other files, wherever they are.
		r.workspace.Put(file)
	}
	if file.Kind != source.Aux {
		r.addFile(path, given)
		return nil
	}
	project := r.workspace.Snapshot().Project(file)
	for _, database := range project.Databases {
		r.addFile(database.Path, r.name(database))
	}
	if len(project.Missing) > 0 {
		return fmt.Errorf("%s: %w", given, project.Missing[0])
	}
	return nil
}

// addFile also adds the bibls.toml that governs the file, so that a wrong setting is never silent.
func (r *checkRun) addFile(path, name string) {
	if settings := r.workspace.Snapshot().ConfigFile(path); settings != nil && settings.Path != path {
		r.addFile(settings.Path, r.name(settings))
	}
	if _, added := r.names[path]; !added {
		r.paths = append(r.paths, path)
		r.names[path] = name
	}
}

// requireStyle fails unless the named style is in the current folder, beside a file, or installed.
func (r *checkRun) requireStyle(name string) error {
	if name == "" {
		return nil
	}
	snapshot := r.workspace.Snapshot()
	dir, _ := os.Getwd()
	_, err := snapshot.FindStyle(name, dir)
	if err == nil {
		return nil
	}
	for _, path := range r.paths {
		if _, err := snapshot.FindStyle(name, filepath.Dir(path)); err == nil {
			return nil
		}
	}
	return err
}

// maxFixRounds ends the fixing even if two fixes should undo each other.
const maxFixRounds = 10

func (r *checkRun) fix(ctx context.Context, path string) error {
	original, err := r.workspace.Snapshot().File(path)
	if err != nil {
		return nil // the check reports it
	}
	file, fixed := original, 0
	for range maxFixRounds {
		change, count := check.FixAll(ctx, r.workspace.Snapshot(), file)
		if count == 0 {
			break
		}
		fixed += count
		file = source.New(path, file.Kind, change.Apply())
		file.Encoding = original.Encoding
		r.workspace.Put(file)
	}
	if fixed == 0 {
		return nil
	}
	if err := original.Save(file.Text.String()); err != nil {
		r.workspace.Put(original)
		return renamed(err, r.names[path])
	}
	r.report.Fixed += fixed
	return nil
}

func (r *checkRun) check(ctx context.Context, path string) error {
	snapshot := r.workspace.Snapshot()
	file, err := snapshot.File(path)
	if err != nil {
		return renamed(err, r.names[path])
	}
	findings, _ := check.File(ctx, snapshot, file, ide.Deep)
	check.Sort(findings)
	for _, finding := range findings {
		r.report.Findings = append(r.report.Findings, r.describe(file, finding))
	}
	r.report.Files++
	return nil
}

func (r *checkRun) describe(file *source.File, d diag.Diagnostic) Finding {
	finding := Finding{
		Place:    newPlace(source.Location{File: file, Span: d.Span}, r.name),
		Severity: d.Severity.String(), Code: d.Rule.Code, Message: d.Message, Witness: d.Witness,
		SourceLine: file.Text.Slice(file.Text.Line(file.Text.LineAt(d.Span.Start))),
	}
	for _, related := range d.Related {
		if related.Location.File != nil {
			finding.Related = append(finding.Related, Note{newPlace(related.Location, r.name), related.Message})
		}
	}
	return finding
}

// newPlace converts a location, and calls its file what name returns.
func newPlace(at source.Location, name func(*source.File) string) Place {
	if at.File == nil {
		return Place{}
	}
	place := Place{File: name(at.File)}
	place.Line, place.Column = at.File.Position(at.Span.Start)
	place.EndLine, place.EndColumn = at.File.Position(at.Span.End)
	return place
}

func (r *checkRun) name(file *source.File) string {
	if name, ok := r.names[file.Path]; ok {
		return name
	}
	return shortName(file)
}

func shortName(file *source.File) string { return source.ShortPath(file.Path) }

// renamed puts the caller's spelling of a path into an error.
func renamed(err error, name string) error {
	if failure, ok := errors.AsType[*os.PathError](err); ok {
		return &os.PathError{Op: failure.Op, Path: name, Err: failure.Err}
	}
	return err
}
