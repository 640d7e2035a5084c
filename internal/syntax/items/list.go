// Package items keeps a text cut into a flat list of items, and keeps the list
// up to date under edits. It is the incremental half of both parsers.
//
// An item's parse depends only on the text from its start to its reach, which
// may lie past its end. An edit therefore damages just the items that reach into
// it. They are parsed again until an item ends on an old boundary after the
// edit. Items are stored in blocks that old and new lists share.
package items

import (
	"iter"
	"sort"

	"bibls/syntax"
)

// A Parser reads the item at the start of src, which is never empty. It returns
// the item, its length (at least 1) and its reach: how many bytes of src it
// looked at, or len(src)+1 if it noticed that src ends. src may be a window on
// the text; an item that notices the window's end is parsed again on a wider one.
type Parser[T comparable] func(src string) (item T, length, reach int)

// A List is an immutable sequence of items that cover a text without gaps.
type List[T comparable] struct {
	text      *syntax.Text
	parse     Parser[T]
	blocks    []placedBlock[T]
	count     int
	overreach int // no item looks further than this past its end

	// identity stands for the list without keeping it alive.
	identity *byte
	origin   origin // may be unknown
}

// An origin is the list of which another is an edit, and how many of its items that has kept at each end.
type origin struct {
	identity          *byte
	leading, trailing int
}

// blockSize is the usual number of items in a block. An edit copies one block and the list of blocks.
const blockSize = 256

// A slot holds an item with its extent, in 32 bits to save memory.
type slot[T comparable] struct {
	item                  T
	offset, length, reach int32 // the offset is from the block's start
}

// A placedBlock is a block, whose slots lists share, with its position in one of them.
type placedBlock[T comparable] struct {
	slots             []slot[T]
	start, firstIndex int
}

// Text returns the text that the items cover.
func (l *List[T]) Text() *syntax.Text { return l.text }

// Len returns the number of items.
func (l *List[T]) Len() int { return l.count }

// Item returns item i.
func (l *List[T]) Item(i int) T {
	s, _ := l.slot(i)
	return s.item
}

// Start returns the offset of item i, or the size of the text for i == Len().
func (l *List[T]) Start(i int) int {
	if i >= l.count {
		return l.text.Len()
	}
	_, start := l.slot(i)
	return start
}

func (l *List[T]) slot(i int) (s slot[T], start int) {
	b := &l.blocks[l.blockOf(i)]
	s = b.slots[i-b.firstIndex]
	return s, b.start + int(s.offset)
}

// blockOf returns the index of the block that holds item i.
func (l *List[T]) blockOf(i int) int {
	// Every use of an item comes here, and sort.Search would not be inlined in generic code.
	low, high := 0, len(l.blocks)
	for high-low > 1 {
		middle := (low + high) / 2
		if l.blocks[middle].firstIndex > i {
			high = middle
		} else {
			low = middle
		}
	}
	return low
}

// IndexAt returns the index of the item that holds the byte at offset: the last
// item at the end of the text, and -1 if there are no items.
func (l *List[T]) IndexAt(offset int) int {
	if l.count == 0 {
		return -1
	}
	offset = max(offset, 0)
	nextBlock := sort.Search(len(l.blocks), func(n int) bool { return l.blocks[n].start > offset })
	b := &l.blocks[nextBlock-1]
	nextSlot := sort.Search(len(b.slots), func(n int) bool { return b.start+int(b.slots[n].offset) > offset })
	return b.firstIndex + nextSlot - 1
}

// All yields each item with its index.
func (l *List[T]) All() iter.Seq2[int, T] {
	return func(yield func(int, T) bool) {
		for _, b := range l.blocks {
			for n := range b.slots {
				if !yield(b.firstIndex+n, b.slots[n].item) {
					return
				}
			}
		}
	}
}
