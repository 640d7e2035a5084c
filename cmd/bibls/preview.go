package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"bibls/analysis"
	"bibls/internal/analysis/model/job"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/display"
)

func newPreviewCommand() *cobra.Command {
	var options analysis.PreviewOptions
	var printStyle bool
	var trace *traceFlags
	command := &cobra.Command{
		Use:   "preview [flags] FILE...",
		Short: "Print the reference list for a database, a style or a document",
		Long: `Preview prints the reference list for .bib files, a .bst style, an .aux file or a document.
What the files leave open comes from the documents nearby, or else from the built-in style
and sample entries. The list goes to standard output; the style's name and the messages
go to standard error.

The exit status is 0 if all is well, 1 after errors or warnings, and 2 if it could not run.`,
		Example: `  bibls preview refs.bib
  bibls preview --style IEEEtran --cite knuth84,lamport94 --format markdown refs.bib
  bibls preview --format bbl main.tex
  bibls preview --print-style > mine.bst`,
		RunE: func(command *cobra.Command, paths []string) error {
			for i, key := range options.Keys {
				options.Keys[i] = strings.TrimSpace(key)
			}
			switch {
			case printStyle:
				return printStyleSource(command.OutOrStdout(), paths, options.Style)
			case len(paths) == 0 && options.Style == "":
				return errors.New("name a .bib, .bst, .tex or .aux file, as in 'bibls preview refs.bib'")
			case trace.wanted():
				return trace.run(command, paths, options)
			}
			return runPreview(command, paths, options)
		},
		ValidArgsFunction: filesEndingIn("bib", "bst", "tex", "aux"),
	}
	flags := command.Flags()
	flags.StringVar(&options.Style, "style", "", "the style's name or path, in place of the document's")
	flags.StringSliceVar(&options.Keys, "cite", nil, "the `keys` of the entries to list, with commas; * for all")
	flags.StringVar(&options.Bibliography, "bibliography", "", "the `name` of the list to show, in a document with several")
	flags.StringVar(&options.Format, "format", "text", "text, markdown, html or bbl")
	flags.BoolVar(&printStyle, "print-style", false, "print the style's source in place of the list, to start your own from")
	addEngineFlag(command, &options.Engine)
	trace = addTraceFlags(command)
	return command
}

func runPreview(command *cobra.Command, paths []string, options analysis.PreviewOptions) error {
	list, err := analysis.Preview(command.Context(), paths, options)
	if err != nil {
		return err
	}
	if err := writeExact(command.OutOrStdout(), list.Content); err != nil {
		return err
	}
	out, colours := command.ErrOrStderr(), paletteFor(command.ErrOrStderr())
	why := list.StyleSource
	if list.StyleFile != "" {
		why = list.StyleFile + ", " + why
	}
	fmt.Fprintln(out, colours.paint(faint, display.Printable(fmt.Sprintf("Style: %s (%s)", list.Style, why))))
	if list.Notice != "" {
		fmt.Fprintln(out, display.Printable(list.Notice))
	}
	for _, message := range list.Messages {
		writePreviewMessage(out, message, colours)
	}
	if slices.ContainsFunc(list.Messages, func(m analysis.Message) bool { return m.Severity != "information" }) {
		return statusFindings
	}
	return nil
}

// writePreviewMessage shows the call chain only for a fault that stands in the style.
func writePreviewMessage(out io.Writer, m analysis.Message, colours palette) {
	fmt.Fprintln(out, headline(m.Place, m.Severity, m.Message, colours))
	if m.Severity != "information" && len(m.Chain) > 0 && m.Chain[0].Place == m.Place {
		for _, caller := range m.Chain[1:] {
			fmt.Fprintln(out, colours.paint(faint, "  called from "+display.Printable(caller.Message)+" at "+placeText(caller.Place)))
		}
	}
}

func printStyleSource(out io.Writer, paths []string, style string) error {
	j, err := job.Open(workspace.New(workspace.Options{}), paths, job.Target{Style: style})
	if err != nil {
		return err
	}
	return writeExact(out, j.Style.File.Text.String())
}
