package debug

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm"
	"bibls/internal/vm/builtin"
	"bibls/syntax/bib"
)

// An Alarm is a class of messages to stop at.
type Alarm uint8

// The alarms.
const (
	Errors   Alarm = iota + 1 // the interpreter's errors while the style runs
	Warnings                  // warning$, and the interpreter's warnings
)

// A Breakpoint asks to stop at one of: a place in a file, a name of the style, an alarm.
type Breakpoint struct {
	ID     int
	File   *source.File
	Offset int
	Name   string
	Alarm  Alarm

	Condition string
	// Log, if set, is printed in place of a stop.
	Log string
}

// A Binding says where a breakpoint took hold, or why it did not.
type Binding struct {
	Location source.Location // zero unless there is one place
	Err      error
}

// A trap is a bound breakpoint.
type trap struct {
	Breakpoint
	condition condition
}

// A site is what a trap waits for. Only the fields of one kind are set.
type site struct {
	token   *vm.Token
	invoked bool
	key     string // of an entry, in lower case
	alarm   Alarm
}

type traps map[site][]*trap

// SetBreakpoints replaces all breakpoints, also while the style runs.
func (s *Session) SetBreakpoints(ctx context.Context, breakpoints []Breakpoint) []Binding {
	table := traps{}
	bindings := make([]Binding, len(breakpoints))
	for i, b := range breakpoints {
		t := &trap{Breakpoint: b}
		sites, location, err := s.bind(b)
		if err == nil && b.Condition != "" {
			t.condition, err = parseCondition(ctx, s.opened, b.Condition)
		}
		if bindings[i] = (Binding{location, err}); err != nil {
			continue
		}
		for _, at := range sites {
			table[at] = append(table[at], t)
		}
	}
	s.traps.Store(&table)
	return bindings
}

func (s *Session) bind(b Breakpoint) ([]site, source.Location, error) {
	switch {
	case b.Alarm != 0:
		return []site{{alarm: b.Alarm}}, source.Location{}, nil
	case b.File == nil:
		return s.bindName(scan.Lower(b.Name))
	case b.File == s.target.Style:
		return s.bindCode(b.Offset)
	}
	return s.bindEntry(b.File, b.Offset)
}

// bindCode binds to the first token from an offset on. A branch is pushed
// whether or not it is taken, so there the stop is where it starts to run.
func (s *Session) bindCode(offset int) ([]site, source.Location, error) {
	var first *vm.Token
	for _, token := range s.program.Tokens {
		if token.Kind != vm.BlockToken && token.Span.End > offset && (first == nil || token.Span.Start < first.Span.Start) {
			first = token
		}
	}
	if first == nil {
		return nil, source.Location{}, errors.New("no code runs here or below")
	}
	invoked := first.Kind == vm.QuoteToken && slices.Contains(branches(s.program), first)
	return []site{{token: first, invoked: invoked}}, s.locate(first), nil
}

// branches returns the blocks and quoted names that stand before an if$ or while$.
func branches(program *vm.Program) []*vm.Token {
	var found []*vm.Token
	for _, symbol := range program.Symbols {
		for i, token := range symbol.Body {
			if !isBuiltin(token, false) || token.Symbol.Builtin != builtin.If && token.Symbol.Builtin != builtin.While {
				continue
			}
			for _, operand := range symbol.Body[max(i-2, 0):i] {
				if operand.Kind == vm.QuoteToken || operand.Kind == vm.BlockToken {
					found = append(found, operand)
				}
			}
		}
	}
	slices.SortFunc(found, func(a, b *vm.Token) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	return found
}

// bindName binds to the start of a function, or to each use of any other name.
func (s *Session) bindName(name string) ([]site, source.Location, error) {
	symbol := s.program.Lookup(name)
	switch {
	case symbol == nil:
		return nil, source.Location{}, fmt.Errorf("%s does not define %q", s.program.Name, name)
	case len(symbol.Body) > 0:
		return []site{{token: symbol.Body[0]}}, s.locate(symbol.Body[0]), nil
	}
	var sites []site
	for _, token := range s.program.Tokens {
		if token.Symbol == symbol {
			// A quoted variable is about to be assigned.
			isFunction := symbol.Class == vm.BuiltinClass || symbol.Class == vm.FunctionClass
			sites = append(sites, site{token: token, invoked: isFunction && token.Kind == vm.QuoteToken})
		}
	}
	if sites == nil {
		return nil, source.Location{}, fmt.Errorf("%s never uses %q", s.program.Name, name)
	}
	return sites, source.Location{}, nil
}

// bindEntry binds to the entry at or below an offset.
func (s *Session) bindEntry(file *source.File, offset int) ([]site, source.Location, error) {
	tree := file.Bib(bib.BibTeX)
	for i := max(tree.IndexAt(offset), 0); i < tree.Len(); i++ {
		item := tree.Item(i)
		if item.Kind != bib.Entry {
			continue
		}
		key := item.Slice(item.Key)
		location := source.Location{File: file, Span: item.Key.Shift(tree.Start(i))}
		if !slices.ContainsFunc(s.opened.Entries(), func(e vm.EntryInfo) bool { return scan.EqualFold(e.Key, key) }) {
			return nil, location, fmt.Errorf("the entry %q is not cited in this run", key)
		}
		return []site{{key: scan.Lower(key)}}, location, nil
	}
	return nil, source.Location{}, errors.New("there is no entry here or below")
}

func (s *Session) locate(token *vm.Token) source.Location {
	return source.Location{File: s.target.Style, Span: token.Span}
}
