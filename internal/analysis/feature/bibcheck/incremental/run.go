package incremental

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// checkOutdated checks every new item, and as many stale ones as the budget allows.
// New items come first. Those beyond the budget get a hurried check.
func (s *store) checkOutdated(ctx context.Context) {
	c := s.newContext(ctx)
	budget := s.config.Budget()
	for _, f := range s.files {
		for ; f.uncheckedStart < f.uncheckedEnd && budget > 0; f.uncheckedStart++ {
			if f.slots[f.uncheckedStart].state == unchecked {
				s.save(f, run(s.checker, c, f, f.uncheckedStart))
				budget -= c.spent
			}
		}
		s.checkInParallel(ctx, f)
	}
	for _, f := range s.files {
		for i := f.firstStale; i < len(f.slots) && s.outdated > 0 && budget > 0; i++ {
			if f.slots[i].state == stale {
				s.save(f, run(s.checker, c, f, i))
				budget -= c.spent
			}
			if i == f.firstStale && f.slots[i].state == upToDate {
				f.firstStale++
			}
		}
	}
	if s.outdated == 0 {
		for _, f := range s.files {
			f.firstStale = len(f.slots)
		}
	}
}

// checkInParallel gives a file's remaining new items a hurried check, on all processors.
func (s *store) checkInParallel(ctx context.Context, f *file) {
	const batchSize = 512 // large enough that workers seldom wait for the lock
	start, end := f.uncheckedStart, f.uncheckedEnd
	f.uncheckedStart = end
	batches := (end - start + batchSize - 1) / batchSize
	var (
		workers sync.WaitGroup
		taken   atomic.Int64 // how many batches workers have taken
		saving  sync.Mutex
		failure atomic.Pointer[any]
	)
	saveAll := func(batch []checked) {
		saving.Lock()
		defer saving.Unlock()
		for _, item := range batch {
			s.save(f, item)
		}
	}
	work := func() {
		defer func() {
			if cause := recover(); cause != nil {
				failure.Store(&cause)
			}
		}()
		checker := s.config.NewChecker()
		c := s.newContext(ctx)
		c.Hurried = true
		batch := make([]checked, 0, batchSize)
		for {
			first := start + batchSize*int(taken.Add(1)-1)
			if first >= end {
				return
			}
			batch = batch[:0]
			for i := first; i < min(first+batchSize, end); i++ {
				if f.slots[i].state == unchecked {
					batch = append(batch, run(checker, c, f, i))
				}
			}
			saveAll(batch)
		}
	}
	for range min(runtime.GOMAXPROCS(0), batches) {
		workers.Go(work)
	}
	workers.Wait()
	if cause := failure.Load(); cause != nil {
		panic(*cause) // on the request's goroutine, where the server recovers from it
	}
}

func (s *store) newContext(ctx context.Context) *Context {
	c := &Context{Ctx: ctx}
	c.DB = s.db.Recording(c.recordLookup)
	return c
}

// A checked is the output for the item at an index, before it is saved.
type checked struct {
	output
	index     int
	postponed bool
}

// run checks item i of a file. It changes nothing in the store, so several can run at once.
func run(checker Checker, c *Context, f *file, i int) checked {
	c.reset(f, i)
	checker(c)
	return checked{c.clone(), i, c.postponed}
}

// save stores the output of a check in its slot.
func (s *store) save(f *file, c checked) {
	sl := &f.slots[c.index]
	switch {
	case !c.postponed:
		sl.state = upToDate
		s.outdated--
	case sl.state == stale:
		return // the earlier findings are better than a part of the new ones
	default:
		sl.state = stale
	}
	if sl.result == nil && !c.isEmpty() {
		sl.result = &result{file: f, index: c.index}
	}
	if sl.result != nil {
		sl.result.key = sl.item.Key
		s.setOutput(sl.result, c.output)
	}
	s.classify(sl)
}

// setOutput replaces a result's output, and keeps all counts and indices in step.
func (s *store) setOutput(r *result, out output) {
	recount(s.lookups, r.lookups, out.lookups)
	recount(s.uses, r.uses, out.uses)
	s.countFindings(r.file, r.findings, -1)
	s.countFindings(r.file, out.findings, 1)
	out.members = s.replaceMembers(r, out.members)
	if out.isFarReaching() {
		r.file.farReaching[r] = true
	} else if r.isFarReaching() {
		delete(r.file.farReaching, r)
	}
	r.output = out
}

// recount takes the removed keys out of counts, and puts the added ones in.
func recount[K comparable](counts map[K]int32, removed, added []K) {
	if slices.Equal(removed, added) {
		return
	}
	for _, key := range added {
		counts[key]++
	}
	for _, key := range removed {
		counts[key]--
		if counts[key] == 0 {
			delete(counts, key)
		}
	}
}
