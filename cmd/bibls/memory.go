package main

import (
	"runtime"
	"runtime/debug"
)

// postponeCollection lets Go's heap reach 48 MB, not 4, before it is first
// collected. Most runs of a command have ended by then.
func postponeCollection() {
	usual := debug.SetGCPercent(1200)
	// Nothing refers to the new object, so the first collection runs its cleanup.
	runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
