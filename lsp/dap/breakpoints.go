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

var alarms = map[string]debug.Alarm{"errors": debug.Errors, "warnings": debug.Warnings}

// A wish is a breakpoint as the client asked for it, and what became of it.
type wish struct {
	debug.Breakpoint
	source       *godap.Source
	line, column int
	refusal      error // if it can never be bound
	binding      debug.Binding
}

// breakpoints holds the client's wishes. A request replaces one group of them:
// those of one file, the functions, or the exception filters.
type breakpoints struct {
	groups map[string][]*wish
	lastID int
}

const (
	functionGroup  = "functions"
	exceptionGroup = "exceptions"
)

func newBreakpoints() breakpoints {
	byDefault := &wish{Breakpoint: debug.Breakpoint{Alarm: debug.Errors}}
	return breakpoints{groups: map[string][]*wish{exceptionGroup: {byDefault}}}
}

func (b *breakpoints) all() []*wish {
	wishes := slices.Concat(slices.Collect(maps.Values(b.groups))...)
	slices.SortFunc(wishes, func(a, b *wish) int { return a.ID - b.ID })
	return wishes
}

func (s *server) setBreakpoints(arguments godap.SetBreakpointsArguments) (any, error) {
	if arguments.Breakpoints == nil {
		for _, line := range arguments.Lines {
			arguments.Breakpoints = append(arguments.Breakpoints, godap.SourceBreakpoint{Line: line})
		}
	}
	var wishes []*wish
	for _, b := range arguments.Breakpoints {
		wishes = append(wishes, &wish{
			Breakpoint: debug.Breakpoint{Condition: b.Condition, Log: b.LogMessage},
			source:     &arguments.Source, line: b.Line, column: b.Column,
		})
	}
	group := fmt.Sprint(arguments.Source.SourceReference, arguments.Source.Path)
	return godap.SetBreakpointsResponseBody{Breakpoints: s.replace(group, wishes)}, nil
}

func (s *server) setFunctionBreakpoints(arguments godap.SetFunctionBreakpointsArguments) (any, error) {
	var wishes []*wish
	for _, b := range arguments.Breakpoints {
		wishes = append(wishes, &wish{Breakpoint: debug.Breakpoint{Name: b.Name, Condition: b.Condition}})
	}
	return godap.SetFunctionBreakpointsResponseBody{Breakpoints: s.replace(functionGroup, wishes)}, nil
}

func (s *server) setExceptionBreakpoints(arguments godap.SetExceptionBreakpointsArguments) (any, error) {
	var wishes []*wish
	add := func(filter, condition string) {
		w := &wish{Breakpoint: debug.Breakpoint{Alarm: alarms[filter], Condition: condition}}
		if w.Alarm == 0 {
			w.refusal = fmt.Errorf("there is no filter %q", filter)
		}
		wishes = append(wishes, w)
	}
	for _, filter := range arguments.Filters {
		add(filter, "")
	}
	for _, option := range arguments.FilterOptions {
		add(option.FilterId, option.Condition)
	}
	return godap.SetExceptionBreakpointsResponseBody{Breakpoints: s.replace(exceptionGroup, wishes)}, nil
}

func (s *server) replace(group string, wishes []*wish) []godap.Breakpoint {
	for _, w := range wishes {
		s.breakpoints.lastID++
		w.ID = s.breakpoints.lastID
	}
	s.breakpoints.groups[group] = wishes
	s.bind()
	states := make([]godap.Breakpoint, len(wishes))
	for i, w := range wishes {
		states[i] = s.stateOf(w)
	}
	return states
}

// bind gives the session all the wishes that concern it.
func (s *server) bind() {
	var (
		wishes []*wish
		wanted []debug.Breakpoint
	)
	for _, w := range s.breakpoints.all() {
		if w.binding = (debug.Binding{Err: s.prepare(w)}); w.binding.Err == nil {
			wishes, wanted = append(wishes, w), append(wanted, w.Breakpoint)
		}
	}
	if s.session != nil {
		for i, binding := range s.session.SetBreakpoints(s.ctx, wanted) {
			wishes[i].binding = binding
		}
	}
}

// prepare finds a wish's place in the target, or says why it cannot be granted.
func (s *server) prepare(w *wish) error {
	switch {
	case w.refusal != nil:
		return w.refusal
	case s.session == nil:
		return errors.New("no style is launched yet")
	case s.launch.NoDebug:
		return errors.New("this run is without debugging")
	case w.source == nil:
		return nil
	}
	if w.File = s.fileOf(*w.source); w.File == nil {
		return errNotInRun
	}
	w.Offset = s.client.offset(w.File, w.line, w.column)
	return nil
}

// bindWaiting binds the breakpoints that were set before the launch, and tells the client.
func (s *server) bindWaiting() {
	s.bind()
	for _, w := range s.breakpoints.all() {
		if w.ID != 0 {
			s.event("breakpoint", godap.BreakpointEventBody{Reason: "changed", Breakpoint: s.stateOf(w)})
		}
	}
}

func (s *server) stateOf(w *wish) godap.Breakpoint {
	state := godap.Breakpoint{Id: w.ID, Verified: w.binding.Err == nil}
	if !state.Verified {
		state.Message = w.binding.Err.Error()
	}
	if at := w.binding.Location; at.File != nil {
		line, column := s.client.position(at.File, at.Span.Start)
		if state.Line = line; w.source == nil {
			state.Source = s.sourceOf(at.File)
		}
		if w.column != 0 { // a breakpoint on a line stays one
			state.Column = column
		}
	}
	return state
}
