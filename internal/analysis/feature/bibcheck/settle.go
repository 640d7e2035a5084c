package bibcheck

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"bibls/syntax/bib"
)

// How many verdicts one turn settles beyond those of new items: about a
// millisecond's worth, and enough for a small file to be complete at once.
const (
	turnWithTable = 250
	turnWithStyle = 40
)

// settle judges every new item, and as many pending ones as a turn allows.
// New items come first in line for the style; the rest of them stay pending.
func (l *ledger) settle(ctx context.Context) {
	j := &judge{ctx: ctx, setting: l.setting, db: l.db, mayRun: true}
	allowance := turnWithTable
	if l.setting.style != nil {
		allowance = turnWithStyle
	}
	decide := func(p *page, i int) {
		if l.record(p, j.rule(p, i)); j.item.Kind == bib.Entry {
			allowance -= 1 + j.effort
		}
	}
	for _, p := range l.pages {
		for ; p.rewritten.start < p.rewritten.end && allowance > 0; p.rewritten.start++ {
			if p.slots[p.rewritten.start].state == fresh {
				decide(p, p.rewritten.start)
			}
		}
		l.decideRest(ctx, p)
	}
	for _, p := range l.pages {
		for i := p.firstPending; i < len(p.slots) && l.unsettled > 0 && allowance > 0; i++ {
			if p.slots[i].state == pending {
				decide(p, i)
			}
			if i == p.firstPending && p.slots[i].state == settled {
				p.firstPending++
			}
		}
	}
	if l.unsettled == 0 {
		for _, p := range l.pages {
			p.firstPending = len(p.slots)
		}
	}
}

// decideRest judges a page's remaining new items on all processors, without running the style.
func (l *ledger) decideRest(ctx context.Context, p *page) {
	const batch = 512
	start, end := p.rewritten.start, p.rewritten.end
	p.rewritten.start = end
	var (
		workers   sync.WaitGroup
		taken     atomic.Int64
		recording sync.Mutex
		failure   atomic.Pointer[any]
	)
	record := func(rulings []ruling) {
		recording.Lock()
		defer recording.Unlock()
		for _, r := range rulings {
			l.record(p, r)
		}
	}
	for range min(runtime.GOMAXPROCS(0), (end-start+batch-1)/batch) {
		workers.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					failure.Store(&cause)
				}
			}()
			j := &judge{ctx: ctx, setting: l.setting.clone(), db: l.db}
			var rulings []ruling
			for first := start; first < end; rulings = rulings[:0] {
				first = start + int(taken.Add(batch)) - batch
				for i := first; i < min(first+batch, end); i++ {
					if p.slots[i].state == fresh {
						rulings = append(rulings, j.rule(p, i))
					}
				}
				record(rulings)
			}
		})
	}
	workers.Wait()
	if cause := failure.Load(); cause != nil {
		panic(*cause) // where the server can recover from it
	}
}

// A ruling is what a judge has decided about the item at an index, not yet recorded.
type ruling struct {
	index    int
	findings []*finding
	idle     []idleFinding
	names    []name
	work     work
	cutShort bool
}

func (j *judge) rule(p *page, i int) ruling {
	j.decide(j.db.Ref(p.file.Path, i), p.slots[i].item)
	return ruling{i, slices.Concat(j.findings), j.idle, slices.Concat(j.names), j.work, j.cutShort}
}

func (l *ledger) record(p *page, r ruling) {
	s := &p.slots[r.index]
	if r.cutShort && s.state == pending {
		return // what was found before is better than half a verdict
	}
	if s.state = pending; !r.cutShort {
		s.state = settled
		l.unsettled--
	}
	if s.verdict == nil {
		if len(r.findings) == 0 && s.item.Kind == bib.FreeText {
			return
		}
		s.verdict = &verdict{page: p, index: int32(r.index)}
	}
	v := s.verdict
	if !slices.Equal(v.names, r.names) {
		l.count(v.names, -1)
		v.names = r.names
		l.count(v.names, 1)
	}
	// The new findings go in first, so that a host is not without lodgers in between.
	before := *v
	v.key, v.idle, v.findings = s.item.Key, r.idle, r.findings
	if v.work != r.work {
		v.twin = nil
		l.works.move(v, r.work)
	}
	l.enter(v, 1)
	l.enter(&before, -1)
	l.classify(s)
}
