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
	ReverseContinue // to the breakpoint or alarm before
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

// A Listener hears of a run, on the run's goroutine.
type Listener interface {
	// Stopped may block. The stop can be inspected until it is resumed.
	Stopped(*Stop)
	// Said passes on a message or a log line.
	Said(text string, isError bool, at source.Location)
	// Wrote passes on finished lines of the .bbl.
	Wrote(text string)
}

// maxMessages is how many messages and log lines a session passes on.
const maxMessages = 10_000

// A Session is one run of a style under a debugger.
type Session struct {
	target  *Target
	program *vm.Program
	opened  *vm.Machine // has read the databases; for checking breakpoints

	traps atomic.Pointer[traps]
	pause atomic.Bool
}

// NewSession loads a target.
func NewSession(ctx context.Context, target *Target) (*Session, error) {
	s := &Session{target: target, program: target.compile()}
	s.traps.Store(&traps{})
	var err error
	s.opened, err = s.program.Open(ctx, target.job(0, nil))
	return s, err
}

// Target returns what the session runs.
func (s *Session) Target() *Target { return s.target }

// Pause stops the run at its next point.
func (s *Session) Pause() { s.pause.Store(true) }

// errRewind ends a pass so that the next can start from the beginning.
var errRewind = errors.New("rewind")

// Run runs the style to its end, and returns BibTeX's exit status. The first
// motion is Continue, or StepIn to stop at the start. No budget ends a loop.
func (s *Session) Run(ctx context.Context, first Motion, listener Listener) (status int) {
	r := &runner{Session: s, ctx: ctx, listener: listener, motion: first, fromDepth: -1}
	observer := &vm.Observer{Begin: r.begin, Step: r.step, Enter: r.enter, Leave: r.leave, Message: r.message}
	for {
		r.pass = pass{}
		result, err := s.program.Run(ctx, s.target.job(-1, observer))
		if !errors.Is(err, errRewind) {
			r.passOnOutput(result.BBL)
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

	furthest, written, messages int // what the listener has heard of already
	status                      int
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
	sites := []site{{token: m.Command().Argument}}
	if entry, ok := m.Entry(); ok {
		sites = append(sites, site{key: scan.Lower(entry.Key)})
	}
	return r.arrive(m, nil, sites...)
}

func (r *runner) step(m *vm.Machine, token *vm.Token, invoked bool) error {
	r.tracker.step(m, token, invoked)
	r.lastStep = r.point + 1
	return r.arrive(m, nil, site{token: token, invoked: invoked})
}

func (r *runner) enter(_ *vm.Machine, symbol *vm.Symbol) {
	if symbol.Class == vm.FunctionClass {
		r.depth++
	}
}

func (r *runner) leave(m *vm.Machine, symbol *vm.Symbol) {
	if r.settle(m); symbol.Class == vm.FunctionClass {
		r.depth--
	}
}

func (r *runner) message(m *vm.Machine, message *vm.Message) error {
	if !r.raised(message) {
		r.settle(m)
	}
	if message.Severity >= vm.Error {
		r.status = max(r.status, int(message.Severity)) // 2 for an error and 3 if it is fatal, as in BibTeX
	}
	if r.point >= r.furthest {
		at := r.target.input.Locate(message.Place, message.Entry)
		if message.Token.End > 0 {
			at = source.Location{File: r.target.Style, Span: message.Token}
		}
		r.say(describe(message), message.Severity >= vm.Error, at)
	}
	var sites []site
	if len(message.Chain) > 0 && message.Severity >= vm.Warning {
		sites = append(sites, site{alarm: map[bool]Alarm{true: Warnings, false: Errors}[message.Severity == vm.Warning]})
	}
	return r.arrive(m, message, sites...)
}

func (r *runner) say(text string, isError bool, at source.Location) {
	switch r.messages++; {
	case r.messages <= maxMessages:
		r.listener.Said(text, isError, at)
	case r.messages == maxMessages+1:
		r.listener.Said(fmt.Sprintf("Only the first %d messages are shown.", maxMessages), false, source.Location{})
	}
}

func (r *runner) passOnOutput(done string) {
	if len(done) > r.written {
		r.listener.Wrote(done[r.written:])
		r.written = len(done)
	}
}

// arrive is called at each point. Steps do not end at a message.
func (r *runner) arrive(m *vm.Machine, message *vm.Message, sites ...site) error {
	r.point++
	isNew := r.point > r.furthest
	r.furthest = max(r.furthest, r.point)
	if r.searchEnd == 0 && r.point < r.destination {
		return nil
	}
	hits := r.hits(m, message, sites, isNew)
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
	case r.fromDepth < 0 || r.motion == ReverseContinue:
		reason = AtStart
	}
	return r.stop(&Stop{Reason: reason, runner: r, machine: m, message: message, hits: hits})
}

func (r *runner) motionEnds() bool {
	return r.motion == StepIn || r.motion == StepOver && r.depth <= r.fromDepth ||
		r.motion == StepOut && r.depth < max(r.fromDepth, 1)
}

// search notes a point that a backward motion may end at, and rewinds when it has seen them all.
func (r *runner) search(isStep, isHit bool) error {
	switch {
	case r.point == r.searchEnd:
		r.searchEnd, r.destination = 0, max(r.destination, 1)
		return errRewind
	case r.motion == StepBack && isStep && r.depth <= r.fromDepth, r.motion == ReverseContinue && isHit:
		r.destination = r.point
	}
	return nil
}

// hits returns the breakpoints that stop the run here, and prints those that log.
func (r *runner) hits(m *vm.Machine, message *vm.Message, sites []site, isNew bool) []*trap {
	var hits []*trap
	for _, at := range sites {
		for _, t := range (*r.traps.Load())[at] {
			fork := func() *vm.Machine { return r.fork(m, message) }
			here := source.Location{File: r.target.Style, Span: m.Chain()[0].Token}
			switch holds, err := t.condition.holds(r.ctx, m, fork); {
			case err != nil:
				if hits = append(hits, t); r.searchEnd == 0 {
					r.say(fmt.Sprintf("error: the condition `%s` fails: %v", t.Condition, err), true, here)
				}
			case !holds:
			case t.Log == "":
				hits = append(hits, t)
			case isNew:
				r.say(interpolate(r.ctx, t.Log, fork), false, here)
			}
		}
	}
	return hits
}

// stop waits for the next motion.
func (r *runner) stop(stop *Stop) error {
	done, _ := stop.machine.Output()
	r.passOnOutput(done)
	stop.resume = make(chan Motion, 1)
	r.listener.Stopped(stop)
	select {
	case r.motion = <-stop.resume:
	case <-r.ctx.Done():
		return r.ctx.Err()
	}
	r.fromDepth, r.destination = r.depth, 0
	if r.motion == StepBack || r.motion == ReverseContinue {
		r.searchEnd = r.point
		if r.motion == StepBack && stop.message != nil && r.raised(stop.message) {
			r.searchEnd = r.lastStep // that looks the same as this stop
		}
		return errRewind
	}
	return nil
}
