package incremental

import (
	"context"
	"iter"
	"sync"

	"bibls/internal/syntax/parallel"
)

// A focus is the item at which the user is looking.
type focus struct {
	file  *file
	index int
	// nearOnly lets new items far from it stay unchecked.
	nearOnly bool
}

const (
	// screen is about as many items as an editor shows.
	screen = 20
	// near is many screens of items, and is checked in a millisecond or two.
	near = 200
	// So many new items are always checked at once, since a second publication would cost as much.
	fewItems = 2048
)

// checkOutdated checks the urgent and the other new items, and as many stale ones as the budget allows.
// Each kind starts at the focus. New items beyond the budget get a hurried check.
func (s *store) checkOutdated(ctx context.Context, urgent []place, at focus) {
	c := s.newContext(ctx)
	budget := s.config.Budget()
	check := func(p place) {
		c.Hurried = budget <= 0
		s.save(run(s.checker, c, p))
		budget -= c.spent
	}
	checkWithinBudget := func(wanted state) {
		for p := range s.slotsIn(wanted, at) {
			if budget <= 0 {
				return
			}
			check(p)
		}
	}
	for _, p := range urgent {
		check(p)
	}
	if s.states[unchecked] <= fewItems { // otherwise the other processors would wait for these
		checkWithinBudget(unchecked)
	}
	s.checkInParallel(ctx, s.blocksToCheck(at))
	checkWithinBudget(stale)
}

// slotsIn yields the slots in a state: from the screen at the focus onwards, then those before it, then those of other files.
func (s *store) slotsIn(wanted state, at focus) iter.Seq[place] {
	has := func(b *block) bool { return b.states[wanted] > 0 }
	start := max(at.index-screen, 0)
	walks := []iter.Seq[place]{at.file.walk(start, 1, has), at.file.walk(start-1, -1, has)}
	for _, f := range s.files {
		if f != at.file {
			walks = append(walks, f.walk(0, 1, has))
		}
	}
	return func(yield func(place) bool) {
		for _, walk := range walks {
			if s.states[wanted] == 0 {
				return
			}
			for p := range walk {
				if p.slot().state == wanted && (!yield(p) || s.states[wanted] == 0) {
					return
				}
			}
		}
	}
}

// blocksToCheck returns the blocks whose new items are to be checked in this step.
func (s *store) blocksToCheck(at focus) (blocks []*block) {
	if s.states[unchecked] == 0 {
		return nil
	}
	takesAll := !at.nearOnly || s.states[unchecked] <= fewItems
	for _, f := range s.files {
		for _, b := range f.blocks {
			isNear := f == at.file && b.first < at.index+near && at.index-near < b.first+len(b.slots)
			if b.states[unchecked] > 0 && (takesAll || isNear) {
				blocks = append(blocks, b)
			}
		}
	}
	return blocks
}

// checkInParallel gives the new items of some blocks a hurried check, on all processors, until it is cancelled.
func (s *store) checkInParallel(ctx context.Context, blocks []*block) {
	type worker struct {
		checker Checker
		context *Context
		batch   []checked
	}
	workers := sync.Pool{New: func() any { return &worker{checker: s.config.NewChecker(), context: s.newContext(ctx)} }}
	var saving sync.Mutex
	parallel.Each(len(blocks), func(n int) {
		if ctx.Err() != nil {
			return
		}
		w := workers.Get().(*worker)
		defer workers.Put(w)
		w.context.Hurried = true
		w.batch = w.batch[:0]
		for offset := range blocks[n].slots {
			if p := (place{blocks[n], offset}); p.slot().state == unchecked {
				w.batch = append(w.batch, run(w.checker, w.context, p))
			}
		}
		saving.Lock()
		defer saving.Unlock()
		for _, item := range w.batch {
			s.save(item)
		}
	})
}

func (s *store) newContext(ctx context.Context) *Context {
	c := &Context{Ctx: ctx}
	c.DB = s.db.Recording(c.recordLookup)
	return c
}

// A checked is the output for the item of a slot, before it is saved.
type checked struct {
	output
	place
	postponed bool
}

// run checks the item of a slot. It changes nothing in the store, so several can run at once.
func run(checker Checker, c *Context, p place) checked {
	c.reset(p)
	checker(c)
	return checked{c.clone(), p, c.postponed}
}

// save stores the output of a check in its slot.
func (s *store) save(c checked) {
	sl := c.slot()
	switch {
	case !c.postponed:
		s.setState(c.place, upToDate)
	case sl.state == stale:
		return // the earlier findings are better than a part of the new ones
	default:
		s.setState(c.place, stale)
	}
	if sl.result == nil && !c.isEmpty() {
		sl.result = &result{place: c.place}
	}
	if sl.result != nil {
		sl.result.key = sl.item.Key
		s.setOutput(sl.result, c.output)
	}
	s.classify(c.place)
}

// setOutput replaces a result's output, and keeps all counts and indices in step.
func (s *store) setOutput(r *result, out output) {
	if s.dependents != nil {
		s.dependents.replace(r, r.lookups, out.lookups)
	}
	s.countFindings(r, r.findings, -1)
	s.countUses(out.uses, 1) // before the old ones go, so that a name which stays in use never seems unused
	s.countUses(r.uses, -1)
	s.countFindings(r, out.findings, 1)
	out.members = s.replaceMembers(r, out.members)
	if out.isFarReaching() {
		r.block.file.farReaching[r] = true
	} else if r.isFarReaching() {
		delete(r.block.file.farReaching, r)
	}
	r.output = out
}
