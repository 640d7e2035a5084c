package main

import (
	"bufio"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"bibls/analysis"
)

// severities lists the most severe first.
var severities = []string{"error", "warning", "information", "hint"}

func newCheckCommand() *cobra.Command {
	var options analysis.CheckOptions
	var format, failOn string
	command := &cobra.Command{
		Use:   "check [flags] PATH...",
		Short: "Report the faults in databases, styles and citations",
		Long: `Check reports the faults in .bib, .bst and .tex files, or in all such files under a folder.
It works out from the documents nearby which databases and which style belong together.

The exit status is 0 if all is well, 1 if there are findings, and 2 if it could not run.`,
		Example: "  bibls check .\n  bibls check --style IEEEtran --fix refs.bib",
		RunE: func(command *cobra.Command, paths []string) error {
			return runCheck(command, paths, options, format, failOn)
		},
		ValidArgsFunction: filesEndingIn("bib", "bst", "tex", "aux", "toml"),
	}
	flags := command.Flags()
	flags.StringVar(&options.Style, "style", "", "the style's name or path, in place of the document's")
	flags.StringVar(&options.Dialect, "dialect", "", "bibtex or biblatex, in place of what is detected")
	flags.StringVar(&format, "format", "text", "text, json or github")
	flags.BoolVar(&options.Fix, "fix", false, "apply the safe fixes to the files first")
	flags.StringVar(&failOn, "fail-on", "warning",
		"the mildest severity that gives exit status 1: error, warning, information, hint or never")
	return command
}

func runCheck(command *cobra.Command, paths []string, options analysis.CheckOptions, format, failOn string) error {
	write, known := reportWriters[format]
	failing := severities[:slices.Index(severities, failOn)+1] // none for "never"
	switch {
	case len(paths) == 0:
		return errors.New("name the files or folders to check, as in 'bibls check .'")
	case !known:
		return fmt.Errorf("--format must be text, json or github, not %q", format)
	case len(failing) == 0 && failOn != "never":
		return fmt.Errorf("--fail-on must be error, warning, information, hint or never, not %q", failOn)
	}
	report, failure := analysis.Check(command.Context(), paths, options)
	if failure != nil && report.Files == 0 {
		return failure
	}
	out := bufio.NewWriter(command.OutOrStdout())
	write(out, report, paletteFor(command.OutOrStdout()))
	err := errors.Join(out.Flush(), failure)
	if err == nil && slices.ContainsFunc(report.Findings, func(f analysis.Finding) bool { return slices.Contains(failing, f.Severity) }) {
		return statusFindings
	}
	return err
}
