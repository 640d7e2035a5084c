package debug

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm"
)

// A Motion says how a stopped run goes on.
type Motion uint8

// The motions. A block counts as part of its function, so stepping over an if$ leads into its branch.
const (
	Continue Motion = iota
	StepIn
	StepOver
	StepOut
	StepBack        // to the token before, over calls
	ReverseContinue // to the last place where a breakpoint was hit
)

// A Reason says why a run has stopped.
type Reason uint8

// The reasons.
const (
	AtStart Reason = iota
	Stepped
	Paused
	AtBreakpoint
	AtName
	AtMessage
)

// A Listener receives the events of a run, on the run's goroutine.
type Listener interface {
	// Stopped may block. The stop can be inspected until it is resumed.
	Stopped(*Stop)
	// Message receives a message of the interpreter, or the line of a logpoint.
	Message(text string, isError bool, at source.Location)
	// Output receives finished lines of the .bbl.
	Output(text string)
}

// maxMessages is how many messages and log lines a session passes on.
const maxMessages = 10_000

// A Session is one run of a style under a debugger.
type Session struct {
	target  *Target
	program *vm.Program
	opened  *vm.Machine // has read the databases; for checking breakpoints

	breakpoints atomic.Pointer[breakpointTable] // replaced whole, so that it can be set while the style runs
	pause       atomic.Bool
}

// NewSession loads a target.
func NewSession(ctx context.Context, target *Target) (*Session, error) {
	s := &Session{target: target, program: target.compile()}
	s.breakpoints.Store(&breakpointTable{})
	var err error
	s.opened, err = s.program.Open(ctx, target.job(0, nil))
	return s, err
}

// Target returns what the session runs.
func (s *Session) Target() *Target { return s.target }

// Pause stops the run at its next point.
func (s *Session) Pause() { s.pause.Store(true) }

const (
	noStepLimit = -1 // as vm.Options.Steps
	notStarted  = -1 // as runner.fromDepth, before the first stop
)

// errRewind ends a pass so that the next can start from the beginning.
var errRewind = errors.New("rewind")

// Run runs the style to its end, and returns BibTeX's exit status. The first
// motion is Continue, or StepIn to stop at the start. There is no limit on steps,
// since the user can pause an endless loop.
func (s *Session) Run(ctx context.Context, first Motion, listener Listener) (status int) {
	r := &runner{Session: s, ctx: ctx, listener: listener, motion: first, fromDepth: notStarted}
	observer := &vm.Observer{Begin: r.begin, Step: r.step, Enter: r.enter, Leave: r.leave, Message: r.message}
	for {
		r.pass = pass{}
		result, err := s.program.Run(ctx, s.target.job(noStepLimit, observer))
		if !errors.Is(err, errRewind) {
			r.sendOutput(result.BBL)
			return r.status
		}
	}
}

// A runner decides at each point whether to stop.
type runner struct {
	*Session
	pass
	ctx      context.Context
	listener Listener

	motion    Motion
	fromDepth int // the depth at which the motion started
	// Going back takes two passes. The first looks for the last point before
	// searchEnd that would do, and the second runs up to that destination.
	searchEnd, destination int

	// A later pass must not report again what an earlier one has.
	furthest int // the highest point reached
	written  int // bytes of the .bbl sent to the listener
	messages int // sent to the listener
	status   int
}

// A pass is the state that starts anew when the run is rewound.
type pass struct {
	tracker
	point    int // counted from 1
	lastStep int // the point of the running token
	depth    int // of named functions
}

func (r *runner) begin(m *vm.Machine) error {
	r.tracker = tracker{}
	triggers := []trigger{{token: m.Command().Argument}}
	if entry, ok := m.Entry(); ok {
		triggers = append(triggers, trigger{key: scan.Lower(entry.Key)})
	}
	return r.reachPoint(m, nil, triggers...)
}

func (r *runner) step(m *vm.Machine, token *vm.Token, invoked bool) error {
	r.tracker.step(m, token, invoked)
	r.lastStep = r.point + 1
	return r.reachPoint(m, nil, trigger{token: token, invoked: invoked})
}

func (r *runner) enter(_ *vm.Machine, symbol *vm.Symbol) {
	if symbol.Class == vm.FunctionClass {
		r.depth++
	}
}

func (r *runner) leave(m *vm.Machine, symbol *vm.Symbol) {
	r.updateOrigins(m)
	if symbol.Class == vm.FunctionClass {
		r.depth--
	}
}

