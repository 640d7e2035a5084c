// Package parallel spreads independent pieces of work over all processors.
package parallel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Each calls work for each index below count, and returns when all calls have ended.
// A panic is raised again on the caller's goroutine, where it can be recovered from.
func Each(count int, work func(index int)) {
	if count == 1 {
		work(0)
		return
	}
	var (
		workers sync.WaitGroup
		taken   atomic.Int64
		failure atomic.Value
	)
	worker := func() {
		defer func() {
			if cause := recover(); cause != nil {
				failure.Store(fmt.Sprintf("%v\n%s", cause, debug.Stack()))
			}
		}()
		for failure.Load() == nil {
			index := int(taken.Add(1)) - 1
			if index >= count {
				return
			}
			work(index)
		}
	}
	for range min(runtime.GOMAXPROCS(0), count) {
		workers.Go(worker)
	}
	workers.Wait()
	if cause := failure.Load(); cause != nil {
		panic(cause)
	}
}

// InOrder is [Each] for work whose results are used one at a time, in the order of the indices and as soon as that allows.
func InOrder[T any](count int, work func(index int) T, use func(T)) {
	var using sync.Mutex
	waiting := map[int]T{}
	next := 0
	Each(count, func(index int) {
		result := work(index)
		using.Lock()
		defer using.Unlock()
		waiting[index] = result
		for result, ok := waiting[next]; ok; result, ok = waiting[next] {
			delete(waiting, next)
			next++
			use(result)
		}
	})
}
