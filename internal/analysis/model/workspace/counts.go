package workspace

import (
	"strings"
	"sync"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

// A tally says how often each name occurs, by the name in lower case.
type tally map[string]int

func (t tally) add(name string, delta int) {
	name = scan.Lower(name)
	t[name] += delta
	if t[name] == 0 {
		delete(t, name)
	}
}

// nameCounts hold the names in one version of a file.
type nameCounts struct {
	sync.Mutex
	tree *bib.File
	// used and defined are strings, and parents the keys that entries inherit from.
	used, defined, parents tally
	// biblatex is the number of entries that need it.
	biblatex int
	// keys is nil until it is needed, which for most files is never.
	keys tally
}

// withCounts calls read while the counts are locked. They are kept from
// one version to the next, so that a keystroke counts only the items it changed.
func (s *Snapshot) withCounts(file *source.File, dialect bib.Dialect, read func(*nameCounts)) {
	c := Memo[nameCounts](s, file.Path, dialect.String())
	c.Lock()
	defer c.Unlock()
	if c.tree == nil {
		c.used, c.defined, c.parents = tally{}, tally{}, tally{}
	}
	tree := file.Bib(dialect)
	for item, delta := range database.Differences(c.tree, tree) {
		c.add(item, delta, dialect)
	}
	c.tree = tree
	read(c)
}

func (c *nameCounts) add(item *bib.Item, delta int, dialect bib.Dialect) {
	if c.keys != nil && item.Kind == bib.Entry {
		c.keys.add(item.Slice(item.Key), delta)
	}
	if item.Kind == bib.Entry && needsBiblatex(item) {
		c.biblatex += delta
	}
	for i := range item.Fields {
		field := &item.Fields[i]
		if item.Kind == bib.String {
			c.defined.add(item.Slice(field.Name), delta)
		}
		for _, part := range field.Value {
			if part.Kind == bib.Macro {
				c.used.add(item.Slice(part.Span), delta)
			}
		}
		if namesParents(item.Slice(field.Name), dialect) && len(field.Value) == 1 && field.Value[0].Kind != bib.Macro {
			for key := range strings.SplitSeq(item.Slice(field.Value[0].Content()), ",") {
				c.parents.add(strings.TrimSpace(key), delta)
			}
		}
	}
}

func namesParents(field string, dialect bib.Dialect) bool {
	return scan.EqualFold(field, "crossref") || dialect == bib.Biblatex && (scan.EqualFold(field, "xdata") || scan.EqualFold(field, "xref"))
}

// hasKey reports whether an entry has a key, which is in lower case.
func (c *nameCounts) hasKey(key string) bool {
	if c.keys == nil {
		c.keys = keysOf(c.tree)
	}
	return c.keys[key] > 0
}

func keysOf(tree *bib.File) tally {
	keys := tally{}
	for _, item := range tree.All() {
		if item.Kind == bib.Entry {
			keys.add(item.Slice(item.Key), 1)
		}
	}
	return keys
}
