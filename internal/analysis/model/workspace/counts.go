package workspace

import (
	"maps"
	"strings"
	"sync"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/parallel"
	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

// A tally says how often each name occurs, by the name in lower case.
type tally map[string]int

// references keep track of the names that a file uses and does not define.
type references struct {
	used, defined tally
	undefined     map[string]bool
}

func newReferences() references { return references{tally{}, tally{}, map[string]bool{}} }

// count adds to one of the two tallies.
func (r *references) count(in tally, deltas map[string]int) {
	for written, delta := range deltas {
		name := scan.Lower(written)
		in[name] += delta
		if in[name] == 0 {
			delete(in, name)
		}
		if r.used[name] > 0 && r.defined[name] == 0 {
			r.undefined[name] = true
		} else {
			delete(r.undefined, name)
		}
	}
}

// nameCounts hold the names in one version of a file.
type nameCounts struct {
	sync.Mutex
	tree    *bib.File
	strings references
	// keys are used by the entries that inherit. The defined ones are counted only once they are needed, which for most files is never.
	keys       references
	countsKeys bool
	// biblatex is the number of entries that need it.
	biblatex int
}

// withCounts calls read while the counts are locked. They are kept from
// one version to the next, so that a keystroke counts only the items it changed.
func (s *Snapshot) withCounts(file *source.File, dialect bib.Dialect, read func(*nameCounts)) {
	c := Memo[nameCounts](s, file.Path, dialect.String())
	c.Lock()
	defer c.Unlock()
	if c.tree == nil {
		c.strings, c.keys = newReferences(), newReferences()
	}
	tree := file.Bib(dialect)
	for _, change := range c.changesTo(tree) {
		c.apply(change)
	}
	c.tree = tree
	read(c)
}

// A countChange is what some items add to the counts, by the names as they are written.
type countChange struct {
	usedStrings, definedStrings, usedKeys, definedKeys map[string]int
	biblatex                                           int
}

// changesTo counts the items that differ in another version. The first version is counted on all processors.
func (c *nameCounts) changesTo(tree *bib.File) []*countChange {
	const batchSize = 2048
	newChange := func() *countChange {
		return &countChange{usedStrings: tally{}, definedStrings: tally{}, usedKeys: tally{}, definedKeys: tally{}}
	}
	if c.tree != nil {
		change := newChange()
		for item, delta := range database.Differences(c.tree, tree) {
			change.add(item, delta, tree.Dialect())
			if c.countsKeys && item.Kind == bib.Entry {
				change.definedKeys[item.Slice(item.Key)] += delta
			}
		}
		return []*countChange{change}
	}
	changes := make([]*countChange, tree.Len()/batchSize+1)
	parallel.Each(len(changes), func(n int) {
		changes[n] = newChange()
		for i := n * batchSize; i < min((n+1)*batchSize, tree.Len()); i++ {
			changes[n].add(tree.Item(i), 1, tree.Dialect())
		}
	})
	return changes
}

func (c *nameCounts) apply(change *countChange) {
	c.strings.count(c.strings.used, change.usedStrings)
	c.strings.count(c.strings.defined, change.definedStrings)
	c.keys.count(c.keys.used, change.usedKeys)
	c.keys.count(c.keys.defined, change.definedKeys)
	c.biblatex += change.biblatex
}

func (c *countChange) add(item *bib.Item, delta int, dialect bib.Dialect) {
	if item.Kind == bib.Entry && needsBiblatex(item) {
		c.biblatex += delta
	}
	for i := range item.Fields {
		field := &item.Fields[i]
		if item.Kind == bib.String {
			c.definedStrings[item.Slice(field.Name)] += delta
		}
		for _, part := range field.Value {
			if part.Kind == bib.Macro {
				c.usedStrings[item.Slice(part.Span)] += delta
			}
		}
		if namesParents(item.Slice(field.Name), dialect) && len(field.Value) == 1 && field.Value[0].Kind != bib.Macro {
			for key := range strings.SplitSeq(item.Slice(field.Value[0].Content()), ",") {
				c.usedKeys[strings.TrimSpace(key)] += delta
			}
		}
	}
}

func namesParents(field string, dialect bib.Dialect) bool {
	return scan.EqualFold(field, "crossref") || dialect == bib.Biblatex && (scan.EqualFold(field, "xdata") || scan.EqualFold(field, "xref"))
}

// withKeys returns the keys, with those that the entries define.
func (c *nameCounts) withKeys() *references {
	if !c.countsKeys {
		c.countsKeys = true
		c.keys.defined = keysOf(c.tree)
		maps.DeleteFunc(c.keys.undefined, func(key string, _ bool) bool { return c.keys.defined[key] > 0 })
	}
	return &c.keys
}

func keysOf(tree *bib.File) tally {
	keys := tally{}
	for _, item := range tree.All() {
		if item.Kind == bib.Entry {
			keys[scan.Lower(item.Slice(item.Key))]++
		}
	}
	return keys
}
