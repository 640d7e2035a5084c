package parallel

import (
	"fmt"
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

func TestPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.HasPrefix(cause, "broken") {
			t.Errorf("recovered %s", cause)
		}
	}()
	Each(10, func(int) { panic("broken") })
}
