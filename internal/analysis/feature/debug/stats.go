package debug

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"bibls/internal/syntax/display"
	"bibls/internal/vm"
)

// Stats runs a target and prints the calls and steps of each function, then the
// functions and branches that never ran. A step is a token.
func Stats(ctx context.Context, out io.Writer, target *Target) error {
	program := target.compile()
	tokens := len(program.Tokens)
	p := &profile{costs: make([]cost, len(program.Symbols)), ran: make([]bool, tokens), invoked: make([]bool, tokens)}
	observer := &vm.Observer{Step: p.step, Enter: p.enter, Leave: p.leave}
	result, err := program.Run(ctx, target.job(0, observer))
	for len(p.running) > 0 { // the run was cut short
		p.leave(nil, p.running[len(p.running)-1].function)
	}
	var b strings.Builder
	entries := fmt.Sprintf("%d entries", len(result.Keys))
	if len(result.Keys) == 1 {
		entries = "1 entry"
	}
	fmt.Fprintf(&b, "%s: %s for %s\n\n", visible(program.Name), display.Count(p.steps, "step"), entries)
	p.printFunctions(&b, program, target)
	p.printBranches(&b, program, target)
	_, writeErr := io.WriteString(out, b.String())
	return cmp.Or(err, writeErr)
}

// A profile counts what a run does.
type profile struct {
	steps        int
	costs        []cost // by symbol
	ran, invoked []bool // by token
	running      []call
}

// A cost counts a function's calls, its own steps, and its steps with those of its callees.
type cost struct{ calls, own, total int }

type call struct {
	function *vm.Symbol
	start    int // profile.steps when it was entered
}

func (p *profile) step(_ *vm.Machine, token *vm.Token, invoked bool) error {
	if invoked {
		p.invoked[token.Index] = true
	}
	p.ran[token.Index] = true
	p.steps++
	if len(p.running) > 0 {
		p.costs[p.running[len(p.running)-1].function.Index].own++
	}
	return nil
}

func (p *profile) enter(_ *vm.Machine, symbol *vm.Symbol) {
	p.costs[symbol.Index].calls++
	if symbol.Class == vm.FunctionClass {
		p.running = append(p.running, call{symbol, p.steps})
	}
}

func (p *profile) leave(_ *vm.Machine, symbol *vm.Symbol) {
	if symbol.Class == vm.FunctionClass {
		last := len(p.running) - 1
		p.costs[symbol.Index].total += p.steps - p.running[last].start
		p.running = p.running[:last]
	}
}

func (p *profile) printFunctions(b *strings.Builder, program *vm.Program, target *Target) {
	var reached, unreached []*vm.Symbol
	for _, symbol := range program.Symbols {
		switch {
		case symbol.Class != vm.FunctionClass:
		case p.costs[symbol.Index].calls > 0:
			reached = append(reached, symbol)
		default:
			unreached = append(unreached, symbol)
		}
	}
	slices.SortStableFunc(reached, func(a, b *vm.Symbol) int { return p.costs[b.Index].own - p.costs[a.Index].own })
	fmt.Fprintf(b, "%10s %12s %12s  %s\n", "calls", "own steps", "all steps", "function")
	for _, symbol := range reached {
		c := p.costs[symbol.Index]
		fmt.Fprintf(b, "%10d %12d %12d  %s\n", c.calls, c.own, c.total, visible(symbol.Name))
	}
	fmt.Fprintf(b, "\nFunctions never reached: %d of %d\n", len(unreached), len(reached)+len(unreached))
	for _, symbol := range unreached {
		line, column := target.Style.Position(symbol.Span.Start)
		fmt.Fprintf(b, "  %s:%d:%d: %s\n", visible(program.Name), line, column, visible(symbol.Name))
	}
}

// printBranches lists the branches that were pushed and never taken. It leaves
// out those inside code that is listed already.
func (p *profile) printBranches(b *strings.Builder, program *vm.Program, target *Target) {
	const longest = 50 // characters of a branch that are shown
	met := slices.DeleteFunc(branches(program), func(branch *vm.Token) bool { return !p.ran[branch.Index] })
	untaken := slices.DeleteFunc(slices.Clone(met), func(branch *vm.Token) bool {
		return p.invoked[branch.Index] || branch.Kind == vm.BlockToken && p.costs[branch.Symbol.Index].calls > 0
	})
	fmt.Fprintf(b, "\nBranches never taken, in the code that ran: %d of %d\n", len(untaken), len(met))
	for _, branch := range untaken {
		text := []rune(visible(strings.Join(strings.Fields(target.Style.Text.Slice(branch.Span)), " ")))
		if len(text) > longest {
			text = append(text[:longest], '…')
		}
		line, column := target.Style.Position(branch.Span.Start)
		fmt.Fprintf(b, "  %s:%d:%d: in %s: %s\n", visible(program.Name), line, column, visible(branch.Function), string(text))
	}
}
