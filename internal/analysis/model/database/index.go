package database

import (
	"iter"
	"slices"

	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

// An index holds the indices of a file's items. Versions share it as long as [sameShape] holds.
type index struct {
	keys      *keyTable
	strings   []int32
	preambles []int32
	// aliased holds the entries that have an ids field, for biber only.
	aliased []int32
}

// A keyTable finds entries by lower-case key. It holds those of one run of items.
// The rest are in the table below, which was made for an earlier version, so an
// edit does not copy the keys of the whole file.
type keyTable struct {
	first map[string]int32
	later map[string][]int32 // the entries that repeat a key
	run
	below *keyTable
	depth int // the number of tables below
}

// A run is the items from start to end, which replaced those from start to oldEnd.
type run struct{ start, end, oldEnd int32 }

// Beyond these sizes a table for the whole file is made anew, to keep edits and look-ups quick.
const (
	maxRun   = 1024
	maxDepth = 32
)

// changedRun returns the shortest run that holds all differences between two versions.
func changedRun(tree, old *bib.File) run {
	leading, trailing := tree.Shared(old)
	return run{int32(leading), int32(tree.Len() - trailing), int32(old.Len() - trailing)}
}

// growth returns how many more items the run has than it replaced.
func (r run) growth() int32 { return r.end - r.oldEnd }

// moved returns where an item of the old version is now, if it is outside the run.
func (r run) moved(i int32) (int32, bool) {
	if i < r.start {
		return i, true
	}
	return i + r.growth(), i >= r.oldEnd
}

// splice updates a sorted list of indices: within replaces those in the run, and later ones move.
func (r run) splice(old, within []int32) []int32 {
	if len(old) == 0 {
		return within
	}
	before, _ := slices.BinarySearch(old, r.start)
	after, _ := slices.BinarySearch(old, r.oldEnd)
	all := slices.Concat(old[:before], within, old[after:])
	for i := before + len(within); i < len(all); i++ {
		all[i] += r.growth()
	}
	return all
}

// indexOf returns the index of a tree. Old, an earlier version, may be nil.
func indexOf(tree *bib.File, old *member) *index {
	whole := run{end: int32(tree.Len())}
	if old == nil || old.tree.Dialect() != tree.Dialect() {
		return indexRun(tree, whole)
	}
	changed := changedRun(tree, old.tree)
	if sameShape(tree, old.tree, changed) {
		return old.index
	}
	// An edit that touches the run of the top table replaces that table, so typing in one place adds only one.
	below := old.index.keys
	wider := changed
	if top := old.index.keys; top.below != nil && changed.start <= top.end && top.start <= changed.oldEnd {
		end := max(top.end, changed.oldEnd) // of both runs, in the old version
		wider = run{start: min(top.start, changed.start), end: end + changed.growth(), oldEnd: end - top.growth()}
		below = top.below
	}
	if wider.end-wider.start > maxRun || below.depth == maxDepth {
		return indexRun(tree, whole)
	}
	keys := indexRun(tree, wider).keys
	keys.below = below
	keys.depth = below.depth + 1
	within := indexRun(tree, changed)
	return &index{
		keys:      keys,
		strings:   changed.splice(old.index.strings, within.strings),
		preambles: changed.splice(old.index.preambles, within.preambles),
		aliased:   changed.splice(old.index.aliased, within.aliased),
	}
}

func indexRun(tree *bib.File, r run) *index {
	// About every second item is the white space between two entries.
	keys := &keyTable{run: r, first: make(map[string]int32, (r.end-r.start)/2), later: map[string][]int32{}}
	x := &index{keys: keys}
	for i := r.start; i < r.end; i++ {
		switch item := tree.Item(int(i)); {
		case item.Kind == bib.String:
			x.strings = append(x.strings, i)
		case item.Kind == bib.Preamble:
			x.preambles = append(x.preambles, i)
		case item.Kind == bib.Entry && item.Key.Len() > 0:
			if hasAliases(tree, item) {
				x.aliased = append(x.aliased, i)
			}
			key := scan.Lower(item.Slice(item.Key))
			if _, taken := keys.first[key]; taken {
				keys.later[key] = append(keys.later[key], i)
			} else {
				keys.first[key] = i
			}
		}
	}
	return x
}

func hasAliases(tree *bib.File, item *bib.Item) bool {
	return tree.Dialect() == bib.Biblatex && item.Field("ids") != nil
}

// each yields, in order, the entries with a lower-case key. It returns false if yield did.
func (t *keyTable) each(key string, yield func(int32) bool) bool {
	if t.below == nil {
		return t.eachInRun(key, yield)
	}
	pastRun := false
	finished := t.below.each(key, func(old int32) bool {
		if old >= t.start && !pastRun {
			pastRun = true
			if !t.eachInRun(key, yield) {
				return false
			}
		}
		if i, kept := t.moved(old); kept {
			return yield(i)
		}
		return true
	})
	if !finished || pastRun {
		return finished
	}
	return t.eachInRun(key, yield)
}

func (t *keyTable) eachInRun(key string, yield func(int32) bool) bool {
	first, ok := t.first[key]
	if !ok {
		return true
	}
	if !yield(first) {
		return false
	}
	for _, i := range t.later[key] {
		if !yield(i) {
			return false
		}
	}
	return true
}

// sameShape reports whether two versions have, at each index of a run, the same
// kind and key, and an ids field in both or in neither.
func sameShape(tree, old *bib.File, changed run) bool {
	if changed.end != changed.oldEnd {
		return false
	}
	for i := int(changed.start); i < int(changed.end); i++ {
		a, b := tree.Item(i), old.Item(i)
		if a.Kind != b.Kind || a.Slice(a.Key) != b.Slice(b.Key) || hasAliases(tree, a) != hasAliases(old, b) {
			return false
		}
	}
	return true
}

// Differences yields the items that only old has, with -1, and then those that
// only tree has, with 1. Adding these up keeps a count over a file up to date. Old may be nil.
func Differences(old, tree *bib.File) iter.Seq2[*bib.Item, int] {
	return func(yield func(*bib.Item, int) bool) {
		var leading, trailing int
		if old != nil {
			leading, trailing = tree.Shared(old)
			for i := leading; i < old.Len()-trailing; i++ {
				if !yield(old.Item(i), -1) {
					return
				}
			}
		}
		for i := leading; i < tree.Len()-trailing; i++ {
			if !yield(tree.Item(i), 1) {
				return
			}
		}
	}
}
