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

// Finished reports whether BibTeX reached the end of the job, with or without
// error messages. If not, it looped, crashed or ran out of capacity, which is
// the only reason for a test to leave a job out.
func (r Run) Finished() bool { return r.Status == 0 || r.Status == 2 }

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
	return BibTeXJob(tb, JobFiles(style, database, keys...))
}

// BibTeXJob runs the real program, with -terse, on job.aux. It finds no other
// styles or databases than those in files.
func BibTeXJob(tb testing.TB, files map[string]string) Run {
	tb.Helper()
	return EngineJob(tb, files, "bibtex", "-terse")
}

// EngineJob is [BibTeXJob] for any program of the family, with the given options.
func EngineJob(tb testing.TB, files map[string]string, program string, options ...string) Run {
	tb.Helper()
	ctx, cancel := context.WithTimeout(tb.Context(), 20*time.Second)
	defer cancel()
	command := exec.CommandContext(ctx, Tool(tb, program), append(options, "job")...)
	command.Dir = WriteFiles(tb, files)
	// Without TeX Live's index of files to load, it starts many times faster.
	command.Env = append(os.Environ(), "TEXMFDBS=/nonexistent", "BIBINPUTS=.", "BSTINPUTS=.")
	terminal, err := command.Output()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		tb.Fatal(err)
	}
	bbl, _ := os.ReadFile(filepath.Join(command.Dir, "job.bbl")) // absent when BibTeX gives up early
	return Run{command.ProcessState.ExitCode(), string(terminal), string(bbl)}
}
