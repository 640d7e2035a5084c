package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"bibls/analysis"
)

// A check that ends within progressDelay shows no progress.
const progressDelay, progressInterval = time.Second, 100 * time.Millisecond

// eraseLine leaves the cursor at the start of an empty line.
const eraseLine = "\r\x1b[K"

// showsProgress reports whether a line on w can be rewritten.
func showsProgress(w io.Writer) bool { return isTerminal(w) && os.Getenv("TERM") != "dumb" }

// showProgress keeps a line on a terminal up to date. The function that it returns erases the line.
func showProgress(terminal io.Writer, progress *analysis.Progress) (stop func()) {
	stopped := make(chan struct{})
	var writer sync.WaitGroup
	writer.Go(func() {
		select {
		case <-stopped:
			return
		case <-time.After(progressDelay):
		}
		for {
			fmt.Fprint(terminal, eraseLine+progressLine(progress.Files()))
			select {
			case <-stopped:
				fmt.Fprint(terminal, eraseLine)
				return
			case <-time.After(progressInterval):
			}
		}
	})
	return func() {
		close(stopped)
		writer.Wait()
	}
}

func progressLine(done, total int) string {
	if total == 0 {
		return "Looking for files"
	}
	return fmt.Sprintf("Checking files: %d of %d", done, total)
}
