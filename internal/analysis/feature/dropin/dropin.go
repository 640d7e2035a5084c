// Package dropin is the bibtex program: it finds a job's files on disk, runs the
// interpreter, and writes the .bbl, the .blg and BibTeX's terminal output.
package dropin

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"bibls/internal/analysis/model/texpath"
	"bibls/internal/vm"
)

// The budgets are wider than an editor's, which must answer at once.
const (
	steps  = 10 * vm.DefaultSteps
	memory = 2 * vm.DefaultMemory
)

// statusCouldNotStart is BibTeX's exit status for a job it cannot begin.
const statusCouldNotStart = 1

// A Command is one call of the program.
type Command struct {
	Job          string // with or without .aux
	Terse        bool
	MinCrossrefs int
	Banner       string
	// Stdout must remember its own errors, as a bufio.Writer does.
	Stdout, Stderr io.Writer

	finder texpath.Finder
	inputs inputs
}

// Run runs the job from the current folder and returns the exit status.
func (c *Command) Run(ctx context.Context) (status int) {
	if err := c.inputs.use(func() { status = c.run(ctx) }); err != nil {
		fmt.Fprintln(c.Stderr, "bibtex:", err)
		return statusCouldNotStart
	}
	return status
}

func (c *Command) run(ctx context.Context) int {
	base := strings.TrimSuffix(c.Job, ".aux")
	aux, err := vm.LoadAux(c.files(ctx), base+".aux")
	if err != nil {
		return c.cannotOpen(base+".aux", err)
	}
	if err := c.mayWrite(ctx, base+".blg"); err != nil {
		return c.cannotOpen(base+".blg", err)
	}

	var log strings.Builder
	transcript := vm.Transcript{Terminal: c.Stdout, Log: &log, Terse: c.Terse}
	fmt.Fprintln(&log, c.Banner)
	if !c.Terse {
		fmt.Fprintln(c.Stdout, c.Banner)
	}
	for i := range aux.Messages {
		transcript.Add(&aux.Messages[i])
	}
	aux.Job.Options = vm.Options{
		MinCrossrefs: max(1, c.MinCrossrefs), Steps: steps, Memory: memory, Report: transcript.Add,
		EntryMax: c.size("ent_str_size", 100), GlobalMax: c.size("glob_str_size", 1000),
	}
	result, err := aux.Program.Run(ctx, aux.Job)
	if _, reported := errors.AsType[*vm.Message](err); err != nil && !reported {
		fmt.Fprintln(c.Stderr, "bibtex:", err)
		return statusCouldNotStart
	}
	if len(result.Keys) == 1 {
		log.WriteString("You've used 1 entry.\n")
	} else {
		fmt.Fprintf(&log, "You've used %d entries.\n", len(result.Keys))
	}
	status := transcript.Close()

	if err := c.write(ctx, base+".blg", log.String()); err != nil {
		return c.cannotOpen(base+".blg", err)
	}
	if err := c.write(ctx, base+".bbl", result.BBL); err != nil {
		return c.cannotOpen(base+".bbl", err)
	}
	return status
}

// cannotOpen prints BibTeX's message and, unless the .aux file is simply absent, the cause.
func (c *Command) cannotOpen(name string, err error) int {
	fmt.Fprintf(c.Stdout, "I couldn't open file name `%s'\n", name)
	if !strings.HasSuffix(name, ".aux") || !errors.Is(err, fs.ErrNotExist) {
		fmt.Fprintln(c.Stderr, "bibtex:", err)
	}
	return statusCouldNotStart
}

func (c *Command) files(ctx context.Context) vm.Files {
	search := func(kind texpath.Kind) func(string) (string, error) {
		return func(name string) (string, error) {
			path, ok := c.finder.Search(ctx, kind, name, ".")
			if !ok {
				return "", fs.ErrNotExist
			}
			text, err := c.inputs.read(path)
			if err != nil { // BibTeX's wording does not say why
				fmt.Fprintln(c.Stderr, "bibtex:", err)
			}
			return text, err
		}
	}
	return vm.Files{Aux: c.inputs.read, Style: search(texpath.Style), Database: search(texpath.Database)}
}
