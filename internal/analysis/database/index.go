package database

import (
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
