package testenv

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// A Run is what one job of the real BibTeX left behind.
type Run struct {
	Status   int // -1 if it had to be stopped
	Terminal string
	BBL      string
}

// JobFiles returns job.aux, style.bst and data.bib for a job that cites the
// given keys, or everything if there are none.
func JobFiles(style, database string, keys ...string) map[string]string {
	if len(keys) == 0 {
		keys = []string{"*"}
	}
	aux := ""
	for _, key := range keys {
		aux += `\citation{` + key + "}\n"
	}
	aux += "\\bibstyle{style}\n\\bibdata{data}\n"
	return map[string]string{"job.aux": aux, "style.bst": style, "data.bib": database}
}

// BibTeX runs the real program, with -terse, on the files of [JobFiles].
func BibTeX(tb testing.TB, style, database string, keys ...string) Run {
	tb.Helper()
	program := Tool(tb, "bibtex")
	dir := WriteFiles(tb, JobFiles(style, database, keys...))
	ctx, cancel := context.WithTimeout(tb.Context(), 20*time.Second)
	defer cancel()
	command := exec.CommandContext(ctx, program, "-terse", "job")
	command.Dir = dir
	terminal, err := command.Output()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		tb.Fatal(err)
	}
	bbl, _ := os.ReadFile(filepath.Join(dir, "job.bbl")) // absent when BibTeX gives up early
	return Run{command.ProcessState.ExitCode(), string(terminal), string(bbl)}
}
