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

// reportOptions holds the flags that say how findings are printed, and which of them fail.
type reportOptions struct {
	format, failOn string
	all            bool
}

func newCheckCommand() *cobra.Command {
	options := analysis.CheckOptions{Only: &analysis.Selection{}}
	var output reportOptions
	command := &cobra.Command{
		Use:   "check [flags] PATH...",
		Short: "Report the faults in databases, styles and citations",
		Long: `Check reports the faults in .bib and .bst files and in the citations of LaTeX,
Markdown and Typst documents, or in all such files under a folder
that .gitignore does not cover. It works out from the documents nearby
which databases and which style belong together.

The exit status is 0 if all is well, 1 if there are findings, and 2 if it could not run.`,
		Example: "  bibls check .\n  bibls check --cited main.tex\n  bibls check --style IEEEtran --fix refs.bib",
		RunE: func(command *cobra.Command, paths []string) error {
			return runCheck(command, paths, options, output)
		},
		ValidArgsFunction: filesEndingIn("bib", "bst", "tex", "aux", "toml"),
	}
	flags := command.Flags()
	flags.StringVar(&options.Style, "style", "", "the style's name or path, in place of the document's")
	flags.StringVar(&options.Dialect, "dialect", "", "bibtex or biblatex, in place of what is detected")
	addEngineFlag(command, &options.Engine)
	flags.StringVar(&output.format, "format", "text", "text, json or github")
	flags.BoolVar(&options.Fix, "fix", false, "apply the safe fixes to the files first")
	flags.StringVar(&output.failOn, "fail-on", "warning",
		"the mildest severity that gives exit status 1: error, warning, information, hint or never")
	flags.BoolVar(&options.Only.Cited, "cited", false, "only the documents and the entries that they cite")
	flags.StringVar(&options.Only.MinSeverity, "min-severity", "", "the mildest severity to report: error, warning, information or hint")
	flags.StringSliceVar(&options.Only.Rules, "rule", nil, "only the findings with these diagnostic `codes`")
	flags.StringArrayVar(&options.Only.Exclude, "exclude", nil, "leave out what matches a `pattern` as in .gitignore; may be repeated")
	flags.BoolVar(&output.all, "all", false, "list every finding, and fold none into counts")
	return command
}

func runCheck(command *cobra.Command, paths []string, options analysis.CheckOptions, output reportOptions) error {
	format, failOn := output.format, output.failOn
	failing := severities[:slices.Index(severities, failOn)+1] // none for "never"
	switch {
	case len(paths) == 0:
		return errors.New("name the files or folders to check, as in 'bibls check .'")
	case !slices.Contains([]string{"text", "json", "github"}, format):
		return fmt.Errorf("--format must be text, json or github, not %q", format)
	case len(failing) == 0 && failOn != "never":
		return fmt.Errorf("--fail-on must be error, warning, information, hint or never, not %q", failOn)
	}
	postponeCollection()
	report, failure := checkWithProgress(command, paths, options)
	if failure != nil && report.Files == 0 {
		return failure
	}
	out := bufio.NewWriter(command.OutOrStdout())
	switch format { // errors come out when the writer is flushed
	case "json":
		writeJSONReport(out, report)
	case "github":
		writeGitHubReport(out, report)
	default:
		listed, tallies := report.Findings, []tally(nil)
		if !output.all && len(options.Only.Rules) == 0 {
			wantsHints := failOn == "hint" || options.Only.MinSeverity == "hint"
			listed, tallies = fold(listed, !wantsHints)
		}
		colours := paletteFor(command.OutOrStdout())
		writeFindings(out, listed, colours)
		writeTallies(out, tallies, colours)
		fmt.Fprintln(out, summary(report))
	}
	err := errors.Join(out.Flush(), failure)
	if err == nil && slices.ContainsFunc(report.Findings, func(f analysis.Finding) bool { return slices.Contains(failing, f.Severity) }) {
		return statusFindings
	}
	return err
}

func checkWithProgress(command *cobra.Command, paths []string, options analysis.CheckOptions) (analysis.Report, error) {
	if stderr := command.ErrOrStderr(); showsProgress(stderr) {
		options.Progress = new(analysis.Progress)
		stop := showProgress(stderr, options.Progress)
		defer stop()
	}
	return analysis.Check(command.Context(), paths, options)
}
