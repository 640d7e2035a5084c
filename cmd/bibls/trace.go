package main

import (
	"errors"

	"github.com/spf13/cobra"

	"bibls/analysis"
	"bibls/internal/analysis/feature/debug"
	"bibls/internal/analysis/model/job"
	"bibls/internal/syntax/display"
)

// traceFlags are the flags with which preview shows the style at work, in place of the list.
type traceFlags struct {
	trace, stats bool
	filter       debug.Filter
}

func addTraceFlags(command *cobra.Command) *traceFlags {
	t := &traceFlags{}
	flags := command.Flags()
	flags.BoolVar(&t.trace, "trace", false, "print each step of the style with its stack, in place of the list")
	flags.StringSliceVar(&t.filter.Keys, "trace-entry", nil, "trace only the entries with these `keys`")
	flags.StringSliceVar(&t.filter.Functions, "trace-function", nil, "trace only the functions with these `names`, and what they call")
	flags.BoolVar(&t.stats, "stats", false, "print the calls and steps of each function, and the code never reached, in place of the list")
	return t
}

func (t *traceFlags) tracing() bool { return t.trace || len(t.filter.Keys)+len(t.filter.Functions) > 0 }

func (t *traceFlags) wanted() bool { return t.tracing() || t.stats }

func (t *traceFlags) run(command *cobra.Command, paths []string, options analysis.PreviewOptions) error {
	if t.tracing() && t.stats {
		return errors.New("give either --trace or --stats, not both")
	}
	w, err := workspaceFor(options.Engine)
	if err != nil {
		return err
	}
	j, err := job.Open(w, paths, job.Target{Style: options.Style, Keys: options.Keys, Bibliography: options.Bibliography})
	if err != nil {
		return err
	}
	target := debug.TargetOf(j)
	for _, line := range target.Introduction() {
		command.PrintErrln(display.Printable(line))
	}
	if t.stats {
		return debug.Stats(command.Context(), command.OutOrStdout(), target)
	}
	return debug.Trace(command.Context(), command.OutOrStdout(), target, t.filter)
}
