// Package debug lets people watch a style run: step by step in a [Session], in
// full with [Trace] and [Stats], or a fragment at a time at a [Prompt].
//
// All of these use the interpreter's observer, so they do not slow an ordinary run.
//
// A point is a moment at which a session can stop: before a token runs, when a command
// starts or goes on to the next entry, or at a message. A run is deterministic, so points
// can be numbered. To go back, a session runs the style again, silently, up to an earlier point.
package debug

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"bibls/internal/analysis/model/job"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/texpath"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/vm"
	"bibls/internal/vm/engine"
)

// A Target is a style and what it runs on.
type Target struct {
	Style     *source.File
	Databases []*source.File

	engine  engine.Engine
	notices []string
	input   *job.Input
}

// TargetOf returns the target that a preview runs.
func TargetOf(j *job.Job) *Target {
	return &Target{j.Style.File, j.Databases, j.Style.Engine.Engine, j.Notices, j.Input()}
}

// A Launch is the user's description of a target. What it leaves out is taken
// from the project of the files that it names.
type Launch struct {
	Style     string   `json:"style"`
	Databases []string `json:"databases"`
	Database  string   `json:"database"` // the text of one, in place of Databases
	Keys      []string `json:"keys"`
	Aux       string   `json:"aux"`
	Dir       string   `json:"cwd"` // where relative paths start
}

// Resolve finds the files of a launch.
func (l Launch) Resolve(ctx context.Context, snapshot *workspace.Snapshot) (*Target, error) {
	dir, err := source.Abs(l.Dir)
	if err != nil {
		return nil, err
	}
	if l.Style == "" && l.Aux == "" && len(l.Databases) == 0 {
		return nil, errors.New(`there is nothing to run: give a "style", or an "aux" file that names one`)
	}
	wanted := job.Target{Style: l.Style, Dir: dir, Database: l.Database, Keys: l.Keys}
	wanted.Files, err = l.files(ctx, snapshot, dir)
	if err != nil {
		return nil, err
	}
	// If only a style is given, its project supplies the databases.
	if style, err := snapshot.FindStyle(l.Style, dir); err == nil && len(wanted.Files) == 0 && style.File.OnDisk() {
		wanted.Files = append(wanted.Files, style.File)
	}
	j, err := job.Resolve(snapshot, wanted)
	if err != nil {
		return nil, err
	}
	return TargetOf(j), nil
}

// files reads the databases and the .aux file.
func (l Launch) files(ctx context.Context, snapshot *workspace.Snapshot, dir string) ([]*source.File, error) {
	var finder texpath.Finder
	var paths []string
	for _, name := range l.Databases {
		path, ok := finder.Find(ctx, texpath.Database, name, dir)
		if !ok {
			return nil, fmt.Errorf("cannot find the database %q: it is not in %s, on BIBINPUTS or in a TeX installation", name, dir)
		}
		paths = append(paths, path)
	}
	if path := l.Aux; path != "" {
		if source.KindOf(path) == source.Other {
			path += ".aux"
		}
		paths = append(paths, source.Join(dir, path))
	}
	files := make([]*source.File, len(paths))
	for i, path := range paths {
		file, err := snapshot.File(path)
		if err != nil {
			return nil, err
		}
		files[i] = file
	}
	return files, nil
}

// Files returns the style and the databases.
func (t *Target) Files() []*source.File { return append([]*source.File{t.Style}, t.Databases...) }

// Introduction says what runs, since the user may have left most of that to the project.
func (t *Target) Introduction() []string {
	names := make([]string, len(t.Databases))
	for i, file := range t.Databases {
		names[i] = Name(file)
	}
	return append([]string{fmt.Sprintf("Running %s on %s", Name(t.Style), strings.Join(names, ", "))}, t.notices...)
}

// Name returns what to call a file, which may be embedded.
func Name(file *source.File) string { return strings.TrimPrefix(file.Name(), "bibls:") }

func (t *Target) compile() *vm.Program {
	return vm.CompileFor(t.engine, Name(t.Style), t.Style.Text.String())
}

// job returns what to run. Its messages go to the observer alone.
func (t *Target) job(steps int, observer *vm.Observer) vm.Job {
	run := t.input.Job
	run.Options = vm.Options{Steps: steps, Observer: observer, Report: func(*vm.Message) {}}
	return run
}

// line returns the line of a token of the style.
func (t *Target) line(token *vm.Token) int { return t.Style.Text.LineAt(token.Span.Start) + 1 }
