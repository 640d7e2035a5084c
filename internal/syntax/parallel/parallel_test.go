package parallel

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func TestEachIndexIsTakenOnce(t *testing.T) {
	for _, count := range []int{0, 1, 2, 1000} {
		calls := make([]int, count)
		Each(count, func(i int) { calls[i]++ })
		if !slices.Equal(calls, slices.Repeat([]int{1}, count)) {
			t.Errorf("the calls for each of %d indices: %v", count, calls)
		}
	}
}

func TestResultsAreUsedInOrder(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	lastHasStarted := make(chan struct{})
	var used []int
	InOrder(4, func(i int) int {
		switch i {
		case 0:
			<-lastHasStarted
		case 3:
			close(lastHasStarted)
		}
		return i * i
	}, func(square int) { used = append(used, square) })
	if !slices.Equal(used, []int{0, 1, 4, 9}) {
		t.Errorf("used %v", used)
	}
}

func TestPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.HasPrefix(cause, "broken") {
			t.Errorf("recovered %s", cause)
		}
	}()
	Each(10, func(int) { panic("broken") })
}
