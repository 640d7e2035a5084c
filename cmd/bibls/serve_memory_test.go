package main

import (
	"testing"
	"time"
)

func TestGrowthOfTheHeap(t *testing.T) {
	const megabyte = 1 << 20
	for _, c := range []struct {
		name                              string
		liveBefore, live, allocated, want int64 // megabytes
		elapsed                           time.Duration
	}{
		{"typing in a small database", 10, 10, 6, 6, 5 * time.Second},
		{"typing in a large one", 200, 200, 20, 20, 5 * time.Second},
		{"parsing", 70, 100, 32, 30, time.Second},
		{"the first check", 191, 200, 10, 20, time.Second / 10},
		{"reading documents again and again", 100, 100, 10, 40, time.Second / 4},
		{"running a style", 100, 100, 10, 64, time.Second / 100},
	} {
		before := heapSizes{live: c.liveBefore * megabyte}
		now := heapSizes{live: c.live * megabyte, allocated: c.allocated * megabyte, time: before.time.Add(c.elapsed)}
		if got := growthAfter(before, now) / megabyte; got != c.want {
			t.Errorf("%s: the heap may grow by %d MB, want %d", c.name, got, c.want)
		}
	}
}
