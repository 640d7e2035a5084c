package database

import (
	"iter"

	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

// An index holds the indices of a file's items. It serves all versions of the same shape.
type index struct {
	firstWithKey map[string]int32 // by lower-case key
	laterWithKey map[string][]int32
	strings      []int32
	preambles    []int32
}

func newIndex(tree *bib.File) *index {
	x := &index{firstWithKey: make(map[string]int32, tree.Len()/2), laterWithKey: map[string][]int32{}}
	for i, item := range tree.All() {
		switch {
		case item.Kind == bib.String:
			x.strings = append(x.strings, int32(i))
		case item.Kind == bib.Preamble:
			x.preambles = append(x.preambles, int32(i))
		case item.Kind == bib.Entry && item.Key.Len() > 0:
			key := scan.Lower(item.Slice(item.Key))
			if _, taken := x.firstWithKey[key]; taken {
				x.laterWithKey[key] = append(x.laterWithKey[key], int32(i))
			} else {
				x.firstWithKey[key] = int32(i)
			}
		}
	}
	return x
}

// sameShape reports whether two versions have the same kind and key at each index.
func sameShape(tree, old *bib.File) bool {
	if tree.Len() != old.Len() || tree.Dialect() != old.Dialect() {
		return false
	}
	leading, trailing := tree.Shared(old)
	for i := leading; i < tree.Len()-trailing; i++ {
		a, b := tree.Item(i), old.Item(i)
		if a.Kind != b.Kind || a.Slice(a.Key) != b.Slice(b.Key) {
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
