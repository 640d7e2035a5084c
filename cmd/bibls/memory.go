package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// postponeCollection lets Go's heap reach 48 MB, not 4, before it is first
// collected. Most runs of a command have ended by then.
func postponeCollection() {
	usual := debug.SetGCPercent(1200)
	afterCollection(func() { debug.SetGCPercent(usual) })
}

// keepHeapTight lets a large heap grow by a fifth between collections, where Go would let it
// double. A server's heap is mostly the open databases, and a keystroke leaves little garbage.
func keepHeapTight() {
	const leastGrowth, leastPercent, usualPercent = 6 << 20, 20, 100
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	percent := 100 * leastGrowth / max(live[0].Value.Uint64(), 1)
	debug.SetGCPercent(int(min(max(percent, leastPercent), usualPercent)))
	afterCollection(keepHeapTight)
}

func afterCollection(run func()) {
	// Nothing refers to the new object, so the next collection runs its cleanup.
	runtime.AddCleanup(new(*byte), func(run func()) { run() }, run)
}
