package preview

import (
	"slices"
	"strconv"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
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
	job    *Job
	starts map[string]source.Location // of each vm.Database, by name
}

// Input returns the whole databases, as BibTeX would read them. Those of
// biblatex are translated.
func (j *Job) Input() *Input {
	in := &Input{Job: vm.Job{Citations: j.Citations}, job: j, starts: map[string]source.Location{}}
	if j.dialect == bib.Biblatex {
		in.Databases = []vm.Database{translate(j.database(), j.Citations)}
		return in
	}
	for _, file := range j.Databases {
		in.add(file, 0, file.Text.String())
	}
	return in
}

func (in *Input) add(file *source.File, start int, text string) {
	name := file.Name()
	if _, taken := in.starts[name]; taken {
		name += " " + strconv.Itoa(len(in.starts))
	}
	in.starts[name] = source.Location{File: file, Span: syntax.Span{Start: start}}
	in.Databases = append(in.Databases, vm.Database{Name: name, Text: text})
}

// Locate returns the location of a place in a database. An entry that was
// translated has no place, and is found by its key.
func (in *Input) Locate(place vm.Place, key string) source.Location {
	if start, ok := in.starts[place.File]; ok {
		return source.Location{File: start.File, Span: start.File.Text.Clamp(place.Span.Shift(start.Span.Start))}
	}
	if ref, ok := in.job.database().Entry(key); ok && key != "" {
		return ref.Locate(ref.Item().Key)
	}
	return source.Location{}
}

// quickInput is Input, less the items that cannot change the output.
func (j *Job) quickInput() *Input {
	if j.dialect == bib.Biblatex || !j.alone && !j.excerptIsExact() {
		return j.Input()
	}
	in := &Input{Job: vm.Job{Citations: j.Citations}, job: j, starts: map[string]source.Location{}}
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
	for _, item := range j.database().All() {
		if item.Err != nil {
			return false
		}
	}
	return true
}

// excerpt returns the cited entries, their parents, the preambles and the
// strings that any of them use, in the order of reading.
func (j *Job) excerpt() []database.Ref {
	db := j.database()
	var refs []database.Ref
	seen := map[database.Ref]bool{{}: true}
	add := func(ref database.Ref) {
		if !seen[ref] {
			refs, seen[ref] = append(refs, ref), true
		}
	}
	for _, ref := range db.Preambles() {
		add(ref)
	}
	for _, key := range j.Citations {
		for ref := range db.EntriesInAnyCase(key) {
			add(ref)
		}
	}
	// follow also visits the items that are added on the way.
	follow := func(visit func(database.Ref)) {
		for done := 0; done != len(refs); done++ {
			visit(refs[done])
		}
	}
	cited := len(refs)
	follow(func(child database.Ref) {
		if parent, ok := db.Parent(child); ok {
			add(parent)
		}
	})
	parents := slices.Clone(refs[cited:])
	follow(func(user database.Ref) {
		for _, name := range stringsUsed(user.Item()) {
			for _, definition := range db.Definitions(name) {
				add(definition.Ref)
			}
		}
	})
	slices.SortFunc(refs, inReadingOrder)
	if j.alone {
		// An earlier parent is found if the document cites it, which is not in question here.
		refs = append(slices.DeleteFunc(refs, func(ref database.Ref) bool { return slices.Contains(parents, ref) }), parents...)
	}
	return refs
}

func inReadingOrder(a, b database.Ref) int {
	switch {
	case a.Before(b):
		return -1
	case b.Before(a):
		return 1
	}
	return 0
}

func stringsUsed(item *bib.Item) []string {
	var names []string
	for _, field := range item.Fields {
		for _, part := range field.Value {
			if part.Kind == bib.Macro {
				names = append(names, item.Slice(part.Span))
			}
		}
	}
	return names
}
