package main

import (
	"io"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
	"time"
)

// A pacer decides when the server's garbage is collected. It is also the server's output, since a pause follows an answer.
type pacer struct {
	out   io.Writer
	pause *time.Timer
	// dueAt is the count of all allocated bytes from which a pause is used for a collection.
	dueAt atomic.Int64
}

// paceCollections lets a large heap grow by a tenth between collections, where Go would let it double.
// A server's heap is mostly the open databases, and a keystroke leaves little garbage.
// It returns what the server must write to in place of out.
func paceCollections(out io.Writer) io.Writer {
	if os.Getenv("GOGC") != "" {
		return out
	}
	p := &pacer{out: out}
	p.pause = time.AfterFunc(math.MaxInt64, p.collectIfDue)
	p.limitGrowth(heapSizes{})
	return p
}

func (p *pacer) Write(data []byte) (int, error) {
	const clientTime = 10 * time.Millisecond // the editor needs a processor to take in the answer
	defer p.pause.Reset(clientTime)          // afterwards, since it may have to wake a thread
	return p.out.Write(data)
}

// collectIfDue collects early, or else the next keystroke's allocations might start a collection and wait for it.
func (p *pacer) collectIfDue() {
	dueAt := p.dueAt.Load()
	if readHeapSizes().allocated >= dueAt && p.dueAt.CompareAndSwap(dueAt, math.MaxInt64) {
		runtime.GC()
	}
}

// limitGrowth sets the growth until the next collection, given the sizes after the one before.
func (p *pacer) limitGrowth(before heapSizes) {
	now := readHeapSizes()
	growth := growthAfter(before, now)
	debug.SetGCPercent(int(min(100*growth/max(now.live, 1), 100)))
	p.dueAt.Store(now.allocated + growth/2) // Go itself starts from about two thirds of the growth
	afterCollection(func() { p.limitGrowth(now) })
}

// growthAfter returns by how many bytes the heap may grow, going by what happened between the last two collections.
func growthAfter(before, now heapSizes) int64 {
	const least, mostForGarbage = 6 << 20, 64 << 20
	allocated := now.allocated - before.allocated
	survived := now.live - before.live
	growth := max(least, now.live/10)
	switch {
	case survived > max(allocated*4/5, now.live/7): // A parser is at work, and frequent collections would only slow it down.
		return max(growth, now.live*3/10)
	case survived < allocated/5: // Runs of styles and readings of documents get room for a second's garbage.
		perSecond := float64(allocated) / max(now.time.Sub(before.time).Seconds(), 0.001)
		return max(growth, min(int64(perSecond), mostForGarbage))
	}
	return growth
}

// heapSizes are the bytes that the last collection has kept, and all that were allocated up to a time.
type heapSizes struct {
	live, allocated int64
	time            time.Time
}

func readHeapSizes() heapSizes {
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(samples)
	return heapSizes{live: int64(samples[0].Value.Uint64()), allocated: int64(samples[1].Value.Uint64()), time: time.Now()}
}
