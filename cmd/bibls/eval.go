package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"bibls/internal/analysis/feature/debug"
	"bibls/internal/syntax/display"
)

const promptHelp = `Type code, or FUNCTION, INTEGERS and STRINGS commands. The stack and the variables stay.
  :entry KEY   make an entry the current one
  :clear       empty the stack
  :quit        leave, as does the end of the input
`

func newEvalCommand() *cobra.Command {
	var launch debug.Launch
	var entry, engine string
	command := &cobra.Command{
		Use:   "eval [flags] [CODE]...",
		Short: "Run a fragment of a style and print the stack",
		Long: `Eval runs each argument as the body of a function, and prints the stack that is left,
a value a line, with the top last. The exit status is 1 if BibTeX would report an error.

Without an argument it is a prompt.
` + promptHelp,
		Example: `  bibls eval '"de la Vrie, Ana" #1 "{f.~}{vv~}{ll}" format.name$'
  bibls eval --style plain --database refs.bib --entry knuth84 format.authors`,
		RunE: func(command *cobra.Command, fragments []string) error {
			e, err := newEvaluator(command, launch, entry, engine)
			switch {
			case err != nil:
				return err
			case len(fragments) == 0:
				return e.repl(command.InOrStdin())
			}
			for _, code := range fragments {
				e.eval(code)
			}
			for _, value := range e.prompt.Stack() {
				fmt.Fprintln(e.out, value)
			}
			return e.status()
		},
	}
	flags := command.Flags()
	flags.StringVar(&launch.Style, "style", "", "the name or path of a style, whose functions and variables the code can use")
	flags.StringArrayVar(&launch.Databases, "database", nil, "a .bib `file` to read, in place of the style's project or the samples")
	flags.StringVar(&entry, "entry", "", "the `key` of the current entry")
	addEngineFlag(command, &engine)
	return command
}

// An evaluator runs fragments on one stack, and prints what they write and report.
type evaluator struct {
	ctx         context.Context
	prompt      *debug.Prompt
	out, errOut io.Writer
	failed      bool
}

func newEvaluator(command *cobra.Command, launch debug.Launch, entry, engine string) (*evaluator, error) {
	w, err := workspaceFor(engine)
	if err != nil {
		return nil, err
	}
	prompt, err := debug.NewPrompt(command.Context(), w.Snapshot(), launch)
	if err != nil {
		return nil, err
	}
	e := &evaluator{ctx: command.Context(), prompt: prompt, out: command.OutOrStdout(), errOut: command.ErrOrStderr()}
	for _, notice := range e.prompt.Notices {
		fmt.Fprintln(e.errOut, display.Printable(notice))
	}
	if entry != "" {
		err = e.prompt.Select(entry)
	}
	return e, err
}

func (e *evaluator) status() error {
	if e.failed {
		return statusFindings
	}
	return nil
}

// eval runs code until it ends or the user interrupts it.
func (e *evaluator) eval(code string) {
	ctx, release := signal.NotifyContext(e.ctx, os.Interrupt)
	defer release()
	reply := e.prompt.Eval(ctx, code)
	for line := range strings.Lines(reply.Output) {
		fmt.Fprintln(e.out, "output:", display.Printable(strings.TrimSuffix(line, "\n")))
	}
	for _, message := range reply.Messages {
		fmt.Fprintln(e.errOut, message)
	}
	e.failed = e.failed || reply.Failed
}

// repl reads fragments, and prints the stack after each.
func (e *evaluator) repl(in io.Reader) error {
	interactive := isTerminal(in) && isTerminal(e.out)
	readLine := plainLines(in)
	if interactive {
		fmt.Fprint(e.out, promptHelp)
		readLine = editedLines(in, e.out)
	}
	for {
		code, err := readLine("bst> ")
		for err == nil && debug.IsUnfinished(code) {
			var more string
			more, err = readLine("...  ")
			code += "\n" + more
		}
		goOn := e.execute(code)
		switch {
		case err == nil && goOn:
			continue
		case err != nil && !errors.Is(err, io.EOF):
			return err
		case interactive: // the user has seen the errors
			return nil
		}
		return e.status()
	}
}

// execute carries out one input, and reports whether to go on.
func (e *evaluator) execute(input string) bool {
	word, rest, _ := strings.Cut(strings.TrimSpace(input), " ")
	switch word {
	case "":
		return true
	case ":quit", ":q":
		return false
	case ":help":
		fmt.Fprint(e.out, promptHelp)
		return true
	case ":clear":
		e.prompt.Clear(e.ctx)
	case ":entry":
		if err := e.prompt.Select(strings.TrimSpace(rest)); err != nil {
			fmt.Fprintln(e.errOut, "error:", display.Printable(err.Error()))
			e.failed = true
		}
	default:
		e.eval(input)
	}
	fmt.Fprintf(e.out, "[%s]\n", strings.Join(e.prompt.Stack(), " "))
	return true
}

type lineReader func(prompt string) (string, error)

func plainLines(in io.Reader) lineReader {
	reader := bufio.NewReader(in)
	return func(string) (string, error) { return reader.ReadString('\n') }
}

// editedLines reads from a terminal, with editing and history. The terminal is
// in raw mode only while it reads, so that Ctrl-C interrupts running code.
func editedLines(in io.Reader, out io.Writer) lineReader {
	terminal := term.NewTerminal(struct {
		io.Reader
		io.Writer
	}{in, out}, "")
	return func(prompt string) (string, error) {
		fd := int(os.Stdin.Fd())
		state, err := term.MakeRaw(fd)
		if err != nil {
			return "", err
		}
		defer func() { _ = term.Restore(fd, state) }() // nothing more can be done for a terminal that refuses
		if width, height, err := term.GetSize(fd); err == nil && width > 0 {
			_ = terminal.SetSize(width, height) // it fails only as the read below does
		}
		terminal.SetPrompt(prompt)
		return terminal.ReadLine()
	}
}
