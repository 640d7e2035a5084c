package incremental

import (
	"iter"
	"slices"
	"sort"

	"bibls/internal/analysis/model/source"
	"bibls/syntax/bib"
)

// A file has one slot for each item of its tree.
type file struct {
	order  int // among the files
	source *source.File
	tree   *bib.File
	blocks []*block
	counts classCounts
	// farReaching holds the results that looked past the items next to their own.
	farReaching map[*result]bool
}

type slot struct {
	item   *bib.Item
	result *result // nil if the check left nothing to store
	// classes are those of the findings that stand in the item, so that a report can skip it cheaply.
	classes classSet
	state   state
}

type state uint8

const (
	upToDate  state = iota
	stale           // the result is for this item, but something that it depends on may have changed
	unchecked       // the item is new; a result, if any, is for the item that it replaced
)

// stateCounts counts slots by their state.
type stateCounts [unchecked + 1]int

func (c *stateCounts) add(other stateCounts, sign int) {
	for state, count := range other {
		c[state] += sign * count
	}
}

// blockSize is the usual number of slots in a block.
const blockSize = 256

// A block is a run of slots with a summary of them. An edit rebuilds only the
// blocks that it touches, and a search skips those whose summary rules them out.
type block struct {
	file  *file
	first int // the index of the first slot in the file
	slots []slot
	// marked lists the offsets of the slots that have any class, in order.
	marked  []int
	classes classSet
	states  stateCounts
}

// A place names a slot, until its block is rebuilt.
type place struct {
	block  *block
	offset int
}

func (p place) slot() *slot { return &p.block.slots[p.offset] }
func (p place) index() int  { return p.block.first + p.offset }

// newBlock copies some slots into a block, and tells their results where they now are.
func newBlock(f *file, slots []slot) *block {
	b := &block{file: f, slots: slices.Clone(slots)}
	for offset, sl := range b.slots {
		if sl.classes != 0 {
			b.marked = append(b.marked, offset)
			b.classes |= sl.classes
		}
		b.states[sl.state]++
		if sl.result != nil {
			sl.result.place = place{b, offset}
		}
	}
	return b
}

// setClasses changes the classes of a slot, and keeps the summary of its block exact.
func (p place) setClasses(classes classSet) {
	b, old := p.block, p.slot().classes
	if classes == old {
		return
	}
	p.slot().classes = classes
	switch n, _ := slices.BinarySearch(b.marked, p.offset); {
	case old == 0:
		b.marked = slices.Insert(b.marked, n, p.offset)
	case classes == 0:
		b.marked = slices.Delete(b.marked, n, n+1)
	}
	b.classes |= classes
	if old&^classes == 0 {
		return
	}
	b.classes = 0
	for _, offset := range b.marked {
		b.classes |= b.slots[offset].classes
	}
}

func (s *store) setState(p place, next state) {
	sl := p.slot()
	p.block.states[sl.state]--
	s.states[sl.state]--
	sl.state = next
	p.block.states[next]++
	s.states[next]++
}

func (s *store) markStale(p place) {
	if p.slot().state == upToDate {
		s.setState(p, stale)
	}
}

func (f *file) len() int {
	if len(f.blocks) == 0 {
		return 0
	}
	last := f.blocks[len(f.blocks)-1]
	return last.first + len(last.slots)
}

// blockOf returns the number of the block that holds slot i, or of the last one if i is past it.
func (f *file) blockOf(i int) int {
	return sort.Search(len(f.blocks), func(n int) bool { return f.blocks[n].first > i }) - 1
}

func (f *file) at(i int) place {
	b := f.blocks[f.blockOf(i)]
	return place{b, i - b.first}
}

// slotsBetween returns a copy of the slots from start to end.
func (f *file) slotsBetween(start, end int) []slot {
	slots := make([]slot, 0, end-start)
	for start < end {
		p := f.at(start)
		count := min(len(p.block.slots)-p.offset, end-start)
		slots = append(slots, p.block.slots[p.offset:p.offset+count]...)
		start += count
	}
	return slots
}

// walk yields the slots from i on, forwards or with a direction of -1 backwards. It skips the blocks that are not wanted.
func (f *file) walk(i, direction int, wanted func(*block) bool) iter.Seq[place] {
	return func(yield func(place) bool) {
		if i < 0 || i >= f.len() {
			return
		}
		for n := f.blockOf(i); 0 <= n && n < len(f.blocks); n += direction {
			b := f.blocks[n]
			offset := min(max(i-b.first, 0), len(b.slots)-1)
			for ; 0 <= offset && offset < len(b.slots) && wanted(b); offset += direction {
				if !yield(place{b, offset}) {
					return
				}
			}
		}
	}
}

// nextWith returns the first slot from i on that has a wanted class, going forwards or with a direction of -1 backwards.
func (f *file) nextWith(wanted classSet, i, direction int) (next place, found bool) {
	for n := f.blockOf(i); 0 <= n && n < len(f.blocks); n += direction {
		b := f.blocks[n]
		if b.classes&wanted == 0 {
			continue
		}
		k, isMarked := slices.BinarySearch(b.marked, i-b.first)
		if direction < 0 && !isMarked {
			k--
		}
		for ; 0 <= k && k < len(b.marked); k += direction {
			if p := (place{b, b.marked[k]}); p.slot().classes&wanted != 0 {
				return p, true
			}
		}
	}
	return place{}, false
}

// replaceSlots puts other slots in place of a file's from start to end.
func (s *store) replaceSlots(f *file, start, end int, added []slot) {
	if len(added) == end-start { // no other slot moves, as after most keystrokes
		for i, sl := range added {
			s.overwriteSlot(f.at(start+i), sl)
		}
		return
	}
	var from, to int // the blocks to rebuild
	slots := added
	if len(f.blocks) > 0 {
		from, to = f.blockOf(start), f.blockOf(end)+1
		head, tail := f.blocks[from], f.blocks[to-1]
		slots = slices.Concat(head.slots[:start-head.first], added, tail.slots[end-tail.first:])
	}
	for _, b := range f.blocks[from:to] {
		s.states.add(b.states, -1)
	}
	var rebuilt []*block
	for len(slots) > 0 {
		count := len(slots)
		if count > blockSize+blockSize/2 { // the slack keeps one new item from making a tiny block
			count = blockSize
		}
		b := newBlock(f, slots[:count])
		s.states.add(b.states, 1)
		rebuilt = append(rebuilt, b)
		slots = slots[count:]
	}
	f.blocks = slices.Replace(f.blocks, from, to, rebuilt...)
	f.renumber(from)
}

func (s *store) overwriteSlot(p place, sl slot) {
	s.setState(p, sl.state)
	p.setClasses(sl.classes)
	*p.slot() = sl
	if sl.result != nil {
		sl.result.place = p
	}
}

// renumber sets the indices of the blocks from number n on, as far as they have moved.
func (f *file) renumber(n int) {
	first := 0
	if n > 0 {
		first = f.blocks[n-1].first + len(f.blocks[n-1].slots)
	}
	for _, b := range f.blocks[n:] {
		if b.first == first && first > 0 { // a new block starts with 0
			return
		}
		b.first = first
		first += len(b.slots)
	}
}
