// Package dap is a Debug Adapter Protocol server for BibTeX styles.
//
// One goroutine owns the state and writes every message. It takes turns between
// the client's requests and the news of the running style, so a response always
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
)

// Serve runs one debugging session for the client at the other end of in and
// out. It returns nil when the client disconnects or closes in.
func Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := &server{ctx: ctx, out: out, work: make(chan func()), breakpoints: newBreakpoints()}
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

	client      *client // nil before initialize
	breakpoints breakpoints
	configured  bool
	afterReply  func() // what the request being answered does next

	launch  launchArguments
	session *debug.Session // nil before a launch succeeds
	endRun  func()         // nil before the style starts
	ended   bool
	stop    *debug.Stop // nil while the style runs
	// shown holds the variables that the client can ask for during this stop. Their reference is the index + 1.
	shown [][]debug.Variable
}

// post hands work to the owning goroutine, and reports whether it is still there.
func (s *server) post(work func()) bool {
	select {
	case s.work <- work:
		return true
	case <-s.ctx.Done():
		return false
	}
}

func (s *server) read(in *bufio.Reader) {
	for {
		data, err := godap.ReadBaseMessage(in)
		if err != nil {
			s.post(func() { s.finish(err) })
			return
		}
		if !s.post(func() { s.receive(data) }) {
			return
		}
	}
}

func (s *server) finish(err error) {
	if s.done = true; !errors.Is(err, io.EOF) && s.err == nil {
		s.err = fmt.Errorf("the connection to the debugger's client broke: %w", err)
	}
}

func (s *server) receive(data []byte) {
	var request struct {
		godap.Request
		Arguments json.RawMessage `json:"arguments"`
	}
	if err := json.Unmarshal(data, &request); err != nil {
		s.event("output", godap.OutputEventBody{Category: "important", Output: "bibls ignores a malformed message: " + err.Error() + "\n"})
		return
	}
	if request.Type != "request" {
		return
	}
	body, err := s.answer(request.Command, request.Arguments)
	response := godap.Response{ProtocolMessage: s.header("response"), RequestSeq: request.Seq, Command: request.Command, Success: err == nil}
	if err != nil {
		response.Message, body = err.Error(), failure(request.Command, err)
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
	// Braces in a format name variables, so users' text must be one.
	return godap.ErrorResponseBody{Error: &godap.ErrorMessage{
		Id: 1, Format: "{reason}", Variables: map[string]string{"reason": err.Error()}, ShowUser: command == "launch" || command == "attach",
	}}
}

func (s *server) answer(command string, arguments json.RawMessage) (body any, err error) {
	defer func() {
		if cause := recover(); cause != nil {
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

type handler func(*server, json.RawMessage) (any, error)

// decoding makes a handler of a method that takes its arguments decoded.
func decoding[T any](method func(*server, T) (any, error)) handler {
	return func(s *server, data json.RawMessage) (any, error) {
		var arguments T
		if len(data) == 0 {
			return method(s, arguments)
		}
		err := json.Unmarshal(data, &arguments)
		if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			return nil, describeMismatch(mismatch)
		} else if err != nil {
			return nil, err
		}
		return method(s, arguments)
	}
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
