package main

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"bibls/analysis"
)

func TestProgressShowsOnlyInALongCheckAndIsErased(t *testing.T) {
	for duration, want := range map[time.Duration]string{
		progressDelay / 2:                  "",
		progressDelay + progressInterval/2: eraseLine + "Looking for files" + eraseLine,
	} {
		synctest.Test(t, func(t *testing.T) {
			var terminal strings.Builder
			stop := showProgress(&terminal, new(analysis.Progress))
			time.Sleep(duration)
			stop()
			if terminal.String() != want {
				t.Errorf("after %v: got %q, want %q", duration, terminal.String(), want)
			}
		})
	}
}
