// Package analysis checks and previews the files on disk, with the same results
// that the language server gives for an editor's buffers.
//
// The implementation lives in internal/analysis: model says what the files
// mean, feature has the checkers and the preview, and check applies the settings.
package analysis

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"bibls/internal/analysis/check"
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/exclude"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/parallel"
)

// CheckOptions override what the documents and bibls.toml say. The zero value overrides nothing.
type CheckOptions struct {
	// Style is a style's name or path.
	Style string
	// Dialect is "bibtex" or "biblatex".
	Dialect string
	// Fix applies the safe fixes to the files first.
	Fix bool
	// Only, if set, narrows what is reported and fixed.
	Only *Selection
	// Engine is a program of the BibTeX family, such as "upbibtex" or "bibtex8 -c cp1251.csf".
	Engine string
	// Progress, if set, is kept up to date during the check.
	Progress *Progress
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

// Check checks files, and the files under folders that neither .gitignore nor
// the settings exclude. An .aux file stands for the databases that it names, and
// a bare name such as plain.bst may be that of an installed style. A file that
// cannot be read or written does not keep the others from being checked: the
// report then comes with an error. Files are checked on all processors.
func Check(ctx context.Context, paths []string, options CheckOptions) (Report, error) {
	w, err := languages.NewWorkspace(map[string]any{"style": options.Style, "dialect": options.Dialect, "engine": options.Engine})
	if err != nil {
		return Report{}, err
	}
	run := &checkRun{workspace: w, names: map[string]string{}, progress: cmp.Or(options.Progress, new(Progress))}
	if err := run.applySelection(*cmp.Or(options.Only, &Selection{})); err != nil {
		return Report{}, err
	}
	for _, path := range paths {
		run.failures = append(run.failures, run.add(ctx, path))
	}
	if err := run.requireStyle(options.Style); err != nil {
		return Report{}, err
	}
	if options.Fix {
		run.fixAll(ctx)
	}
	run.checkAll(ctx)
	return run.report, errors.Join(append(run.failures, ctx.Err())...)
}

// A checkRun is the state of one call of Check.
type checkRun struct {
	workspace *workspace.Workspace
	paths     []string
	names     map[string]string // how the caller would spell each of the paths
	installed []string          // those of the paths that were searched for, and are not the caller's to fix
	progress  *Progress
	report    Report
	failures  []error

	selection Selection
	mildest   diag.Severity
	excluded  exclude.Patterns
	// bibliographies holds the IDs of the projects whose citations count, if only those do.
	bibliographies []string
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

// fixAll takes one file at a time, since a fix in one can change the findings in the next.
func (r *checkRun) fixAll(ctx context.Context) {
	r.progress.start(len(r.paths))
	for _, path := range r.paths {
		r.failures = append(r.failures, r.fix(ctx, path))
		r.progress.advance()
	}
}

// maxFixRounds ends the fixing even if two fixes should undo each other.
const maxFixRounds = 10

func (r *checkRun) fix(ctx context.Context, path string) error {
	original, err := r.workspace.Snapshot().File(path)
	if err != nil || slices.Contains(r.installed, path) {
		return nil // the check reports an error
	}
	file, fixed := original, 0
	for range maxFixRounds {
		change, count := check.JoinFixes(ctx, r.workspace.Snapshot(), file, r.findings(ctx, file))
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
		return source.SpeltAs(err, r.names[path])
	}
	r.report.Fixed += fixed
	return nil
}

// checkAll fills in the report, in the order of the paths.
func (r *checkRun) checkAll(ctx context.Context) {
	files := r.readAll()
	r.progress.start(len(files))
	findings := make([][]diag.Diagnostic, len(files))
	parallel.Each(len(files), func(i int) {
		findings[i] = r.findings(ctx, files[i])
		r.progress.advance()
	})
	for i, file := range files {
		r.report.Findings = slices.Grow(r.report.Findings, len(findings[i]))
		for _, finding := range findings[i] {
			r.report.Findings = append(r.report.Findings, r.describe(file, finding))
		}
	}
	r.report.Files = len(files)
}

// readAll returns the files of the paths. One that has several paths is named by the first.
func (r *checkRun) readAll() (files []*source.File) {
	seen := map[*source.File]bool{}
	for _, path := range r.paths {
		file, err := r.workspace.Snapshot().File(path)
		switch {
		case err != nil:
			r.failures = append(r.failures, source.SpeltAs(err, r.names[path]))
		case !seen[file]:
			seen[file] = true
			r.names[file.Path] = r.names[path]
			files = append(files, file)
		}
	}
	return files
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
