package main

import (
	"errors"

	"github.com/spf13/cobra"

	"bibls/analysis"
	"bibls/internal/analysis/feature/debug"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/job"
)

// watchFlags are the flags with which preview shows the style at work, in place of the list.
type watchFlags struct {
	trace, stats bool
	filter       debug.Filter
}

func addWatchFlags(command *cobra.Command) *watchFlags {
	w, flags := &watchFlags{}, command.Flags()
	flags.BoolVar(&w.trace, "trace", false, "print each step of the style with its stack, in place of the list")
	flags.StringSliceVar(&w.filter.Keys, "trace-entry", nil, "trace only the entries with these `keys`")
	flags.StringSliceVar(&w.filter.Functions, "trace-function", nil, "trace only the functions with these `names`, and what they call")
	flags.BoolVar(&w.stats, "stats", false, "print the calls and steps of each function, and the code never reached, in place of the list")
	return w
}

func (w *watchFlags) tracing() bool { return w.trace || len(w.filter.Keys)+len(w.filter.Functions) > 0 }

func (w *watchFlags) wanted() bool { return w.tracing() || w.stats }

func (w *watchFlags) run(command *cobra.Command, paths []string, options analysis.PreviewOptions) error {
	if w.tracing() && w.stats {
		return errors.New("give either --trace or --stats, not both")
	}
	workspace, err := languages.NewWorkspace(nil)
	if err != nil {
		return err
	}
	j, err := job.Open(workspace, paths, job.Target{Style: options.Style, Keys: options.Keys})
	if err != nil {
		return err
	}
	target := debug.TargetOf(j)
	for _, line := range target.Introduction() {
		command.PrintErrln(printable(line))
	}
	if w.stats {
		return debug.Stats(command.Context(), command.OutOrStdout(), target)
	}
	return debug.Trace(command.Context(), command.OutOrStdout(), target, w.filter)
}
