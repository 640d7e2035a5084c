package database

import (
	"iter"
	"slices"

	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

// An index holds the indices of a file's items. It serves all versions of the same shape.
type index struct {
	keys      *keyTable
	strings   []int32
	preambles []int32
	// aliased holds the entries that have an ids field, for biber only.
	aliased []int32
}

// A keyTable holds the entries of a run of items, by lower-case key. The others
// are those of the table below, which was made for an earlier version.
type keyTable struct {
	first map[string]int32
	later map[string][]int32
	run
	below *keyTable
	depth int
}

// A run is the items from start to end, which replaced those from start to oldEnd.
type run struct{ start, end, oldEnd int32 }

// Beyond these sizes, a table for the whole file is made anew.
const (
	longestRun = 1024
	mostTables = 32
)

// changedRun returns the shortest run that holds all differences between two versions.
func changedRun(tree, old *bib.File) run {
	leading, trailing := tree.Shared(old)
	return run{int32(leading), int32(tree.Len() - trailing), int32(old.Len() - trailing)}
}

// moved returns where an item of the old version is now, if it is outside the run.
func (r run) moved(i int32) (int32, bool) {
	if i < r.start {
		return i, true
	}
	return i + r.end - r.oldEnd, i >= r.oldEnd
}

// splice returns the old indices outside the run, moved, around those within it.
func (r run) splice(old, within []int32) []int32 {
	if len(old) == 0 {
		return within
	}
	before, _ := slices.BinarySearch(old, r.start)
	after, _ := slices.BinarySearch(old, r.oldEnd)
	all := slices.Concat(old[:before], within, old[after:])
	for i := before + len(within); i < len(all); i++ {
		all[i] += r.end - r.oldEnd
	}
	return all
}

// indexOf returns the index of a tree. Old, an earlier version, may be nil.
func indexOf(tree *bib.File, old *member) *index {
	whole := run{end: int32(tree.Len())}
	if old == nil || old.tree.Dialect() != tree.Dialect() {
		return indexRun(tree, whole)
	}
	changed, below := changedRun(tree, old.tree), old.index.keys
	if sameShape(tree, old.tree, changed) {
		return old.index
	}
	// Typing on in one place replaces the top table, and does not pile them up.
	wider := changed
	if below.below != nil && changed.start <= below.end && below.start <= changed.oldEnd {
		past := max(below.end, changed.oldEnd)
		wider = run{min(below.start, changed.start), past + changed.end - changed.oldEnd, past + below.oldEnd - below.end}
		below = below.below
	}
	if wider.end-wider.start > longestRun || below.depth == mostTables {
		return indexRun(tree, whole)
	}
	keys, within := indexRun(tree, wider).keys, indexRun(tree, changed)
	keys.below, keys.depth = below, below.depth+1
	return &index{
		keys:      keys,
		strings:   changed.splice(old.index.strings, within.strings),
		preambles: changed.splice(old.index.preambles, within.preambles),
		aliased:   changed.splice(old.index.aliased, within.aliased),
	}
}

func indexRun(tree *bib.File, r run) *index {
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

// each yields, in order, the entries with a lower-case key. It reports whether it came to the end.
func (t *keyTable) each(key string, yield func(int32) bool) bool {
	own := func() bool {
		first, ok := t.first[key]
		return !ok || yield(first) && !slices.ContainsFunc(t.later[key], func(i int32) bool { return !yield(i) })
	}
	if t.below == nil {
		return own()
	}
	passed := false
	return t.below.each(key, func(old int32) bool {
		if old >= t.start && !passed {
			if passed = true; !own() {
				return false
			}
		}
		i, kept := t.moved(old)
		return !kept || yield(i)
	}) && (passed || own())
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
// only tree has, with 1: what keeps a tally over a file up to date. Old may be nil.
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
