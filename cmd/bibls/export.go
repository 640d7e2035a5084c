package main

import (
	"errors"
	"os"

	"github.com/spf13/cobra"

	"bibls/internal/analysis/feature/export"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/display"
)

func newExportCommand() *cobra.Command {
	var options export.Options
	var output string
	command := &cobra.Command{
		Use:   "export [flags] [JOB.aux | DOCUMENT | FILE.bib]...",
		Short: "Write a self-contained database of the cited entries",
		Long: `Export prints the entries that a document cites, with their parents and the strings
and preambles that they need. BibTeX makes the same list from it as from the originals.
With --cite and no file, it reads the databases of the current folder.

The exit status is 1 if an entry is missing or broken, or if a part of the document cannot
be read; the rest is written all the same.`,
		Example: "  bibls export paper.tex -o paper.bib\n  bibls export --cite knuth84,lamport94 --expand library.bib",
		RunE: func(command *cobra.Command, names []string) error {
			if len(names) == 0 && len(options.Keys) == 0 {
				return errors.New("name a document or an .aux file, or give keys with --cite")
			}
			result, err := exportFiles(names, options)
			if err != nil {
				return err
			}
			if output == "" {
				err = printFile(command.OutOrStdout(), result.Text, result.Encoding)
			} else {
				err = result.Save(output)
			}
			for _, problem := range result.Problems {
				command.PrintErrln("bibls:", display.Printable(problem))
			}
			if err == nil && len(result.Problems) > 0 {
				return statusFindings
			}
			return err
		},
		ValidArgsFunction: filesEndingIn("bib", "tex", "aux"),
	}
	flags := command.Flags()
	flags.StringSliceVar(&options.Keys, "cite", nil, "export these `keys`, in place of those that the document cites")
	flags.BoolVar(&options.Expand, "expand", false, "replace each @string by its text")
	flags.StringVarP(&output, "output", "o", "", "write to this `file`, in place of standard output")
	return command
}

func exportFiles(names []string, options export.Options) (export.Result, error) {
	snapshot := languages.DefaultWorkspace().Snapshot()
	var files []*source.File
	for _, name := range names {
		file, err := readFile(snapshot, name)
		if err != nil {
			return export.Result{}, err
		}
		files = append(files, file)
	}
	if len(files) > 0 {
		return export.Files(snapshot, files, options)
	}
	dir, err := os.Getwd()
	if err != nil {
		return export.Result{}, err
	}
	return export.Folder(snapshot, dir, options)
}
