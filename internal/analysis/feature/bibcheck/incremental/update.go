package incremental

import (
	"slices"

	"bibls/internal/analysis/model/database"
	"bibls/syntax/bib"
)

// update brings the slots in line with a version of the database, newer or older, and marks the stale ones.
func (s *store) update(config Config, db *database.Database) {
	if db != s.db {
		changed := changeSet{}
		for i, source := range db.Files() {
			s.files[i].source = source
			s.updateFile(s.files[i], db, changed)
		}
		changed.addIndirect(s.db, db)
		s.db = db
		s.invalidate(changed)
	}
	if config != s.config {
		s.config = config
		s.checker = config.NewChecker()
		s.invalidateWhere(func(*result) bool { return true })
	}
}

// updateFile replaces the slots of the items that an edit has replaced. It adds
// the removed and the added items to changed.
func (s *store) updateFile(f *file, db *database.Database, changed changeSet) {
	oldTree := f.tree
	f.tree = f.source.Bib(db.Dialect)
	var start, trailing int
	if oldTree != nil {
		start, trailing = f.tree.Shared(oldTree)
	}
	removed := f.slots[start : len(f.slots)-trailing]
	added := make([]slot, f.tree.Len()-trailing-start)
	if len(removed)+len(added) == 0 {
		return
	}
	s.invalidateAround(f, start, start+len(removed))

	// Between two edits that are far apart, most items are the same as before.
	oldIndex := make(map[*bib.Item]int, len(removed))
	for i, old := range removed {
		oldIndex[old.item] = i
	}
	for i := range added {
		item := f.tree.Item(start + i)
		if old, kept := oldIndex[item]; kept {
			if !sameNeighbours(oldTree, start+old, f.tree, start+i) {
				s.markStale(f, start+old)
			}
			added[i] = removed[old]
			removed[old] = slot{}
			continue
		}
		added[i] = slot{item: item, state: unchecked}
		s.countSlot(added[i], 1)
		if oldTree != nil {
			changed.addItem(db, db.Ref(f.source.Path, start+i))
		}
	}
	for i, old := range removed {
		if old.item == nil {
			continue
		}
		changed.addItem(s.db, s.db.Ref(f.source.Path, start+i))
		s.countSlot(old, -1)
		if len(removed) == len(added) && added[i].state == unchecked {
			// An edited item takes over the result, so that its groups need no comparing if its signatures stay.
			added[i].result = old.result
			s.dropLookups(old.result)
		} else if old.result != nil {
			s.setOutput(old.result, output{})
		}
	}
	f.replaceSlots(start, len(removed), added)
}

// countSlot adds a slot to the totals, or with a delta of -1 takes it out.
func (s *store) countSlot(sl slot, delta int) {
	if sl.state != upToDate {
		s.outdated += delta
	}
	if sl.item.Kind == bib.Entry {
		s.entries += delta
	}
}

// sameNeighbours reports whether item i of one tree has the same items on either side as item k of another.
func sameNeighbours(a *bib.File, i int, b *bib.File, k int) bool {
	atEdge := i == 0 || k == 0 || i == a.Len()-1 || k == b.Len()-1
	return !atEdge && a.Item(i-1) == b.Item(k-1) && a.Item(i+1) == b.Item(k+1)
}

// replaceSlots puts other slots in place of count from start on.
func (f *file) replaceSlots(start, count int, added []slot) {
	if f.slots == nil {
		f.slots = added // saves a copy of the whole file's slots
	} else {
		f.slots = slices.Replace(f.slots, start, start+count, added...)
	}
	f.uncheckedStart = start
	f.uncheckedEnd = start + len(added)
	f.firstStale = min(f.firstStale, start)
	moved := f.slots[start:]
	if count == len(added) {
		moved = moved[:count]
	}
	for i := range moved {
		if r := moved[i].result; r != nil {
			r.index = start + i
		}
	}
}

// invalidateAround marks the results that may have looked at the neighbours from start to end.
func (s *store) invalidateAround(f *file, start, end int) {
	// Nearly every check looks at the next item, so that is assumed and not stored.
	if start > 0 {
		s.markStale(f, start-1)
	}
	if end < len(f.slots) {
		s.markStale(f, end)
	}
	for r := range f.farReaching {
		if r.index-int(r.before) < end && start <= r.index+int(r.after) {
			s.markStale(f, r.index)
		}
	}
}

// invalidate marks the results that looked up something that has changed.
func (s *store) invalidate(changed changeSet) {
	// The filter has one bit for each change, which spares most look-ups a search of the map.
	var filter uint64
	for dep := range changed {
		if s.lookups[dep] > 0 {
			filter |= 1 << (dep % 64)
		}
	}
	if filter == 0 {
		return
	}
	isChanged := func(dep dependency) bool { return filter&(1<<(dep%64)) != 0 && changed[dep] }
	s.invalidateWhere(func(r *result) bool { return r != nil && slices.ContainsFunc(r.lookups, isChanged) })
}

// invalidateWhere marks the slots whose result, which may be nil, passes a test.
func (s *store) invalidateWhere(isStale func(*result) bool) {
	for _, f := range s.files {
		for i := range f.slots {
			if f.slots[i].state == upToDate && isStale(f.slots[i].result) {
				s.markStale(f, i)
			}
		}
	}
}

func (s *store) markStale(f *file, i int) {
	if f.slots[i].state == upToDate {
		f.slots[i].state = stale
		f.firstStale = min(f.firstStale, i)
		s.outdated++
	}
}

// dropLookups forgets what a result depends on. An edited entry has looked up
// its own key, and without this each keystroke would search all results for that.
func (s *store) dropLookups(r *result) {
	if r != nil {
		recount(s.lookups, r.lookups, nil)
		r.lookups = nil
	}
}
