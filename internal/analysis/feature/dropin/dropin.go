// Package dropin is the bibtex program and its kin: it finds a job's files on disk, runs the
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
	"bibls/internal/vm/engine"
)

// The budgets are wider than an editor's, which must answer at once.
const (
	steps  = 10 * vm.DefaultSteps
	memory = 2 * vm.DefaultMemory
)

// FailureStatus returns a program's exit status for a job that it cannot begin.
func FailureStatus(kind engine.Kind) int {
	if kind.IsPort() {
		return 3
	}
	return 1
}

// A Command is one call of the program.
type Command struct {
	engine.Call // its one file is the job, with or without .aux
	Banner      string
	// Stdout must remember its own errors, as a bufio.Writer does.
	Stdout, Stderr io.Writer

	finder texpath.Finder
	inputs inputs
}

// Run runs the job from the current folder and returns the exit status.
func (c *Command) Run(ctx context.Context) (status int) {
	if err := c.inputs.use(func() { status = c.run(ctx) }); err != nil {
		c.complain(err)
		return FailureStatus(c.Engine.Kind)
	}
	return status
}

func (c *Command) run(ctx context.Context) int {
	report := c.setUpEngine(ctx)
	base := strings.TrimSuffix(c.Files[0], ".aux")
	aux, err := vm.LoadAuxFor(c.Engine, c.files(ctx), base+".aux")
	if err != nil {
		return c.cannotOpen(base+".aux", err)
	}
	if err := c.mayWrite(ctx, base+".blg"); err != nil {
		return c.cannotOpen(base+".blg", err)
	}

	var log strings.Builder
	model := c.Engine.Text()
	transcript := vm.Transcript{
		Terminal: outputWriter{c.Stdout, model}, Log: outputWriter{&log, model}, Terse: c.Terse, Engine: c.Engine.Kind,
	}
	fmt.Fprintln(&log, c.Banner)
	if !c.Terse && !c.Engine.Kind.IsPort() {
		fmt.Fprintln(c.Stdout, c.Banner)
	}
	fmt.Fprint(io.MultiWriter(c.Stdout, &log), report)
	for i := range aux.Messages {
		transcript.Add(&aux.Messages[i])
	}
	aux.Job.Options = vm.Options{
		MinCrossrefs: max(1, c.MinCrossrefs), Steps: steps, Memory: memory, Report: transcript.Add,
		EntryMax: c.size("ent_str_size", 100), GlobalMax: c.size("glob_str_size", 1000),
	}
	result, err := aux.Program.Run(ctx, aux.Job)
	if _, reported := errors.AsType[*vm.Message](err); err != nil && !reported {
		c.complain(err)
		return FailureStatus(c.Engine.Kind)
	}
	if len(result.Keys) == 1 {
		log.WriteString("You've used 1 entry.\n")
	} else {
		fmt.Fprintf(&log, "You've used %d entries.\n", len(result.Keys))
	}
	status := transcript.Close()

	if err := c.write(ctx, base+".blg", c.Engine.Write(log.String())); err != nil {
		return c.cannotOpen(base+".blg", err)
	}
	if err := c.write(ctx, base+".bbl", c.Engine.Write(result.BBL)); err != nil {
		return c.cannotOpen(base+".bbl", err)
	}
	return status
}

// cannotOpen prints BibTeX's message and, unless the .aux file is simply absent, the cause.
func (c *Command) cannotOpen(name string, err error) int {
	fmt.Fprintf(c.Stdout, "I couldn't open file name `%s'\n", name)
	if c.Engine.Kind.IsPort() {
		fmt.Fprintln(c.Stdout, "(That was a fatal error)")
	}
	if !strings.HasSuffix(name, ".aux") || !errors.Is(err, fs.ErrNotExist) {
		c.complain(err)
	}
	return FailureStatus(c.Engine.Kind)
}

// complain prints an error for which BibTeX has no wording.
func (c *Command) complain(err error) { fmt.Fprintf(c.Stderr, "%s: %v\n", c.Engine.Kind, err) }

func (c *Command) files(ctx context.Context) vm.Files {
	return vm.Files{
		Aux:      c.decoded(c.inputs.read),
		Style:    c.decoded(func(name string) (string, error) { return c.search(ctx, texpath.Style, name) }),
		Database: c.decoded(func(name string) (string, error) { return c.search(ctx, texpath.Database, name) }),
	}
}

// search finds a file and reads it.
func (c *Command) search(ctx context.Context, kind texpath.Kind, name string) (string, error) {
	path, ok := c.finder.Search(ctx, kind, name, ".")
	if !ok {
		return "", fs.ErrNotExist
	}
	text, err := c.inputs.read(path)
	if err != nil { // BibTeX's wording does not say why
		c.complain(err)
	}
	return text, err
}
