// Package dap is a Debug Adapter Protocol server for BibTeX styles.
//
// This package holds the protocol. The debugger itself (breakpoints, stepping
// and evaluation) is implemented in bibls/internal/analysis/feature/debug.
//
// One goroutine owns the state and writes every message. It handles the client's
// requests and the events of the running style one at a time, so a response always
// precedes the events that its request causes.
package dap

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	godap "github.com/google/go-dap"

	"bibls/internal/analysis/feature/debug"
	"bibls/internal/lsp/wire"
)

// Serve runs one debugging session for the client at the other end of in and
// out. It returns nil when the client disconnects or closes in.
func Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := &server{ctx: ctx, out: out, work: make(chan func()), breakpoints: defaultBreakpoints()}
	go s.read(bufio.NewReader(in))
	for !s.done {
		select {
		case work := <-s.work:
			work()
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return s.err
}

type server struct {
	ctx  context.Context
	out  io.Writer
	work chan func()
	seq  int
	done bool
	err  error

	client      *client                  // nil before initialize
	breakpoints map[string][]*breakpoint // by group
	lastID      int                      // of a breakpoint
	configured  bool
	afterReply  func() // set by a handler, and run once its response is sent

	launch  launchArguments
	session *debug.Session // nil before a launch succeeds
	endRun  func()         // nil before the style starts
	ended   bool
	stop    *debug.Stop // nil while the style runs
	// shown holds the variables that the client can ask for during this stop. Their reference is the index + 1.
	shown [][]debug.Variable
}

// post hands work to the owning goroutine, unless the server has ended.
func (s *server) post(work func()) {
	select {
	case s.work <- work:
	case <-s.ctx.Done():
	}
}

func (s *server) read(in *bufio.Reader) {
	for s.ctx.Err() == nil {
		data, err := wire.ReadFrame(in)
		if err != nil {
			s.post(func() { s.finish(err) })
			return
		}
		s.post(func() { s.receive(data) })
	}
}

func (s *server) finish(err error) {
	s.done = true
	if !errors.Is(err, io.EOF) && s.err == nil {
		s.err = fmt.Errorf("the connection to the debugger's client broke: %w", err)
	}
}

func (s *server) receive(data []byte) {
	var request struct {
		godap.Request
		Arguments json.RawMessage `json:"arguments"`
	}
	if err := json.Unmarshal(data, &request); err != nil {
		text := "bibls ignores a malformed message: " + err.Error() + "\n"
		s.event("output", godap.OutputEventBody{Category: "important", Output: text})
		return
	}
	if request.Type != "request" {
		return
	}
	body, err := s.answer(request.Command, request.Arguments)
	response := godap.Response{ProtocolMessage: s.header("response"), RequestSeq: request.Seq, Command: request.Command}
	response.Success = err == nil
	if err != nil {
		response.Message = err.Error()
		body = failure(request.Command, err)
	}
	s.send(&struct {
		godap.Response
		Body any `json:"body,omitempty"`
	}{response, body})
	if next := s.afterReply; next != nil {
		s.afterReply = nil
		next()
	}
}

func failure(command string, err error) godap.ErrorResponseBody {
	// The client would take braces in the format for variables, so the text goes into a variable.
	message := &godap.ErrorMessage{Id: 1, Format: "{reason}", Variables: map[string]string{"reason": err.Error()}}
	message.ShowUser = command == "launch" || command == "attach"
	return godap.ErrorResponseBody{Error: message}
}

func (s *server) answer(command string, arguments json.RawMessage) (body any, err error) {
	defer func() {
		cause := recover()
		if cause != nil {
			err = fmt.Errorf("internal error in %s: %v", command, cause)
		}
	}()
	handle := handlers[command]
	switch {
	case handle == nil:
		return nil, fmt.Errorf("bibls does not support the request %q", command)
	case s.client == nil && command != "initialize" && command != "disconnect":
		return nil, errors.New("the first request must be initialize")
	}
	return handle(s, arguments)
}

func (s *server) header(kind string) godap.ProtocolMessage {
	s.seq++
	return godap.ProtocolMessage{Seq: s.seq, Type: kind}
}

func (s *server) event(name string, body any) {
	s.send(&struct {
		godap.Event
		Body any `json:"body,omitempty"`
	}{godap.Event{ProtocolMessage: s.header("event"), Event: name}, body})
}

func (s *server) send(message godap.Message) {
	if err := godap.WriteProtocolMessage(s.out, message); err != nil {
		s.finish(err)
	}
}
