package dap

import (
	"errors"

	godap "github.com/google/go-dap"

	"bibls/internal/analysis/feature/debug"
	"bibls/internal/analysis/model/source"
)

// moving returns the handler of a request that resumes the run.
func moving(motion debug.Motion) handler {
	return whileStopped(func(s *server, _ none) (any, error) {
		s.stop.Resume(motion)
		s.stop, s.shown = nil, nil
		if motion == debug.Continue {
			return godap.ContinueResponseBody{AllThreadsContinued: true}, nil
		}
		return nil, nil
	})
}

func (s *server) pause(none) (any, error) {
	if s.session == nil || s.ended {
		return nil, errors.New("no style is running")
	}
	s.session.Pause()
	return nil, nil
}

// A listener sends the client what happens in a run.
type listener struct{ *server }

var stopReasons = map[debug.Reason]string{
	debug.AtStart: "entry", debug.Stepped: "step", debug.Paused: "pause",
	debug.AtBreakpoint: "breakpoint", debug.AtName: "function breakpoint", debug.AtMessage: "exception",
}

func (l listener) Stopped(stop *debug.Stop) {
	l.post(func() {
		if l.ended {
			return
		}
		l.stop = stop
		body := godap.StoppedEventBody{Reason: stopReasons[stop.Reason], ThreadId: threadID, AllThreadsStopped: true}
		if severity, text := stop.Message(); severity != "" {
			body.Description = "Paused on " + severity
			body.Text = text
		} else {
			body.HitBreakpointIds = stop.Breakpoints()
		}
		l.event("stopped", body)
	})
}

func (l listener) Message(text string, isError bool, at source.Location) {
	category := "console"
	if isError {
		category = "stderr"
	}
	l.post(func() { l.output(category, text+"\n", at) })
}

func (l listener) Output(text string) {
	l.post(func() { l.output("stdout", text, source.Location{}) })
}

func (s *server) output(category, text string, at source.Location) {
	if s.ended {
		return
	}
	body := godap.OutputEventBody{Category: category, Output: text}
	if at.File != nil {
		body.Source = s.sourceOf(at.File)
		body.Line, body.Column = s.client.position(at.File, at.Span.Start)
	}
	s.event("output", body)
}
