package job

import (
	"context"
	"slices"
	"strconv"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/vm"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// excerptSize is the size of the databases from which on it pays to hand the
// interpreter only the items that it will use.
const excerptSize = 512 << 10

// An Input is a job as the interpreter takes it, with the way back from the
// interpreter's places to files.
type Input struct {
	vm.Job
	db     *database.Database
	starts map[string]source.Location // of each vm.Database, by name
}

// Input returns the whole databases, as BibTeX would read them. Those of
// biblatex are translated.
func (j *Job) Input() *Input {
	in := &Input{Job: vm.Job{Citations: j.Citations}, db: j.Database, starts: map[string]source.Location{}}
	if j.Database.Dialect == bib.Biblatex {
		translated, keys := translate(j.Database, j.Citations)
		in.Databases = []vm.Database{translated}
		in.Citations = keys
		in.ExactKeys = true
		return in
	}
	for _, file := range j.Databases {
		in.add(file, 0, file.Text.String())
	}
	return in
}

// add adds text from a file as a database, under a name of its own, since places refer to it by name.
func (in *Input) add(file *source.File, start int, text string) {
	name := file.Name()
	if _, taken := in.starts[name]; taken {
		name += " " + strconv.Itoa(len(in.starts))
	}
	in.starts[name] = source.Location{File: file, Span: syntax.Span{Start: start}}
	in.Databases = append(in.Databases, vm.Database{Name: name, Text: text})
}

// stepsPerEntry ends a half-typed loop within a keystroke or so. It is twenty
// times what the largest installed styles take.
const stepsPerEntry = 20_000_000

// Run runs a style on the input. Its messages are dropped unless the options have a Report function.
func (in *Input) Run(ctx context.Context, style *workspace.Style, options vm.Options) (*vm.Result, error) {
	job := in.Job
	job.Options = options
	job.Steps = stepsPerEntry
	if job.Report == nil {
		job.Report = func(*vm.Message) {}
	}
	return style.Program().Run(ctx, job)
}

// Locate returns the location of a place in a database. An entry that was
// translated has no place, and is found by its key.
func (in *Input) Locate(place vm.Place, key string) source.Location {
	if start, ok := in.starts[place.File]; ok {
		return source.Location{File: start.File, Span: start.File.Text.Clamp(place.Span.Shift(start.Span.Start))}
	}
	if ref, ok := in.db.Resolve(key); ok && key != "" {
		return ref.Locate(ref.Item().Key)
	}
	return source.Location{}
}

// ReducedInput is Input, less the items that cannot change the output.
func (j *Job) ReducedInput() *Input {
	if j.Database.Dialect == bib.Biblatex || !j.Single && !j.excerptIsExact() {
		return j.Input()
	}
	in := &Input{Job: vm.Job{Citations: j.Citations}, db: j.Database, starts: map[string]source.Location{}}
	for _, ref := range j.excerpt() {
		in.add(ref.File(), ref.Start(), ref.Item().Text)
	}
	return in
}

// excerptIsExact is false for a file with an error, after which BibTeX may lose other entries.
func (j *Job) excerptIsExact() bool {
	size := 0
	for _, file := range j.Databases {
		size += file.Text.Len()
	}
	if size < excerptSize || slices.Contains(j.Citations, "*") {
		return false
	}
	for _, item := range j.Database.All() {
		if item.Err != nil {
			return false
		}
	}
	return true
}

// excerpt returns the cited entries, their parents, the preambles and the
// strings that any of them use, in the order of reading.
func (j *Job) excerpt() []database.Ref {
	db := j.Database
	items := db.Preambles()
	for _, key := range j.Citations {
		items = slices.AppendSeq(items, db.EntriesInAnyCase(key))
	}
	seen := map[database.Ref]bool{}
	for _, ref := range items {
		seen[ref] = true
	}
	cited := len(items)
	for i := 0; i < len(items); i++ {
		if parent, ok := db.Parent(items[i]); ok && !seen[parent] {
			seen[parent] = true
			items = append(items, parent)
		}
	}
	all := db.WithStrings(items)
	if !j.Single {
		return all
	}
	// BibTeX misses a parent that stands before its child unless it is cited. An
	// entry that is shown by itself should not depend on that, so parents go last.
	parents := items[cited:]
	all = slices.DeleteFunc(all, func(ref database.Ref) bool { return slices.Contains(parents, ref) })
	return append(all, parents...)
}
