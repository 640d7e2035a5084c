package main

import (
	"runtime"
	"runtime/debug"
)

// postponeCollection lets Go's heap reach 48 MB, not 4, before it is first
// collected. Most runs of a command have ended by then.
func postponeCollection() {
	usual := debug.SetGCPercent(1200)
	afterCollection(func() { debug.SetGCPercent(usual) })
}

func afterCollection(run func()) {
	// Nothing refers to the new object, so the next collection runs its cleanup.
	runtime.AddCleanup(new(*byte), func(run func()) { run() }, run)
}
