package items

// Shared returns how many leading and trailing items the two lists have in
// common. The two runs do not overlap in either list.
func (l *List[T]) Shared(old *List[T]) (leading, trailing int) {
	if l.origin.identity == old.identity { // several caches ask this after each keystroke
		return l.origin.leading, l.origin.trailing
	}
	leading = sharedRun(cursor[T]{list: l}, cursor[T]{list: old})
	trailing = sharedRun(cursor[T]{list: l, backwards: true}, cursor[T]{list: old, backwards: true})
	return leading, min(trailing, min(l.count, old.count)-leading)
}

// sharedRun counts the items up to the first that differs.
func sharedRun[T comparable](a, b cursor[T]) (count int) {
	for a.fill() && b.fill() {
		step := 1
		switch {
		case len(a.slots) == len(b.slots) && &a.slots[0] == &b.slots[0]: // a shared block needs no look at its items
			step = len(a.slots)
		case a.item() != b.item():
			return count
		}
		a.skip(step)
		b.skip(step)
		count += step
	}
	return count
}

// A cursor passes over the items of a list from one end.
type cursor[T comparable] struct {
	list      *List[T]
	backwards bool
	slots     []slot[T] // what is left of the current block
	entered   int       // counts blocks
}

// fill enters the next block if that is needed, and reports whether an item is left.
func (c *cursor[T]) fill() bool {
	blocks := c.list.blocks
	if len(c.slots) == 0 && c.entered < len(blocks) {
		n := c.entered
		if c.backwards {
			n = len(blocks) - 1 - n
		}
		c.slots = blocks[n].slots
		c.entered++
	}
	return len(c.slots) > 0
}

func (c *cursor[T]) item() T {
	if c.backwards {
		return c.slots[len(c.slots)-1].item
	}
	return c.slots[0].item
}

func (c *cursor[T]) skip(count int) {
	if c.backwards {
		c.slots = c.slots[:len(c.slots)-count]
	} else {
		c.slots = c.slots[count:]
	}
}
