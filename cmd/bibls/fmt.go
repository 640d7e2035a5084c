package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"bibls/internal/analysis/feature/format"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/charset"
)

func init() { register(newFmtCommand) }

type fmtRun struct {
	command      *cobra.Command
	workspace    *workspace.Workspace
	write, check bool
	stdinName    string
	differs      bool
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
	}
	flags := command.Flags()
	flags.BoolVarP(&run.write, "write", "w", false, "rewrite the files, and print nothing")
	flags.BoolVar(&run.check, "check", false, "list the files that are not formatted")
	flags.StringVar(&run.stdinName, "stdin-filename", "", "the `name` of standard input, for its language and settings")
	flags.StringVar(&dialect, "dialect", "", "bibtex or biblatex, in place of what is detected")
	options := addFormatFlags(command)
	command.RunE = func(command *cobra.Command, paths []string) (err error) {
		run.command = command
		if run.workspace, err = languages.NewWorkspace(map[string]any{"dialect": dialect, "format": options()}); err != nil {
			return err
		}
		if err := run.paths(paths); err != nil || !run.check || !run.differs {
			return err
		}
		return statusFindings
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

// paths goes on after a file fails, and returns all the failures.
func (r *fmtRun) paths(paths []string) error {
	if len(paths) == 0 || slices.Equal(paths, []string{"-"}) {
		return r.stdin()
	}
	if r.stdinName != "" {
		return errors.New("--stdin-filename is for standard input; give it or paths, not both")
	}
	var failures []error
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			failures = append(failures, r.path(path))
			continue
		}
		for _, file := range workspace.FilesUnder(path) {
			if format.Knows(source.KindOf(file)) {
				failures = append(failures, r.path(file))
			}
		}
	}
	return errors.Join(failures...)
}

func (r *fmtRun) path(name string) error {
	file, err := readFile(r.workspace.Snapshot(), name)
	if err != nil {
		return err
	}
	return r.file(file, name)
}

func (r *fmtRun) stdin() error {
	if r.write {
		return errors.New("-w needs the paths of the files to rewrite")
	}
	path, err := filepath.Abs(cmp.Or(r.stdinName, "standard input"))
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
	r.workspace.Put(file)
	return r.file(file, cmp.Or(r.stdinName, "standard input"))
}

func (r *fmtRun) file(file *source.File, name string) error {
	result, err := format.File(r.workspace.Snapshot(), file)
	if err != nil {
		return err
	}
	for _, broken := range result.Broken {
		line, column := file.Position(broken.Span.Start)
		r.command.PrintErrln(printable(fmt.Sprintf("%s:%d:%d: left as it is: %s", name, line, column, broken.Message)))
	}
	if !r.check && !r.write {
		return printFile(r.command.OutOrStdout(), result.Text, file.Encoding)
	}
	if !result.Changed {
		return nil
	}
	if r.differs = true; r.check {
		fmt.Fprintln(r.command.OutOrStdout(), printable(name))
	}
	if r.write {
		return file.Save(result.Text)
	}
	return nil
}

// readFile reads the file that an argument names.
func readFile(snapshot *workspace.Snapshot, name string) (*source.File, error) {
	path, err := filepath.Abs(name)
	if err != nil {
		return nil, err
	}
	return snapshot.File(path)
}

// printFile prints the text of a file in its encoding, or for reading if out is a terminal.
func printFile(out io.Writer, text string, encoding charset.Encoding) error {
	if isTerminal(out) || encoding == (charset.Encoding{}) {
		return writeExact(out, text)
	}
	data, err := encoding.Encode(text)
	if err == nil {
		_, err = out.Write(data)
	}
	return err
}
