package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"bibls/internal/analysis/feature/dropin"
	"bibls/internal/syntax/display"
)

const bibtexHelp = `Run BibTeX on JOB.aux, and write JOB.bbl and JOB.blg.

The output, the messages and the exit status are those of BibTeX 0.99d. Databases
and styles are found along BIBINPUTS and BSTINPUTS. Through a link named bibtex,
bibls acts as this command.

Options take one dash or two:
  -terse               print no progress reports
  -quiet               the same, as MiKTeX spells it
  -min-crossrefs=N     list an uncited entry that N others cross-reference (default 2)
  -help                print this text
  -version             print the version`

func newBibtexCommand() *cobra.Command {
	command := &cobra.Command{
		Use:                   "bibtex [-terse] [-min-crossrefs=N] JOB[.aux]",
		Short:                 "Run as a drop-in BibTeX",
		Long:                  bibtexHelp,
		DisableFlagParsing:    true, // BibTeX's long options have one dash
		DisableFlagsInUseLine: true,
		RunE:                  runBibtex,
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return []string{"aux"}, cobra.ShellCompDirectiveFilterFileExt
		},
	}
	command.SetHelpTemplate("Usage: {{.UseLine}}\n\n{{.Long}}\n")
	return command
}

func runBibtex(command *cobra.Command, args []string) error {
	stdout := bufio.NewWriterSize(command.OutOrStdout(), 64<<10)
	job := &dropin.Command{
		MinCrossrefs: 2, Banner: "This is BibTeX, Version 0.99d (bibls " + currentVersion() + ")",
		Stdout: guardTerminal(command.OutOrStdout(), stdout), Stderr: guardTerminal(command.ErrOrStderr(), command.ErrOrStderr()),
	}
	status := 0
	request, err := parseBibtexArguments(job, args)
	switch {
	case err != nil:
		fmt.Fprintf(job.Stderr, "bibtex: %v\nTry `bibtex --help' for more information.\n", err)
		status = 1
	case request == "help":
		return command.Help()
	case request == "version":
		fmt.Fprintf(stdout, "BibTeX 0.99d (bibls %s)\n", currentVersion())
	default:
		postponeCollection()
		status = job.Run(command.Context())
	}
	err = stdout.Flush()
	if err != nil || status == 0 {
		return err
	}
	return exitStatus(status)
}

// postponeCollection lets Go's heap reach 48 MB, not 4, before it is first
// collected. Nearly every job has ended by then.
func postponeCollection() {
	usual := debug.SetGCPercent(1200)
	// Nothing refers to the new object, so the first collection runs its cleanup.
	runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}

// parseBibtexArguments fills in a job. Options may stand anywhere and may be
// abbreviated. It returns "help" or "version" if one of those is asked for.
func parseBibtexArguments(job *dropin.Command, args []string) (request string, err error) {
	options := []string{"terse", "quiet", "min-crossrefs", "help", "version"}
	var files []string
	for len(args) > 0 {
		arg := args[0]
		args = args[1:]
		if arg == "--" {
			files = append(files, args...)
			break
		}
		if len(arg) < 2 || arg[0] != '-' {
			files = append(files, arg)
			continue
		}
		name, value, hasValue := strings.Cut(strings.TrimPrefix(arg[1:], "-"), "=")
		i := slices.IndexFunc(options, func(option string) bool { return strings.HasPrefix(option, name) })
		switch {
		case i < 0 || name == "":
			return "", fmt.Errorf("unrecognized option '%s'", arg)
		case options[i] == "min-crossrefs" && hasValue:
			job.MinCrossrefs = dropin.LeadingInteger(value)
		case options[i] == "min-crossrefs" && len(args) > 0:
			job.MinCrossrefs = dropin.LeadingInteger(args[0])
			args = args[1:]
		case options[i] == "min-crossrefs":
			return "", fmt.Errorf("option '%s' requires an argument", arg)
		case hasValue:
			return "", fmt.Errorf("option '-%s' doesn't allow an argument", options[i])
		case options[i] == "terse" || options[i] == "quiet":
			job.Terse = true
		default:
			return options[i], nil
		}
	}
	if len(files) != 1 {
		return "", errors.New("Need exactly one file argument.") //nolint:staticcheck // BibTeX's wording
	}
	job.Job = files[0]
	return "", nil
}

// guardTerminal returns other, unless w is a terminal. So a program that reads the
// output gets exactly BibTeX's bytes, and a terminal gets no escape sequences.
func guardTerminal(w, other io.Writer) io.Writer {
	if isTerminal(w) {
		return printableWriter{w}
	}
	return other
}

type printableWriter struct{ io.Writer }

func (w printableWriter) Write(text []byte) (int, error) {
	_, err := io.WriteString(w.Writer, display.Printable(string(text)))
	return len(text), err
}
