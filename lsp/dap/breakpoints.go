package dap

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	godap "github.com/google/go-dap"

	"bibls/internal/analysis/feature/debug"
)

const conditionHelp = "key == knuth84, type == article, or code that leaves an integer"

var exceptionFilters = []godap.ExceptionBreakpointsFilter{
	{
		Filter: "errors", Label: "Errors", Default: true, SupportsCondition: true, ConditionDescription: conditionHelp,
		Description: "Stop where BibTeX reports an error, such as an empty stack or a value of the wrong type.",
	},
	{
		Filter: "warnings", Label: "Warnings", SupportsCondition: true, ConditionDescription: conditionHelp,
		Description: "Stop at warning$, and where BibTeX warns about a string.",
	},
}

var filterClasses = map[string]debug.MessageClass{"errors": debug.Errors, "warnings": debug.Warnings}

// A breakpoint is what the client asked for, and the result of binding it.
type breakpoint struct {
	debug.Breakpoint
	source       *godap.Source
	line, column int
	invalid      error // why it can never be bound, or nil
	binding      debug.Binding
}

// A request replaces one group of breakpoints: those of one file, or one of these.
const (
	functionGroup  = "functions"
	exceptionGroup = "exceptions"
)

// defaultBreakpoints stops at errors, for a client that sets no exception filters.
func defaultBreakpoints() map[string][]*breakpoint {
	atErrors := &breakpoint{Breakpoint: debug.Breakpoint{Class: debug.Errors}}
	return map[string][]*breakpoint{exceptionGroup: {atErrors}}
}

func (s *server) allBreakpoints() []*breakpoint {
	requested := slices.Concat(slices.Collect(maps.Values(s.breakpoints))...)
	slices.SortFunc(requested, func(a, b *breakpoint) int { return a.ID - b.ID })
	return requested
}

func (s *server) setBreakpoints(arguments godap.SetBreakpointsArguments) (any, error) {
	if arguments.Breakpoints == nil { // an older client sends only lines
		for _, line := range arguments.Lines {
			arguments.Breakpoints = append(arguments.Breakpoints, godap.SourceBreakpoint{Line: line})
		}
	}
	var requested []*breakpoint
	for _, b := range arguments.Breakpoints {
		requested = append(requested, &breakpoint{
			Breakpoint: debug.Breakpoint{Condition: b.Condition, Log: b.LogMessage},
			source:     &arguments.Source, line: b.Line, column: b.Column,
		})
	}
	group := fmt.Sprint(arguments.Source.SourceReference, arguments.Source.Path)
	return godap.SetBreakpointsResponseBody{Breakpoints: s.replace(group, requested)}, nil
}

func (s *server) setFunctionBreakpoints(arguments godap.SetFunctionBreakpointsArguments) (any, error) {
	var requested []*breakpoint
	for _, b := range arguments.Breakpoints {
		requested = append(requested, &breakpoint{Breakpoint: debug.Breakpoint{Name: b.Name, Condition: b.Condition}})
	}
	return godap.SetFunctionBreakpointsResponseBody{Breakpoints: s.replace(functionGroup, requested)}, nil
}

func (s *server) setExceptionBreakpoints(arguments godap.SetExceptionBreakpointsArguments) (any, error) {
	var requested []*breakpoint
	add := func(filter, condition string) {
		b := &breakpoint{Breakpoint: debug.Breakpoint{Class: filterClasses[filter], Condition: condition}}
		if b.Class == 0 {
			b.invalid = fmt.Errorf("there is no filter %q", filter)
		}
		requested = append(requested, b)
	}
	for _, filter := range arguments.Filters {
		add(filter, "")
	}
	for _, option := range arguments.FilterOptions {
		add(option.FilterId, option.Condition)
	}
	return godap.SetExceptionBreakpointsResponseBody{Breakpoints: s.replace(exceptionGroup, requested)}, nil
}

// replace sets the breakpoints of a group, and returns their states for the client.
func (s *server) replace(group string, requested []*breakpoint) []godap.Breakpoint {
	for _, b := range requested {
		s.lastID++
		b.ID = s.lastID
	}
	s.breakpoints[group] = requested
	s.bind()
	states := make([]godap.Breakpoint, len(requested))
	for i, b := range requested {
		states[i] = s.stateOf(b)
	}
	return states
}

// bind gives the session all the breakpoints that can apply to it.
func (s *server) bind() {
	var requested []*breakpoint
	var wanted []debug.Breakpoint
	for _, b := range s.allBreakpoints() {
		b.binding = debug.Binding{Err: s.prepare(b)}
		if b.binding.Err == nil {
			requested = append(requested, b)
			wanted = append(wanted, b.Breakpoint)
		}
	}
	if s.session != nil {
		for i, binding := range s.session.SetBreakpoints(s.ctx, wanted) {
			requested[i].binding = binding
		}
	}
}

// prepare finds a breakpoint's file and offset, or says why it cannot be bound.
func (s *server) prepare(b *breakpoint) error {
	switch {
	case b.invalid != nil:
		return b.invalid
	case s.session == nil:
		return errors.New("no style is launched yet")
	case s.launch.NoDebug:
		return errors.New("this run is without debugging")
	case b.source == nil:
		return nil
	}
	b.File = s.fileOf(*b.source)
	if b.File == nil {
		return errNotInRun
	}
	b.Offset = s.client.offset(b.File, b.line, b.column)
	return nil
}

// bindPending binds the breakpoints that were set before the launch, and tells the client.
func (s *server) bindPending() {
	s.bind()
	for _, b := range s.allBreakpoints() {
		if b.ID != 0 { // the client does not know of the default one
			s.event("breakpoint", godap.BreakpointEventBody{Reason: "changed", Breakpoint: s.stateOf(b)})
		}
	}
}

func (s *server) stateOf(b *breakpoint) godap.Breakpoint {
	state := godap.Breakpoint{Id: b.ID, Verified: b.binding.Err == nil}
	if !state.Verified {
		state.Message = b.binding.Err.Error()
	}
	if at := b.binding.Location; at.File != nil {
		line, column := s.client.position(at.File, at.Span.Start)
		state.Line = line
		if b.source == nil {
			state.Source = s.sourceOf(at.File)
		}
		if b.column != 0 { // or else the editor would show an inline breakpoint
			state.Column = column
		}
	}
	return state
}
