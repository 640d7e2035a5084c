package items

import (
	"slices"
	"strings"

	"bibls/syntax"
)

// Parse cuts a whole text into items.
func Parse[T comparable](text *syntax.Text, parse Parser[T]) *List[T] {
	l := &List[T]{text: text, parse: parse}
	var slots []slot[T]
	for src := text.String(); src != ""; {
		s := l.newSlot(parse(src))
		slots = append(slots, s)
		src = src[s.length:]
	}
	l.place(split(slots))
	return l
}

// Edit returns the list for the edited text. Items that the edit cannot have
// changed are the same values in both lists.
func (l *List[T]) Edit(e syntax.Edit) *List[T] {
	e.Span = l.text.Clamp(e.Span)
	if l.count == 0 {
		return Parse(l.text.Edit(e), l.parse)
	}
	next := &List[T]{text: l.text.Edit(e), parse: l.parse, overreach: l.overreach}
	growth := len(e.New) - e.Span.Len()
	first := l.firstDamaged(e.Span.Start)
	source := window{text: next.text, start: l.Start(first)}
	var fresh []slot[T]
	rejoin := first // the first old item that may be kept
	for {
		// Pass the old items that start before the parse, or in the replaced text.
		for rejoin < l.count && l.Start(rejoin) < max(source.start-growth, e.Span.End) {
			rejoin++
		}
		if l.Start(rejoin)+growth == source.start {
			break
		}
		fresh = append(fresh, next.parseNext(&source))
	}
	if len(fresh) > 0 {
		next.origin = origin{l.identity, first, l.count - rejoin}
	}
	next.place(l.splice(first, rejoin, fresh))
	return next
}

// firstDamaged returns the index of the first item whose parse looked at offset.
func (l *List[T]) firstDamaged(offset int) int {
	first := l.IndexAt(offset)
	for i := first - 1; i >= 0; i-- {
		s, start := l.slot(i)
		if start+int(s.length)+l.overreach <= offset {
			break
		}
		if start+int(s.reach) > offset {
			first = i
		}
	}
	return first
}

// A window is the part of a text, from start, that has been copied into one piece.
type window struct {
	text  *syntax.Text
	start int
	src   string
}

// parseNext parses the item at the start of the window, and moves the window past it.
// It widens the window until the parser no longer notices its end.
func (l *List[T]) parseNext(w *window) slot[T] {
	const narrowest = 2 << 10 // enough for most items
	for {
		if w.src != "" {
			_, length, reach := l.parse(w.src)
			if reach <= len(w.src) || w.start+len(w.src) == w.text.Len() {
				// Parsed from a copy, so that the item does not keep the window alive.
				seen := w.src[:min(max(reach, length), len(w.src))]
				w.start += length
				w.src = w.src[length:]
				return l.newSlot(l.parse(strings.Clone(seen)))
			}
		}
		w.src = w.text.Slice(syntax.Span{Start: w.start, End: w.start + max(4*len(w.src), narrowest)})
	}
}

// newSlot stores a result of the parser, and keeps l.overreach up to date.
func (l *List[T]) newSlot(item T, length, reach int) slot[T] {
	l.overreach = max(l.overreach, reach-length)
	return slot[T]{item: item, length: int32(length), reach: int32(max(reach, length))}
}

// splice returns the blocks with items [from, to) replaced.
func (l *List[T]) splice(from, to int, fresh []slot[T]) []placedBlock[T] {
	first, last := l.blockOf(from), l.blockOf(min(to, l.count-1))
	head, tail := l.blocks[first], l.blocks[last]
	slots := slices.Concat(head.slots[:from-head.firstIndex], fresh, tail.slots[to-tail.firstIndex:])
	return slices.Concat(l.blocks[:first], split(slots), l.blocks[last+1:])
}

// split takes over some slots and groups them into blocks, which still have to be placed.
func split[T comparable](slots []slot[T]) []placedBlock[T] {
	var blocks []placedBlock[T]
	total := len(slots)
	for len(slots) > 0 {
		n := len(slots)
		if n > blockSize+blockSize/2 { // the slack keeps one new item from making a tiny block
			n = blockSize
		}
		block := slots[:n]
		if n < total { // a copy, so that replaced items do not stay alive through a neighbour's array
			block = slices.Clone(block)
		}
		var offset int32
		for i := range block {
			block[i].offset = offset
			offset += block[i].length
		}
		blocks = append(blocks, placedBlock[T]{slots: block})
		slots = slots[n:]
	}
	return blocks
}

// place makes blocks the contents of a new list, and sets their positions.
func (l *List[T]) place(blocks []placedBlock[T]) {
	start := 0
	for i := range blocks {
		b := &blocks[i]
		b.start, b.firstIndex = start, l.count
		last := b.slots[len(b.slots)-1]
		start += int(last.offset + last.length)
		l.count += len(b.slots)
	}
	l.blocks, l.identity = blocks, new(byte)
}
