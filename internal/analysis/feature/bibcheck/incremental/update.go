package incremental

import (
	"slices"

	"bibls/internal/analysis/model/database"
	"bibls/syntax/bib"
)

// maxUrgent bounds the items that are checked at once wherever they stand.
const maxUrgent = 512

// update brings the slots in line with a version of the database, newer or older, and marks the stale ones.
// It returns the new items that must be checked at once: those that were edited, and those that are broken.
func (s *store) update(config Config, db *database.Database) (urgent []place) {
	if db != s.db {
		if s.db != nil {
			s.indexLookups()
		}
		changed := changeSet{}
		for i, source := range db.Files() {
			s.files[i].source = source
			urgent = append(urgent, s.updateFile(s.files[i], db, changed)...)
		}
		changed.addIndirect(s.db, db)
		s.db = db
		if slices.ContainsFunc(s.files, func(f *file) bool { return f.source.Open }) {
			s.indexLookups() // so that the first keystroke need not
		}
		for dep := range changed {
			s.dependents.take(dep, func(r *result) { s.markStale(r.place) })
		}
	}
	if config != s.config {
		s.config = config
		s.checker = config.NewChecker()
		s.invalidateAll()
	}
	return urgent
}

// updateFile replaces the slots of the items that an edit has replaced, and returns
// the urgent ones. It adds the removed and the added items to changed.
func (s *store) updateFile(f *file, db *database.Database, changed changeSet) (urgent []place) {
	oldTree := f.tree
	f.tree = f.source.Bib(db.Dialect)
	var start, trailing int
	if oldTree != nil {
		start, trailing = f.tree.Shared(oldTree)
	}
	oldEnd, end := f.len()-trailing, f.tree.Len()-trailing
	if start == oldEnd && start == end {
		return nil
	}
	s.invalidateAround(f, start, oldEnd)
	removed := f.slotsBetween(start, oldEnd)
	added := carryOver(removed, oldTree, f.tree, start, end)

	var urgentIndices []int
	for i := range added {
		sl := &added[i]
		if sl.item != nil {
			continue
		}
		*sl = slot{item: f.tree.Item(start + i), state: unchecked}
		s.countEntry(sl.item, 1)
		if oldTree != nil {
			changed.addItem(db, db.Ref(f.source.Path, start+i))
		}
		isEdited := len(removed) == len(added) && removed[i].item != nil
		if len(urgentIndices) == maxUrgent || !isEdited && sl.item.Err == nil {
			continue
		}
		urgentIndices = append(urgentIndices, start+i)
		if isEdited { // it takes over the result, so that its groups need no comparing if its signatures stay
			sl.result, removed[i].result = removed[i].result, nil
		}
	}
	s.replaceSlots(f, start, oldEnd, added)

	for i, old := range removed {
		if old.item != nil {
			changed.addItem(s.db, s.db.Ref(f.source.Path, start+i))
			s.countEntry(old.item, -1)
		}
		if old.result != nil {
			s.setOutput(old.result, output{})
		}
	}
	for _, i := range urgentIndices {
		urgent = append(urgent, f.at(i))
	}
	return urgent
}

// carryOver returns a slot for each of a tree's items from start to end. Between two edits that are far apart, most
// items are the same as before: their slots are moved out of removed, which began at start too. The others are empty.
func carryOver(removed []slot, oldTree, tree *bib.File, start, end int) []slot {
	added := make([]slot, end-start)
	if len(removed) == 0 {
		return added
	}
	oldIndex := make(map[*bib.Item]int, len(removed))
	for i, old := range removed {
		oldIndex[old.item] = i
	}
	for i := range added {
		old, kept := oldIndex[tree.Item(start+i)]
		if !kept {
			continue
		}
		added[i], removed[old] = removed[old], slot{}
		if added[i].state == upToDate && !sameNeighbours(oldTree, start+old, tree, start+i) {
			added[i].state = stale
		}
	}
	return added
}

func (s *store) countEntry(item *bib.Item, delta int) {
	if item.Kind == bib.Entry {
		s.entries += delta
	}
}

// sameNeighbours reports whether item i of one tree has the same items on either side as item k of another.
func sameNeighbours(a *bib.File, i int, b *bib.File, k int) bool {
	atEdge := i == 0 || k == 0 || i == a.Len()-1 || k == b.Len()-1
	return !atEdge && a.Item(i-1) == b.Item(k-1) && a.Item(i+1) == b.Item(k+1)
}

// invalidateAround marks the results that may have looked at the neighbours from start to end.
func (s *store) invalidateAround(f *file, start, end int) {
	// Nearly every check looks at the next item, so that is assumed and not stored.
	if start > 0 {
		s.markStale(f.at(start - 1))
	}
	if end < f.len() {
		s.markStale(f.at(end))
	}
	for r := range f.farReaching {
		if r.index()-int(r.before) < end && start <= r.index()+int(r.after) {
			s.markStale(r.place)
		}
	}
}

func (s *store) invalidateAll() {
	for _, f := range s.files {
		for p := range f.walk(0, 1, func(b *block) bool { return b.states[upToDate] > 0 }) {
			s.markStale(p)
		}
	}
}
