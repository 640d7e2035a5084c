package dap

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"

	godap "github.com/google/go-dap"

	"bibls/internal/analysis/feature/debug"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

// threadID names the only thread.
const threadID = 1

// none is the arguments of a request that has none that matter.
type none struct{}

var handlers = map[string]handler{
	"initialize":        decoding((*server).initialize),
	"launch":            decoding((*server).launchStyle),
	"attach":            decoding((*server).attach),
	"configurationDone": decoding((*server).configurationDone),
	"terminate":         decoding((*server).terminate),
	"disconnect":        decoding((*server).disconnect),

	"setBreakpoints":          decoding((*server).setBreakpoints),
	"setFunctionBreakpoints":  decoding((*server).setFunctionBreakpoints),
	"setExceptionBreakpoints": decoding((*server).setExceptionBreakpoints),

	"continue":        moving(debug.Continue),
	"next":            moving(debug.StepOver),
	"stepIn":          moving(debug.StepIn),
	"stepOut":         moving(debug.StepOut),
	"stepBack":        moving(debug.StepBack),
	"reverseContinue": moving(debug.ReverseContinue),
	"pause":           decoding((*server).pause),

	"threads":       decoding((*server).threads),
	"source":        decoding((*server).source),
	"stackTrace":    whileStopped((*server).stackTrace),
	"scopes":        whileStopped((*server).scopes),
	"variables":     whileStopped((*server).variables),
	"evaluate":      whileStopped((*server).evaluate),
	"exceptionInfo": whileStopped((*server).exceptionInfo),
}

func whileStopped[T any](method func(*server, T) (any, error)) handler {
	return decoding(func(s *server, arguments T) (any, error) {
		if s.stop == nil {
			return nil, errors.New("the style is not stopped")
		}
		return method(s, arguments)
	})
}

func (s *server) initialize(c client) (any, error) {
	if s.client != nil {
		return nil, errors.New("initialize was sent already")
	}
	s.client = &c
	s.afterReply = func() { s.event("initialized", nil) }
	return godap.Capabilities{
		SupportsConfigurationDoneRequest: true,
		SupportsFunctionBreakpoints:      true,
		SupportsConditionalBreakpoints:   true,
		SupportsLogPoints:                true,
		SupportsEvaluateForHovers:        true,
		SupportsStepBack:                 true,
		SupportsExceptionInfoRequest:     true,
		SupportsExceptionFilterOptions:   true,
		SupportsTerminateRequest:         true,
		ExceptionBreakpointFilters:       exceptionFilters,
	}, nil
}

type launchArguments struct {
	debug.Launch
	StopOnEntry bool `json:"stopOnEntry"`
	NoDebug     bool `json:"noDebug"`
}

func describeMismatch(mismatch *json.UnmarshalTypeError) error {
	wanted := map[reflect.Kind]string{
		reflect.String: "a string", reflect.Bool: "true or false", reflect.Int: "a whole number", reflect.Slice: "a list",
	}[mismatch.Type.Kind()]
	if wanted == "" {
		wanted = "an object"
	}
	name := "arguments"
	if mismatch.Field != "" {
		name = mismatch.Field[strings.LastIndex(mismatch.Field, ".")+1:]
	}
	return fmt.Errorf("%q takes %s, not a JSON %s", name, wanted, mismatch.Value)
}

func (s *server) launchStyle(arguments launchArguments) (any, error) {
	if s.session != nil {
		return nil, errors.New("a style is launched already")
	}
	target, err := arguments.Resolve(s.ctx, workspace.New(workspace.Options{}).Snapshot())
	if err != nil {
		return nil, err
	}
	session, err := debug.NewSession(s.ctx, target)
	if err != nil {
		return nil, err
	}
	s.session, s.launch = session, arguments
	s.afterReply = func() {
		for _, line := range target.Introduction() {
			s.output("console", line+"\n", source.Location{})
		}
		s.bindWaiting()
		s.startIfReady()
	}
	return nil, nil
}

func (s *server) attach(none) (any, error) {
	return nil, errors.New(`there is no process to attach to: use "request": "launch"`)
}

func (s *server) configurationDone(none) (any, error) {
	s.configured, s.afterReply = true, s.startIfReady
	return nil, nil
}

func (s *server) startIfReady() {
	if !s.configured || s.session == nil || s.endRun != nil || s.ended {
		return
	}
	first := debug.Continue
	if s.launch.StopOnEntry && !s.launch.NoDebug {
		first = debug.StepIn
	}
	ctx, cancel := context.WithCancel(s.ctx)
	s.endRun = cancel
	go s.run(ctx, s.session, first)
}

// run has a goroutine of its own.
func (s *server) run(ctx context.Context, session *debug.Session, first debug.Motion) {
	status := 3 // BibTeX's for a fatal error
	defer func() {
		cause := recover()
		s.post(func() {
			if cause != nil {
				s.output("stderr", fmt.Sprintf("internal error: %v\n", cause), source.Location{})
			}
			if !s.ended {
				s.event("exited", godap.ExitedEventBody{ExitCode: status})
				s.end()
			}
		})
	}()
	status = session.Run(ctx, first, listener{s})
}

func (s *server) end() {
	if s.endRun != nil {
		s.endRun()
	}
	if !s.ended {
		s.ended, s.stop = true, nil
		s.event("terminated", nil)
	}
}

func (s *server) terminate(none) (any, error) {
	s.afterReply = s.end
	return nil, nil
}

func (s *server) disconnect(none) (any, error) {
	s.done = true
	return nil, nil
}
