package workspace

import (
	"maps"
	"strings"
	"sync"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

// A tally says how often each name occurs, by the name in lower case.
type tally map[string]int

// add changes the count of a name, and reports whether the name has thereby come or gone.
func (t tally) add(name string, delta int) bool {
	before := t[name]
	if before+delta == 0 {
		delete(t, name)
	} else {
		t[name] = before + delta
	}
	return before == 0 || before+delta == 0
}

// references keep track of the names that a file uses and does not define.
type references struct {
	used, defined tally
	undefined     map[string]bool
}

func newReferences() references { return references{tally{}, tally{}, map[string]bool{}} }

// count changes one of the two tallies.
func (r *references) count(in tally, name string, delta int) {
	name = scan.Lower(name)
	switch {
	case !in.add(name, delta):
	case r.used[name] > 0 && r.defined[name] == 0:
		r.undefined[name] = true
	default:
		delete(r.undefined, name)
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
	for item, delta := range database.Differences(c.tree, tree) {
		c.add(item, delta, dialect)
	}
	c.tree = tree
	read(c)
}

func (c *nameCounts) add(item *bib.Item, delta int, dialect bib.Dialect) {
	if c.countsKeys && item.Kind == bib.Entry {
		c.keys.count(c.keys.defined, item.Slice(item.Key), delta)
	}
	if item.Kind == bib.Entry && needsBiblatex(item) {
		c.biblatex += delta
	}
	for i := range item.Fields {
		field := &item.Fields[i]
		if item.Kind == bib.String {
			c.strings.count(c.strings.defined, item.Slice(field.Name), delta)
		}
		for _, part := range field.Value {
			if part.Kind == bib.Macro {
				c.strings.count(c.strings.used, item.Slice(part.Span), delta)
			}
		}
		if namesParents(item.Slice(field.Name), dialect) && len(field.Value) == 1 && field.Value[0].Kind != bib.Macro {
			for key := range strings.SplitSeq(item.Slice(field.Value[0].Content()), ",") {
				c.keys.count(c.keys.used, strings.TrimSpace(key), delta)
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
			keys.add(scan.Lower(item.Slice(item.Key)), 1)
		}
	}
	return keys
}
