package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"bibls/internal/analysis/feature/format"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/display"
)

// A fmtRun is the state of one run of fmt.
type fmtRun struct {
	command      *cobra.Command
	workspace    *workspace.Workspace
	write, check bool
	stdinName    string
	written      []*source.File
	differs      bool // some file is not formatted
}

func newFmtCommand() *cobra.Command {
	var dialect string
	run := &fmtRun{}
	command := &cobra.Command{
		Use:   "fmt [flags] [PATH...]",
		Short: "Format databases and styles",
		Long: `Fmt formats .bib and .bst files, or all such files under a folder, and prints the
result. Without a path it reads standard input. It keeps every value, key and comment,
and leaves an item with a syntax error as it is.

Options come from the [format] table of the nearest bibls.toml, and from the flags.
The exit status is 1 if --check finds a file that is not formatted, and 2 on failure.`,
		Example: "  bibls fmt -w .\n  bibls fmt --check refs.bib\n  bibls fmt --sort author,-year --width 80 < refs.bib",

		ValidArgsFunction: filesEndingIn("bib", "bst"),
	}
	flags := command.Flags()
	flags.BoolVarP(&run.write, "write", "w", false, "rewrite the files, and print nothing")
	flags.BoolVar(&run.check, "check", false, "list the files that are not formatted")
	flags.StringVar(&run.stdinName, "stdin-filename", "", "the `name` of standard input, for its language and settings")
	flags.StringVar(&dialect, "dialect", "", "bibtex or biblatex, in place of what is detected")
	options := addFormatFlags(command)
	command.RunE = func(command *cobra.Command, paths []string) error {
		w, err := languages.NewWorkspace(map[string]any{"dialect": dialect, "format": options()})
		if err != nil {
			return err
		}
		postponeCollection()
		run.command = command
		run.workspace = w
		err = run.formatPaths(paths)
		if err == nil && run.check && run.differs {
			return statusFindings
		}
		return err
	}
	return command
}

// addFormatFlags adds a flag for each option, and returns a function that gives those that were set.
func addFormatFlags(command *cobra.Command) func() map[string]any {
	flags, defaults := command.Flags(), format.Defaults()
	values := map[string]any{
		"indent":     flags.Int("indent", defaults.Indent, "the width of a level of indentation"),
		"tabs":       flags.Bool("tabs", defaults.Tabs, "indent with tabs"),
		"align":      flags.String("align", defaults.Align, "what lines up in an entry: equals, values or none"),
		"types":      flags.String("types", defaults.Types, "the case of entry types: lower, upper or keep"),
		"fields":     flags.String("fields", defaults.Fields, "the case of field names: lower, upper or keep"),
		"comma":      flags.Bool("comma", defaults.Comma, "put a comma after the last field"),
		"delimiters": flags.String("delimiters", defaults.Delimiters, "what encloses text: keep, braces or quotes"),
		"order":      flags.StringSlice("order", nil, "the `fields` that come first in an entry"),
		"width":      flags.Int("width", defaults.Width, "wrap values at this column; 0 keeps their line breaks"),
		"sort":       flags.StringSlice("sort", nil, "sort entries by key, type or `fields`; a leading - reverses one"),
	}
	return func() map[string]any {
		maps.DeleteFunc(values, func(name string, _ any) bool { return !flags.Changed(name) })
		return values
	}
}

// formatPaths goes on after a file fails, and returns all the failures.
func (r *fmtRun) formatPaths(paths []string) error {
	if len(paths) == 0 || slices.Equal(paths, []string{"-"}) {
		return r.formatStdin()
	}
	if r.stdinName != "" {
		return errors.New("--stdin-filename is for standard input; give it or paths, not both")
	}
	var failures []error
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			failures = append(failures, r.formatPath(path))
			continue
		}
		for _, file := range workspace.FilesUnder(path) {
			if format.Knows(source.KindOf(file)) {
				failures = append(failures, r.formatPath(file))
			}
		}
	}
	return errors.Join(failures...)
}

func (r *fmtRun) formatPath(name string) error {
	file, err := readFile(r.workspace.Snapshot(), name)
	if err != nil {
		return err
	}
	if r.write && slices.Contains(r.written, file) { // under another path
		return nil
	}
	return r.formatFile(file, name)
}

func (r *fmtRun) formatStdin() error {
	if r.write {
		return errors.New("-w needs the paths of the files to rewrite")
	}
	name := cmp.Or(r.stdinName, "standard input")
	path, err := source.Abs(name)
	if err != nil {
		return err
	}
	file, err := source.ReadFrom(path, r.command.InOrStdin())
	if err != nil {
		return err
	}
	if r.stdinName == "" {
		file.Kind = format.GuessKind(file)
	}
	file = r.workspace.Snapshot().InNamedEncoding(file)
	r.workspace.Put(file)
	return r.formatFile(file, name)
}

func (r *fmtRun) formatFile(file *source.File, name string) error {
	result, err := format.File(r.workspace.Snapshot(), file)
	if err != nil {
		return err
	}
	for _, broken := range result.Broken {
		line, column := file.Position(broken.Span.Start)
		r.command.PrintErrln(display.Printable(fmt.Sprintf("%s:%d:%d: left as it is: %s", name, line, column, broken.Message)))
	}
	if !r.check && !r.write {
		return printFile(r.command.OutOrStdout(), result.Text, file.Encoding)
	}
	if !result.Changed || !r.write && format.PassesPlainly(r.workspace.Snapshot(), file) {
		return nil
	}
	r.differs = true
	if r.check {
		fmt.Fprintln(r.command.OutOrStdout(), display.Printable(name))
	}
	if r.write {
		r.written = append(r.written, file)
		return file.Save(result.Text)
	}
	return nil
}

// readFile reads the file that an argument names.
func readFile(snapshot *workspace.Snapshot, name string) (*source.File, error) {
	path, err := source.Abs(name)
	if err != nil {
		return nil, err
	}
	return snapshot.File(path)
}
