// Bibls is a language server, checker, formatter and interpreter for BibTeX
// databases and styles. Each subcommand is one file of this package.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"bibls/internal/syntax/display"
	"bibls/internal/vm/engine"
)

// The exit statuses of every subcommand but bibtex, besides 0.
const (
	statusFindings    exitStatus = 1
	statusCouldNotRun exitStatus = 2
)

// An exitStatus is the error of a subcommand that has already printed its messages.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

func main() {
	os.Exit(run(os.Args))
}

func run(argv []string) int {
	args := argv[1:]
	program := strings.TrimSuffix(strings.ToLower(filepath.Base(argv[0])), ".exe")
	if slices.Contains(engine.Names, program) { // started through a link of that name
		args = append([]string{"bibtex", "--engine", program}, args...)
	}
	// Cobra words its version otherwise. A template would mend that, but keeps the linker from dropping any unused method.
	if len(args) == 1 && (args[0] == "--version" || args[0] == "-v") {
		args = []string{"version"}
	}
	root := newRootCommand()
	root.SetArgs(args)
	err := root.ExecuteContext(context.Background())
	if err == nil {
		return 0
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return int(status)
	}
	fmt.Fprintln(os.Stderr, "bibls:", display.Printable(err.Error()))
	return int(statusCouldNotRun)
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "bibls",
		Short:         "A language server and toolbox for BibTeX databases (.bib) and styles (.bst)",
		Version:       currentVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(func(command *cobra.Command, err error) error {
		return fmt.Errorf("%w; see '%s --help'", err, command.CommandPath())
	})
	root.AddCommand(
		newBibtexCommand(), newCheckCommand(), newDapCommand(), newDiffCommand(), newEvalCommand(), newExplainCommand(),
		newExportCommand(), newFmtCommand(), newNamesCommand(), newPreviewCommand(), newServeCommand(), newVersionCommand(),
	)
	addCompletion(root)
	return root
}
