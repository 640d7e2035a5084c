package latex

import (
	"slices"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/tex"
)

// A recording is what running a file or a hook looked at, and what it did. A
// package is run once for all documents that load it alike, and a keystroke runs
// only the file that it changed and those that include it.
type recording struct {
	context recordingContext
	reads   []change
	lookups []fileLookup
	// placed are the files in which facts have places.
	placed []*source.File

	writes []change
	facts  []fact
}

// A recordingContext is the state that is not held in symbols.
type recordingContext struct {
	categories *tex.Categories
	phase      phase
	owner      owner
	inGroup    bool
	inPackage  bool
}

// recordings are those of one file or hook, the newest last.
type recordings []*recording

const maxRecordings = 16

func (t *table) recordingsOf(file *source.File) *recordings {
	return source.DerivedFor(file, t, func() *recordings { return new(recordings) })
}

// recorded calls run, or plays back an earlier call.
func (r *reader) recorded(known *recordings, owner owner, run func()) {
	context := recordingContext{r.categoriesInForce(), r.phase, owner, len(r.groups) > 0, r.loading != nil}
	first := len(r.facts)
	i := slices.IndexFunc(*known, func(c *recording) bool { return c.context == context && r.stillHolds(c) })
	if i >= 0 {
		r.playBack((*known)[i])
	} else if made, ok := r.makeRecording(run); ok {
		made.context = context
		*known = append((*known)[max(0, len(*known)+1-maxRecordings):], made)
	}
	// A recording does not know from where it is called.
	for i := first; i < len(r.facts); i++ {
		if r.facts[i].site.File == nil {
			r.facts[i].site = r.site
		}
	}
}

func (r *reader) stillHolds(c *recording) bool {
	for _, read := range c.reads {
		if r.current(read.symbol).identity() != read.meaning.identity() {
			return false
		}
	}
	for _, lookup := range c.lookups {
		if r.search(lookup.name, lookup.dir) != lookup {
			return false
		}
	}
	return !slices.ContainsFunc(c.placed, func(file *source.File) bool {
		current, _ := r.files.File(file.Path)
		return current != file
	})
}

func (r *reader) playBack(c *recording) {
	if r.recording > 0 {
		for _, read := range c.reads {
			r.lookup(read.symbol)
		}
		r.lookups = append(r.lookups, c.lookups...)
	}
	for _, write := range c.writes {
		r.assign(write.symbol, write.meaning, write.level == 0)
	}
	r.facts = append(r.facts, c.facts...)
	r.lastDefinition = r.tick()
	r.total -= len(c.facts)
}

func (r *reader) makeRecording(run func()) (*recording, bool) {
	outer, site := r.recording, r.site
	reads, lookups := len(r.reads), len(r.lookups)
	trail, facts := len(r.trail), len(r.facts)
	irregular, groups, guesses := r.irregular, len(r.groups), r.guesses
	r.recording = r.tick()
	r.site = source.Location{}
	run()
	c := &recording{
		reads:   r.withoutRepeats(r.reads[reads:]),
		lookups: slices.Clone(r.lookups[lookups:]),
		writes:  r.changesSince(trail),
		facts:   slices.Clone(r.facts[facts:]),
	}
	for _, f := range c.facts {
		for _, n := range f.names {
			if n.at.File != nil && !slices.Contains(c.placed, n.at.File) {
				c.placed = append(c.placed, n.at.File)
			}
		}
	}
	r.recording, r.site = outer, site
	r.guesses = guesses
	r.reads = r.reads[:reads]
	for _, read := range c.reads {
		if read.time < outer {
			r.reads = append(r.reads, read)
		}
	}
	return c, r.irregular == irregular && len(r.groups) == groups && r.total >= 0
}

func (r *reader) withoutRepeats(reads []change) []change {
	search := r.tick()
	var distinct []change
	for _, read := range reads {
		if read.symbol.visited != search {
			read.symbol.visited = search
			distinct = append(distinct, read)
		}
	}
	return distinct
}
