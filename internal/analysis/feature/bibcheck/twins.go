package bibcheck

import (
	"cmp"
	"slices"
)

// A workIndex lists the verdicts by the hashes of their DOI and title, so that
// after an edit only the entries that share one with it are compared again.
type workIndex struct {
	sharing map[uint64][]*verdict
	// touched holds the hashes whose lists have changed since twins were last found.
	touched []uint64
}

func (w *work) hashes() []uint64 {
	return slices.DeleteFunc([]uint64{w.doi, w.title}, func(hash uint64) bool { return hash == 0 })
}

// move changes the work that a verdict stands for. It stays in its old lists until they are next read.
func (x *workIndex) move(v *verdict, w work) {
	x.touched = append(x.touched, v.work.hashes()...)
	v.work = w
	for _, hash := range w.hashes() {
		x.touched, x.sharing[hash] = append(x.touched, hash), append(x.sharing[hash], v)
	}
}

// kin returns, in the order of reading, the verdicts that hashes link with a
// touched one. It rids their lists of those that have left them.
func (x *workIndex) kin(hash uint64, seen map[uint64]bool, all []*verdict) []*verdict {
	for queue := []uint64{hash}; len(queue) > 0; queue = queue[1:] {
		hash := queue[0]
		if seen[hash] {
			continue
		}
		seen[hash] = true
		list := slices.DeleteFunc(x.sharing[hash], func(v *verdict) bool { return v.work.doi != hash && v.work.title != hash })
		if list = inOrder(list); len(list) == 0 {
			delete(x.sharing, hash)
			continue
		}
		x.sharing[hash], all = list, append(all, list...)
		for _, v := range list {
			if other := v.work.doi ^ v.work.title ^ hash; other != 0 && !seen[other] {
				queue = append(queue, other)
			}
		}
	}
	return inOrder(all)
}

func inOrder(list []*verdict) []*verdict {
	slices.SortFunc(list, func(a, b *verdict) int { return cmp.Or(a.page.order-b.page.order, int(a.index-b.index)) })
	return slices.Compact(list)
}

// An original is the first entry of a work, in a list of those with one hash.
type original struct {
	*verdict
	previous *original
	// twins are what its repeats share: those by title, and those by DOI.
	twins *[2]*twin
}

// mostRivals bounds how many works of one title and year an entry is compared with.
const mostRivals = 100

func (o *original) find(same func(*work) bool) *original {
	for n := 0; o != nil && n < mostRivals; o, n = o.previous, n+1 {
		if same(&o.work) {
			return o
		}
	}
	return nil
}

// findTwins links each entry that repeats a work to the first entry for it.
func (l *ledger) findTwins() {
	seen := make(map[uint64]bool, len(l.works.touched)/2)
	var kin []*verdict
	for _, hash := range l.works.touched {
		if kin = l.works.kin(hash, seen, kin[:0]); len(kin) == 1 {
			l.setTwin(kin[0], nil)
		} else {
			l.pairOff(kin)
		}
	}
	l.works.touched = nil
}

func (l *ledger) pairOff(kin []*verdict) {
	originals := map[uint64]*original{} // by DOI and by title
	for _, v := range kin {
		w := &v.work
		if first := originals[w.doi].find(w.sameByDOI); first != nil {
			first.twins[1] = l.twinOf(first.verdict, true, first.twins[1])
			l.setTwin(v, first.twins[1])
		} else if first := originals[w.title].find(w.sameByTitle); first != nil {
			first.twins[0] = l.twinOf(first.verdict, false, first.twins[0])
			l.setTwin(v, first.twins[0])
		} else {
			l.setTwin(v, nil)
			twins := new([2]*twin)
			for _, hash := range w.hashes() {
				originals[hash] = &original{v, originals[hash], twins}
			}
		}
	}
}

func (l *ledger) setTwin(v *verdict, t *twin) {
	if v.twin == t {
		return
	}
	s := &v.page.slots[v.index]
	if v.twin != nil {
		v.page.tally[l.classOf(v.twin.finding)]--
	}
	if v.twin = t; t != nil {
		v.page.tally[l.classOf(t.finding)]++
	}
	l.classify(s)
}
