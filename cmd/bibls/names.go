package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"bibls/internal/analysis/model/names"
	"bibls/internal/syntax/display"
	"bibls/syntax/bib"
)

func newNamesCommand() *cobra.Command {
	var format, dialect, engine string
	command := &cobra.Command{
		Use:   "names LIST...",
		Short: "Show how a list of names is divided and abbreviated",
		Long: `Show the First, von, Last and Jr parts of each name in a list, its abbreviation,
and what is wrong with it. A list is the text of an author field, without the outer
braces. The exit status is 1 if a name is not read as it was meant.`,
		Example: `  bibls names 'de la Vrie, Jr., Ana and Émile Zola'
  bibls names --format json --dialect biblatex 'family=Vrie, given=Ana'`,
		RunE: func(command *cobra.Command, lists []string) error {
			return runNames(command.OutOrStdout(), lists, format, dialect, engine)
		},
	}
	command.Flags().StringVar(&format, "format", "text", "text or json")
	command.Flags().StringVar(&dialect, "dialect", "bibtex", "bibtex or biblatex")
	addEngineFlag(command, &engine)
	return command
}

func runNames(out io.Writer, lists []string, format, dialectName, engine string) error {
	dialect, known := map[string]bib.Dialect{"bibtex": bib.BibTeX, "biblatex": bib.Biblatex}[dialectName]
	switch {
	case !known:
		return fmt.Errorf("unknown dialect %q: use bibtex or biblatex", dialectName)
	case format != "text" && format != "json":
		return fmt.Errorf("unknown format %q: use text or json", format)
	case len(lists) == 0:
		return errors.New("give a list of names in quotes, such as 'Odo Velra and Brask, Ina'")
	}
	w, err := workspaceFor(engine)
	if err != nil {
		return err
	}
	dir, _ := os.Getwd() // without one, only the flag counts
	reader := names.Reader{Dialect: dialect, Engine: w.Snapshot().Engine(dir).Engine}
	reports := []names.Report{}
	for _, list := range lists {
		more, err := names.Explain(list, reader)
		if err != nil {
			return err
		}
		reports = append(reports, more...)
	}
	if err := printNames(out, reports, format); err != nil {
		return err
	}
	if slices.ContainsFunc(reports, func(report names.Report) bool { return report.Misread }) {
		return statusFindings
	}
	return nil
}

func printNames(out io.Writer, reports []names.Report, format string) error {
	if format == "json" {
		return writeJSON(out, reports)
	}
	colours := paletteFor(out)
	blocks := make([]string, len(reports))
	for i, report := range reports {
		blocks[i] = colours.paint(bold, display.Printable(report.Text)) + "\n"
		for _, row := range report.Rows() {
			blocks[i] += fmt.Sprintf("  %-12s %s\n", row.Label, display.Printable(row.Text))
		}
		for _, problem := range report.Problems {
			blocks[i] += fmt.Sprintf("  %s      %s\n", colours.paint(yellow, "Problem"), display.Printable(problem))
		}
	}
	_, err := io.WriteString(out, strings.Join(blocks, "\n"))
	return err
}
