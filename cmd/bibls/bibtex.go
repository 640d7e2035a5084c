package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"bibls/internal/analysis/feature/dropin"
	"bibls/internal/syntax/display"
	"bibls/internal/vm/engine"
)

const bibtexHelp = `Run BibTeX on JOB.aux, and write JOB.bbl and JOB.blg.

The output, the messages and the exit status are those of BibTeX 0.99d. Databases
and styles are found along BIBINPUTS and BSTINPUTS. Through a link named bibtex,
or named after another engine, bibls acts as this command.

Options take one dash or two:
  --engine NAME        act as bibtex8, bibtexu, upbibtex or pbibtex
  -terse               print no progress reports
  -quiet               the same, as MiKTeX spells it
  -min-crossrefs=N     list an uncited entry that N others cross-reference (default 2)
  -help                print this text
  -version             print the version

upbibtex and pbibtex also take:
  -kanji=ENCODING      read and write utf8 (the default), sjis, euc or jis
  -kanji-internal=euc  treat text as pbibtex does (upbibtex only)

bibtex8 and bibtexu have short options with one dash, and long ones with two:
  -M, --min_crossrefs N  as -min-crossrefs
  -c, --csfile FILE      take letters and their order from a .csf file (bibtex8)
  -7, --traditional      know ASCII only (bibtex8)
  -8, --8bit             take every other byte for a letter (bibtex8)
  -l, --language LOCALE  change case as in this language (bibtexu)
  -o, --location LOCALE  sort as in this language (bibtexu)
Their options for capacities and tracing, such as -W, are accepted and do nothing.`

func newBibtexCommand() *cobra.Command {
	command := &cobra.Command{
		Use:                   "bibtex [--engine NAME] [-terse] [-min-crossrefs=N] JOB[.aux]",
		Short:                 "Run as a drop-in BibTeX",
		Long:                  bibtexHelp,
		DisableFlagParsing:    true, // BibTeX's long options have one dash
		DisableFlagsInUseLine: true,
		RunE:                  runBibtex,
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return []string{"aux"}, cobra.ShellCompDirectiveFilterFileExt
		},
	}
	command.SetHelpFunc(func(command *cobra.Command, _ []string) {
		fmt.Fprintf(command.OutOrStdout(), "Usage: %s\n\n%s\n", command.UseLine(), command.Long)
	})
	return command
}

func runBibtex(command *cobra.Command, args []string) error {
	stdout := bufio.NewWriterSize(command.OutOrStdout(), 64<<10)
	call, err := parseBibtexArguments(args)
	kind := call.Engine.Kind
	job := &dropin.Command{
		Call: call, Banner: "This is " + kind.Title() + ", Version 0.99d (bibls " + currentVersion() + ")",
		Stdout: guardTerminal(command.OutOrStdout(), stdout), Stderr: guardTerminal(command.ErrOrStderr(), command.ErrOrStderr()),
	}
	status := 0
	switch {
	case err != nil:
		fmt.Fprintf(job.Stderr, "%s: %v\nTry `%[1]s --help' for more information.\n", kind, err)
		status = dropin.FailureStatus(kind)
	case call.Request == "help":
		return command.Help()
	case call.Request == "version":
		fmt.Fprintf(stdout, "%s 0.99d (bibls %s)\n", kind.Title(), currentVersion())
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

// parseBibtexArguments reads --engine, and then the other arguments as that program does.
func parseBibtexArguments(args []string) (engine.Call, error) {
	kind := engine.BibTeX
	var rest []string
	for len(args) > 0 && args[0] != "--" {
		option, name, hasValue := strings.Cut(args[0], "=")
		switch {
		case option != "--engine" && option != "-engine":
			rest = append(rest, args[0])
			args = args[1:]
			continue
		case hasValue:
			args = args[1:]
		case len(args) > 1:
			name, args = args[1], args[2:]
		default:
			return engine.Call{}, fmt.Errorf("option '%s' requires an argument", option)
		}
		named, err := engine.Parse(name)
		if err != nil {
			return engine.Call{}, err
		}
		kind = named
	}
	call, err := engine.ParseArguments(kind, append(rest, args...))
	if err == nil && call.Request == "" && len(call.Files) != 1 {
		err = errors.New("Need exactly one file argument.") //nolint:staticcheck // BibTeX's wording
	}
	return call, err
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
