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

// A MessageClass is a class of messages to stop at.
type MessageClass uint8

// The classes of messages.
const (
	Errors   MessageClass = iota + 1 // the interpreter's errors while the style runs
	Warnings                         // warning$, and the interpreter's warnings
)

// A Breakpoint asks to stop at one of: a place in a file, a name of the style, a class of messages.
type Breakpoint struct {
	ID     int
	File   *source.File
	Offset int
	Name   string
	Class  MessageClass

	Condition string
	// Log, if set, is printed in place of a stop.
	Log string
}

// A Binding says where a breakpoint was set, or why it could not be.
type Binding struct {
	Location source.Location // zero unless there is one place
	Err      error
}

// An activeBreakpoint is a breakpoint with its condition parsed.
type activeBreakpoint struct {
	Breakpoint
	condition condition
}

// A trigger is an event that a breakpoint waits for: a token, an entry or a message.
// Only the fields of one of these are set.
type trigger struct {
	token   *vm.Token
	invoked bool   // the token is a quoted name, and an if$ or while$ runs it
	key     string // of an entry, in lower case
	class   MessageClass
}

type breakpointTable map[trigger][]*activeBreakpoint

// SetBreakpoints replaces all breakpoints, also while the style runs.
func (s *Session) SetBreakpoints(ctx context.Context, breakpoints []Breakpoint) []Binding {
	table := breakpointTable{}
	bindings := make([]Binding, len(breakpoints))
	for i, b := range breakpoints {
		active := &activeBreakpoint{Breakpoint: b}
		triggers, location, err := s.bind(b)
		if err == nil && b.Condition != "" {
			active.condition, err = parseCondition(ctx, s.opened, b.Condition)
		}
		bindings[i] = Binding{location, err}
		if err != nil {
			continue
		}
		for _, at := range triggers {
			table[at] = append(table[at], active)
		}
	}
	s.breakpoints.Store(&table)
	return bindings
}

func (s *Session) bind(b Breakpoint) ([]trigger, source.Location, error) {
	switch {
	case b.Class != 0:
		return []trigger{{class: b.Class}}, source.Location{}, nil
	case b.File == nil:
		return s.bindName(scan.Lower(b.Name))
	case b.File == s.target.Style:
		return s.bindCode(b.Offset)
	}
	return s.bindEntry(b.File, b.Offset)
}

// bindCode binds to the first token from an offset on. A branch of an if$ is pushed
// whether or not it is taken, so a breakpoint on it waits until it starts to run.
func (s *Session) bindCode(offset int) ([]trigger, source.Location, error) {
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
	return []trigger{{token: first, invoked: invoked}}, s.locate(first), nil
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
func (s *Session) bindName(name string) ([]trigger, source.Location, error) {
	symbol := s.program.Lookup(name)
	switch {
	case symbol == nil:
		return nil, source.Location{}, fmt.Errorf("%s does not define %q", s.program.Name, name)
	case len(symbol.Body) > 0:
		return []trigger{{token: symbol.Body[0]}}, s.locate(symbol.Body[0]), nil
	}
	var triggers []trigger
	for _, token := range s.program.Tokens {
		if token.Symbol == symbol {
			// A quoted variable is about to be assigned.
			isFunction := symbol.Class == vm.BuiltinClass || symbol.Class == vm.FunctionClass
			triggers = append(triggers, trigger{token: token, invoked: isFunction && token.Kind == vm.QuoteToken})
		}
	}
	if triggers == nil {
		return nil, source.Location{}, fmt.Errorf("%s never uses %q", s.program.Name, name)
	}
	return triggers, source.Location{}, nil
}

// bindEntry binds to the entry at or below an offset.
func (s *Session) bindEntry(file *source.File, offset int) ([]trigger, source.Location, error) {
	tree := file.Bib(bib.BibTeX)
	for i := max(tree.IndexAt(offset), 0); i < tree.Len(); i++ {
		item := tree.Item(i)
		if item.Kind != bib.Entry {
			continue
		}
		key := item.Slice(item.Key)
		location := source.Location{File: file, Span: item.Key.Shift(tree.Start(i))}
		if !isCited(s.opened, key) {
			return nil, location, fmt.Errorf("the entry %q is not cited in this run", key)
		}
		return []trigger{{key: scan.Lower(key)}}, location, nil
	}
	return nil, source.Location{}, errors.New("there is no entry here or below")
}

// isCited reports whether the reference list has an entry with the key.
func isCited(m *vm.Machine, key string) bool {
	return slices.ContainsFunc(m.Entries(), func(e vm.EntryInfo) bool { return scan.EqualFold(e.Key, key) })
}

func (s *Session) locate(token *vm.Token) source.Location {
	return source.Location{File: s.target.Style, Span: token.Span}
}