func (r *runner) message(m *vm.Machine, message *vm.Message) error {
	if !r.raised(message) {
		r.updateOrigins(m)
	}
	if message.Severity >= vm.Error {
		r.status = max(r.status, int(message.Severity)) // 2 for an error and 3 if it is fatal, as in BibTeX
	}
	if r.point >= r.furthest {
		at := r.target.input.Locate(message.Place, message.Entry)
		if message.Token.End > 0 {
			at = source.Location{File: r.target.Style, Span: message.Token}
		}
		r.report(describe(message), message.Severity >= vm.Error, at)
	}
	var triggers []trigger
	if len(message.Chain) > 0 && message.Severity >= vm.Warning {
		triggers = []trigger{{class: Errors}}
		if message.Severity == vm.Warning {
			triggers[0].class = Warnings
		}
	}
	return r.reachPoint(m, message, triggers...)
}

func (r *runner) report(text string, isError bool, at source.Location) {
	r.messages++
	switch {
	case r.messages <= maxMessages:
		r.listener.Message(text, isError, at)
	case r.messages == maxMessages+1:
		r.listener.Message(fmt.Sprintf("Only the first %d messages are shown.", maxMessages), false, source.Location{})
	}
}

func (r *runner) sendOutput(done string) {
	if len(done) > r.written {
		r.listener.Output(done[r.written:])
		r.written = len(done)
	}
}

// reachPoint is called at each point, and stops there if it should. Only a breakpoint stops at a message.
func (r *runner) reachPoint(m *vm.Machine, message *vm.Message, triggers ...trigger) error {
	r.point++
	isNew := r.point > r.furthest
	r.furthest = max(r.furthest, r.point)
	if r.searchEnd == 0 && r.point < r.destination {
		return nil
	}
	hits := r.hits(m, message, triggers, isNew)
	reason := Stepped
	switch {
	case r.searchEnd > 0:
		return r.search(message == nil, hits != nil)
	case hits != nil && message != nil:
		reason = AtMessage
	case hits != nil && hits[0].Name != "":
		reason = AtName
	case hits != nil:
		reason = AtBreakpoint
	case message != nil:
		return nil
	case r.pause.Load():
		reason = Paused
	case r.destination == 0 && !r.motionEnds():
		return nil
	case r.fromDepth == notStarted || r.motion == ReverseContinue:
		reason = AtStart
	}
	return r.stop(&Stop{Reason: reason, runner: r, machine: m, message: message, hits: hits})
}

// motionEnds reports whether a forward step has reached its end.
func (r *runner) motionEnds() bool {
	switch r.motion {
	case StepOver:
		return r.depth <= r.fromDepth
	case StepOut:
		return r.depth < max(r.fromDepth, 1) // from a command, it goes to the next entry or command
	default:
		return r.motion == StepIn
	}
}

// search notes a point that a backward motion may end at, and rewinds when it has seen them all.
func (r *runner) search(isStep, isHit bool) error {
	switch {
	case r.point == r.searchEnd:
		r.searchEnd = 0
		r.destination = max(r.destination, 1) // the start, if nothing was found
		return errRewind
	case r.motion == StepBack && isStep && r.depth <= r.fromDepth, r.motion == ReverseContinue && isHit:
		r.destination = r.point
	}
	return nil
}

// hits returns the breakpoints that stop the run here, and prints those that log.
func (r *runner) hits(m *vm.Machine, message *vm.Message, triggers []trigger, isNew bool) []*activeBreakpoint {
	var hits []*activeBreakpoint
	for _, at := range triggers {
		for _, b := range (*r.breakpoints.Load())[at] {
			fork := func() *vm.Machine { return r.fork(m, message) }
			here := source.Location{File: r.target.Style, Span: m.Chain()[0].Token}
			holds, err := b.condition.holds(r.ctx, m, fork)
			switch {
			case err != nil:
				hits = append(hits, b)
				if r.searchEnd == 0 {
					r.report(fmt.Sprintf("error: the condition `%s` fails: %v", b.Condition, err), true, here)
				}
			case !holds:
			case b.Log == "":
				hits = append(hits, b)
			case isNew:
				r.report(interpolate(r.ctx, b.Log, fork), false, here)
			}
		}
	}
	return hits
}

// stop waits for the next motion.
func (r *runner) stop(stop *Stop) error {
	done, _ := stop.machine.Output()
	r.sendOutput(done)
	stop.resume = make(chan Motion, 1)
	r.listener.Stopped(stop)
	select {
	case r.motion = <-stop.resume:
	case <-r.ctx.Done():
		return r.ctx.Err()
	}
	r.fromDepth = r.depth
	r.destination = 0
	if r.motion == StepBack || r.motion == ReverseContinue {
		r.searchEnd = r.point
		if r.motion == StepBack && stop.message != nil && r.raised(stop.message) {
			r.searchEnd = r.lastStep // skip the step before the message, which shows the same token and stack
		}
		return errRewind
	}
	return nil
}
