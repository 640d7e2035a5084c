package dap

import (
	"context"
	"errors"
	"fmt"

	godap "github.com/google/go-dap"

	"bibls/internal/analysis/feature/debug"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

// threadID names the only thread.
const threadID = 1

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
	s.session = session
	s.launch = arguments
	s.afterReply = func() {
		for _, line := range target.Introduction() {
			s.output("console", line+"\n", source.Location{})
		}
		s.bindPending()
		s.startIfReady()
	}
	return nil, nil
}

func (s *server) attach(none) (any, error) {
	return nil, errors.New(`there is no process to attach to: use "request": "launch"`)
}

func (s *server) configurationDone(none) (any, error) {
	s.configured = true
	s.afterReply = s.startIfReady
	return nil, nil
}

// startIfReady starts the style once both launch and configurationDone have come, in either order.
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

// run runs the style, on a goroutine of its own, and then reports how it ended.
func (s *server) run(ctx context.Context, session *debug.Session, first debug.Motion) {
	status := 3 // BibTeX's status after a fatal error; it stays if the run panics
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
		s.ended = true
		s.stop = nil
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
