package debug

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/internal/vm"
)

// A Filter chooses what to trace. An empty list leaves nothing out.
type Filter struct {
	Keys []string
	// Functions are traced with all that they call.
	Functions []string
}

const (
	traceSteps   = 5_000_000 // for one entry or EXECUTE: far above real use, but too few to fill a disk
	tracedValues = 8         // of the stack, that a line shows
	tracedBytes  = 60        // of a string, that a line shows
	tokenColumn  = 34        // the width of the column of tokens
)

// Trace runs a target and prints each step: its line, its token, and the stack
// that it leaves. A call stands above its indented body, with the stack it starts from.
func Trace(ctx context.Context, out io.Writer, target *Target, filter Filter) error {
	program := target.compile()
	t := &tracer{target: target, out: bufio.NewWriter(out), keys: filter.Keys}
	for _, name := range filter.Functions {
		symbol := program.Lookup(scan.Lower(name))
		if symbol == nil || symbol.Class != vm.FunctionClass {
			return fmt.Errorf("%s has no function %q", program.Name, name)
		}
		t.functions = append(t.functions, symbol)
	}
	observer := &vm.Observer{Begin: t.begin, Step: t.step, Enter: t.enter, Leave: t.leave, Message: t.message}
	m, err := program.Open(ctx, target.job(traceSteps, observer))
	if err != nil {
		return err
	}
	for _, key := range filter.Keys {
		if !isCited(m, key) {
			return fmt.Errorf("the reference list has no entry %q", key)
		}
	}
	err = m.Finish(ctx)
	return cmp.Or(err, t.out.Flush())
}

// A tracer prints a run. A token's line waits until the token has run, since it shows the stack afterwards.
type tracer struct {
	target    *Target
	out       *bufio.Writer
	keys      []string
	functions []*vm.Symbol

	chosenEntry bool     // the filter lets the current entry through
	heading     string   // of the current command and entry, until something is printed under it
	depth       int      // of the traced functions and blocks that are running
	pending     string   // the start of the line of the running token
	notes       []string // the messages of the running token
}

func (t *tracer) begin(m *vm.Machine) error {
	command := m.Command()
	entry, ok := m.Entry()
	isCurrent := func(key string) bool { return ok && scan.EqualFold(key, entry.Key) }
	t.chosenEntry = len(t.keys) == 0 || slices.ContainsFunc(t.keys, isCurrent)
	t.heading = fmt.Sprintf("%s {%s}", command.Kind, command.Argument.Symbol.Name)
	if ok {
		t.heading += " for " + visible(entry.Key)
	}
	_, err := t.out.Write(nil) // returns the error of any earlier write, which ends the run
	return err
}

func (t *tracer) enter(m *vm.Machine, symbol *vm.Symbol) {
	t.flush(m)
	switch {
	case t.depth > 0:
		t.depth++
	case t.chosenEntry && (len(t.functions) == 0 || slices.Contains(t.functions, symbol)):
		t.start(t.target.Style.Text.LineAt(symbol.Span.Start)+1, symbol.Name)
		t.flush(m)
		t.depth = 1
	}
}

func (t *tracer) leave(m *vm.Machine, _ *vm.Symbol) {
	t.flush(m)
	t.depth = max(t.depth-1, 0)
}

func (t *tracer) step(m *vm.Machine, token *vm.Token, invoked bool) error {
	t.flush(m)
	if t.depth == 0 {
		return nil
	}
	text := t.target.Style.Text.Slice(token.Span)
	switch {
	case token.Kind == vm.BlockToken:
		text = "{…}"
	case invoked:
		text = token.Symbol.Name
	}
	t.start(t.target.line(token), visible(text))
	return nil
}

func (t *tracer) start(line int, token string) {
	t.pending = fmt.Sprintf("%5d  %-*s", line, tokenColumn, strings.Repeat("  ", t.depth)+token)
}

func (t *tracer) message(m *vm.Machine, message *vm.Message) error {
	if len(message.Chain) == 0 || t.depth > 0 || t.chosenEntry && len(t.functions) == 0 {
		t.notes = append(t.notes, describe(message))
	}
	if t.pending == "" || message.Severity == vm.Fatal {
		t.flush(m)
	}
	return nil
}

// flush prints the line of the token that has run, and its messages.
func (t *tracer) flush(m *vm.Machine) {
	if t.pending == "" && t.notes == nil {
		return
	}
	if t.heading != "" {
		fmt.Fprintln(t.out, t.heading)
		t.heading = ""
	}
	if t.pending != "" {
		fmt.Fprintf(t.out, "%s [%s]\n", t.pending, topOfStack(m))
		t.pending = ""
	}
	for _, note := range t.notes {
		fmt.Fprintf(t.out, "    !  %s\n", note)
	}
	t.notes = nil
}

// topOfStack abridges the stack to fit a line.
func topOfStack(m *vm.Machine) string {
	hidden := max(m.Height()-tracedValues, 0)
	var values []vm.Value
	for i := hidden; i < m.Height(); i++ {
		v := m.At(i)
		if len(v.Text) > tracedBytes {
			head, tail := v.Text[:tracedBytes/2], v.Text[len(v.Text)-tracedBytes/2:]
			v.Text = strings.ToValidUTF8(head, "") + "…" + strings.ToValidUTF8(tail, "")
		}
		values = append(values, v)
	}
	if hidden > 0 {
		return fmt.Sprintf("(%d more) %s", hidden, stackLine(values))
	}
	return stackLine(values)
}
