package bibcheck_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bibls/internal/analysis/check"
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/testenv"
)

// A fixture is a workspace with some files.
type fixture struct {
	testing.TB
	*workspace.Workspace
	dir   string
	names []string // of the files that are checked
}

func newFixture(tb testing.TB, settings map[string]any, files map[string]string) *fixture {
	tb.Helper()
	w, err := languages.NewWorkspace(settings)
	if err != nil {
		tb.Fatal(err)
	}
	d := &fixture{TB: tb, Workspace: w, dir: testenv.WriteFiles(tb, files)}
	if style, _ := settings["style"].(string); style != "" && style != "bibls" && files[style+".bst"] == "" {
		testenv.TeXPath(tb, style+".bst")
	}
	for name := range files {
		if kind := source.KindOf(name); kind == source.Bib || kind == source.TeX {
			d.names = append(d.names, name)
		}
	}
	slices.Sort(d.names)
	w.AddRoot(d.dir)
	w.Scan(tb.Context(), d.dir, nil)
	return d
}

// openBuffer returns a fixture with one buffer and nothing on disk.
func openBuffer(tb testing.TB, settings map[string]any, text string) *fixture {
	tb.Helper()
	w, err := languages.NewWorkspace(settings)
	if err != nil {
		tb.Fatal(err)
	}
	w.Put(source.New("untitled:refs.bib", source.Bib, text))
	return &fixture{TB: tb, Workspace: w, names: []string{"untitled:refs.bib"}}
}

func (d *fixture) file(name string) *source.File {
	file, err := d.Snapshot().File(filepath.Join(d.dir, name))
	if err != nil {
		d.Fatal(err)
	}
	return file
}

// A placed finding knows its file.
type placed struct {
	diag.Diagnostic
	file *source.File
}

func (d *fixture) findings(depth ide.Depth) []placed {
	var all []placed
	for _, name := range d.names {
		file := d.file(name)
		found, complete := check.File(d.Context(), d.Snapshot(), file, depth)
		if depth == ide.Deep && !complete {
			d.Errorf("the deep check of %s is not complete", name)
		}
		check.Sort(found)
		for _, finding := range found {
			all = append(all, placed{finding, file})
		}
	}
	return all
}

func (d *fixture) fixes(p placed) []diag.Fix {
	return check.Fixes(d.Context(), d.Snapshot(), p.file, p.Diagnostic)
}

func (p placed) String() string {
	text := fmt.Sprintf("%s %s %s: %s", place(source.Location{File: p.file, Span: p.Span}), p.Severity, p.Rule.Code, p.Message)
	for _, related := range p.Related {
		text += fmt.Sprintf("\n    see %s: %s", place(related.Location), related.Message)
	}
	return text
}

func place(at source.Location) string {
	line, column := at.File.Position(at.Span.Start)
	return fmt.Sprintf("%s:%d:%d «%s»", at.File.Name(), line, column, strings.Join(strings.Fields(at.File.Text.Slice(at.Span)), " "))
}

func printed(findings []placed) []string {
	lines := make([]string, len(findings))
	for i, p := range findings {
		lines[i] = p.String()
	}
	return lines
}
