package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"bibls/internal/analysis/feature/stylediff"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/job"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/display"
)

// shownOfGroup is how many entries of a group the text shows without --all.
const shownOfGroup = 3

func newDiffCommand() *cobra.Command {
	var format string
	var all bool
	command := &cobra.Command{
		Use:   "diff [flags] OLD NEW [FILE...]",
		Short: "Show what a change of style changes in the reference list",
		Long: `Diff runs two styles, each given by its name or path, and shows the entries whose text,
label or place differs. Entries that change alike form a group. The entries are those of
.bib files, or those that a .tex or .aux document cites. With no file, it makes up entries
that reach the code in which the styles differ.

The exit status is 0 if nothing differs, 1 if anything does, and 2 if it could not run.`,
		Example: "  bibls diff plainnat mine.bst\n  bibls diff plain abbrv paper.tex",
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) < 2 {
				return errors.New("name two styles, as in 'bibls diff plainnat mine.bst'")
			}
			if format != "text" && format != "json" {
				return fmt.Errorf("unknown format %q: use text or json", format)
			}
			options := stylediff.Options{Given: len(args) > 2, MadeUp: len(args) == 2}
			if format == "text" && !all {
				options.Limit = shownOfGroup
			}
			result, err := compareStyles(command.Context(), args[0], args[1], args[2:], options)
			if err != nil {
				return err
			}
			if format == "json" {
				err = writeJSON(command.OutOrStdout(), result)
			} else {
				writeDiff(command.OutOrStdout(), result, options)
			}
			if err == nil && len(result.Groups) > 0 {
				return statusFindings
			}
			return err
		},
		ValidArgsFunction: filesEndingIn("bst", "bib", "tex", "aux"),
	}
	command.Flags().StringVar(&format, "format", "text", "text or json")
	command.Flags().BoolVar(&all, "all", false, "show every entry of a group, not only the first three")
	return command
}

func compareStyles(ctx context.Context, old, new string, paths []string, options stylediff.Options) (*stylediff.Result, error) {
	if old == "" || new == "" {
		return nil, errors.New("the name of a style is empty")
	}
	if slices.ContainsFunc(paths, func(path string) bool { return source.KindOf(path) == source.Bst }) {
		return nil, errors.New("only two styles can be compared; after them come .bib, .tex or .aux files")
	}
	w := languages.DefaultWorkspace()
	before, err := job.Open(w, paths, job.Target{Style: old})
	if err != nil {
		return nil, err
	}
	after, err := job.Open(w, paths, job.Target{Style: new})
	if err != nil {
		return nil, err
	}
	return stylediff.Compare(ctx, before.Style, after, options)
}

func writeDiff(out io.Writer, result *stylediff.Result, options stylediff.Options) {
	colours := paletteFor(out)
	for _, group := range result.Groups {
		heading := colours.paint(bold, group.Summary)
		if len(group.Types) > 0 {
			heading += colours.paint(faint, " (@"+strings.Join(group.Types, ", @")+")")
		}
		fmt.Fprintln(out, heading)
		for _, entry := range group.Entries {
			writeDiffEntry(out, entry, colours)
		}
		if more := group.Total - len(group.Entries); more > 0 {
			fmt.Fprintf(out, "  and %d more; --all shows them\n", more)
		}
		fmt.Fprintln(out)
	}
	switch {
	case options.Given:
		fmt.Fprintf(out, "Entries that differ: %d of %d.\n", result.Differing, result.Compared)
	case len(result.Groups) > 0:
		fmt.Fprintln(out, "These entries are made up. Name a database or a document to compare your own.")
	default:
		fmt.Fprintln(out, "No difference was found on made-up entries.")
	}
	if result.Notice != "" {
		fmt.Fprintln(out, display.Printable(result.Notice))
	}
}

func writeDiffEntry(out io.Writer, entry stylediff.Entry, colours palette) {
	for line := range strings.Lines(entry.Caption) {
		fmt.Fprintln(out, "  "+colours.paint(faint, strings.TrimSuffix(line, "\n")))
	}
	if entry.Old != nil {
		fmt.Fprintln(out, "  -", markedText(entry.Old, "[-%s-]", red, colours))
	}
	if entry.New != nil {
		fmt.Fprintln(out, "  +", markedText(entry.New, "{+%s+}", green, colours))
	}
}

// markedText colours the changed words, or without colours puts them in brackets, as git does.
func markedText(item *stylediff.Item, brackets, colour string, colours palette) string {
	var text, changed strings.Builder
	for i, piece := range item.Pieces {
		if !piece.Changed {
			text.WriteString(piece.Text)
			continue
		}
		changed.WriteString(piece.Text)
		if i+1 < len(item.Pieces) && item.Pieces[i+1].Changed {
			continue
		}
		if colours {
			text.WriteString(colours.paint(colour, changed.String()))
		} else {
			fmt.Fprintf(&text, brackets, changed.String())
		}
		changed.Reset()
	}
	return text.String()
}
